import { spawnSync } from "node:child_process";
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { V8_FLAGS } from "../../.ci/test-flags.js";
import { packages, root } from "../../.ci/workspace.js";
import { writeAudioFile } from "../../packages/audio/dist/node/index.js";
import { createRandom } from "../../packages/tensor/dist/index.js";
import { talk } from "../../packages/voices/test/talk.js";
import { claims, fasst } from "./claims.js";
import { type Block, isSample, pages, parsePage } from "./pages.js";
import { files, turns } from "./recordings.js";

/** Three seconds of three pulsing tones, panned left, centre and right, over faint noise. */
function mixture() {
  const [sampleRate, random] = [16000, createRandom(1)];
  const source = (index: number, time: number) =>
    Math.sin(Math.PI * (index + 1) * time) ** 4 *
    [1, 2, 3].reduce(
      (sum, k) => sum + Math.sin(2 * Math.PI * [147, 262, 415][index] * k * time) / k,
      0,
    );
  const channels = [Math.cos, Math.sin].map((gain) =>
    Float32Array.from({ length: 3 * sampleRate }, (_, n) =>
      [0, 1, 2].reduce(
        (sum, index) =>
          sum + 0.15 * gain(((index + 1) * Math.PI) / 8) * source(index, n / sampleRate),
        0.001 * random.normal(),
      ),
    ),
  );
  return { sampleRate, channels };
}

const recordings = mkdtempSync(join(tmpdir(), "fasst-docs-"));
afterAll(() => rmSync(recordings, { recursive: true }));
beforeAll(async () => {
  fasst("demo", "--out", recordings);
  const all = { ...files(), "mix.wav": mixture(), "interview.wav": talk(turns, 24) };
  for (const [name, audio] of Object.entries(all)) {
    mkdirSync(dirname(join(recordings, name)), { recursive: true });
    await writeAudioFile(join(recordings, name), audio, { metadata: { tags: { title: "Song" } } });
  }
});

/** Runs a script in a new folder that holds the recordings and has every package installed. */
function runInProject(script: string, prepare?: (folder: string) => void) {
  const folder = mkdtempSync(join(tmpdir(), "fasst-docs-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  cpSync(recordings, folder, { recursive: true });
  mkdirSync(join(folder, "node_modules/@fasst"), { recursive: true });
  for (const { name, folder: target } of packages) {
    symlinkSync(target, join(folder, "node_modules", name), "junction");
  }
  prepare?.(folder);
  writeFileSync(join(folder, "page.mjs"), script);
  return spawnSync(process.execPath, [...V8_FLAGS, "page.mjs"], {
    cwd: folder,
    encoding: "utf8",
    env: { ...process.env, FORCE_COLOR: "0" },
    timeout: 110_000,
  });
}

const COMMAND = /^\$ fasst (.*)\n/gm;
const END_OF_SAMPLE = "\f";

/** A sample as JavaScript. */
const scriptOf = ({ language, code }: Block) =>
  language === "console"
    ? [...code.matchAll(COMMAND)]
        .map(([, words]) => `process.stdout.write($fasst(...${JSON.stringify(words.split(" "))}));`)
        .join("\n")
    : code;

/** The lines that a sample says it prints. */
const shownOutput = ({ language, code }: Block) =>
  language === "console"
    ? code.replace(COMMAND, "").trim()
    : [...code.matchAll(/\/\/ → (.*)/g)].map(([, line]) => line).join("\n");

/** "…" stands for any text within a line, or on a line of its own for any lines. */
const patternOf = (shown: string) =>
  new RegExp(
    `^${shown
      .replace(/[$()*+.?[\\\]^{|}]/g, "\\$&")
      .replace(/\n?^…$/gm, "[^]*")
      .replaceAll("…", ".*")}$`,
  );

/** Runs the samples of a page with their claims. */
function runPage(blocks: Block[]) {
  const samples = blocks.filter(isSample);
  const claimsUrl = JSON.stringify(new URL("claims.js", import.meta.url));
  const preamble = [
    `import { claims as $claims, fasst as $fasst } from ${claimsUrl};`,
    "const $variables = new Proxy({}, { get: (_, $name) => eval($name) });",
  ];
  const script = [
    ...(samples.some(({ key }) => key in claims) ? preamble : []),
    ...samples.flatMap((sample) => [
      scriptOf(sample),
      `process.stdout.write(${JSON.stringify(END_OF_SAMPLE)});`,
      sample.key in claims ? `await $claims[${JSON.stringify(sample.key)}]($variables);` : "",
    ]),
  ];
  return runInProject(script.join("\n"), (folder) => {
    for (const { file, code } of blocks) if (file) writeFileSync(join(folder, file), code);
    // The page that tells the reader to make the demo starts without it.
    if (samples.some(({ code }) => code.startsWith("$ fasst demo"))) {
      rmSync(join(folder, "demo"), { recursive: true });
    }
  });
}

const runs = new Map<Block[], ReturnType<typeof runPage>>();
function runPageOnce(blocks: Block[]) {
  if (!runs.has(blocks)) runs.set(blocks, runPage(blocks));
  return runs.get(blocks)!;
}

/** Compares what the samples of a page print with what they say. */
function checkPage(blocks: Block[]) {
  const { status, stdout, stderr } = runPageOnce(blocks);
  expect(status, stderr).toBe(0);
  const printed = stdout.split(END_OF_SAMPLE);
  blocks.filter(isSample).forEach((sample, index) => {
    const shown = shownOutput(sample);
    if (shown) expect(printed[index].trim(), sample.key).toMatch(patternOf(shown));
  });
}

/** Printing is enough of a check only for a sample that makes no stems and no files. */
const isChecked = (sample: Block) =>
  sample.key in claims ||
  (shownOutput(sample) !== "" &&
    !/\b(separate\w*|applyModel|write\w*File|createAudioFile)\(|^\$ fasst/m.test(sample.code));

const samples = pages.flatMap(({ blocks }) => blocks.filter(isSample));

test.each(
  pages.filter(({ blocks }) => blocks.some(isSample)).map(({ name, blocks }) => [name, blocks]),
)("the samples of %s do what they claim", (_, blocks) => checkPage(blocks));

test("every sample has a check, and every claim has a sample", () => {
  expect(samples.filter((sample) => !isChecked(sample)).map(({ key }) => key)).toEqual([]);
  expect(samples.map(({ key }) => key)).toEqual(expect.arrayContaining(Object.keys(claims)));
});

const blocksOf = (code: string, name = "new.md", heading = "New") =>
  parsePage(name, `# ${heading}\n\n\`\`\`js\n${code}\n\`\`\`\n`).blocks;

test("a new sample without a check is noticed", () => {
  expect(isChecked(blocksOf("console.log(2); // → 2")[0])).toBe(true);
  expect(isChecked(blocksOf("console.log(2); // 2")[0])).toBe(false);
  expect(isChecked(blocksOf("await separate(a, b);\nconsole.log(2); // → 2")[0])).toBe(false);
});

test("a sample fails if it throws, prints something else, or does not separate", () => {
  expect(() => checkPage(blocksOf('import { missing } from "@fasst/tensor";'))).toThrow("missing");
  expect(() => checkPage(blocksOf("console.log(12); // → 2"))).toThrow("to match");
  const unseparated = `import { readAudioFile } from "@fasst/audio/node";
    const stems = Array(3).fill(await readAudioFile("demo/mixture.wav"));`;
  const page = blocksOf(unseparated, "apps/recipes/README.md", "@fasst/recipes");
  expect(() => checkPage(page)).toThrow("dB, not 20");
});

// Programs written against an earlier release, as its pages showed them. Never edit these.
const released = JSON.parse(readFileSync(join(root, "docs/test/released-samples.json"), "utf8"));

const programOf = (blocks: Block[]) => blocks.filter(isSample).map(scriptOf).join("\n");

test.each(Object.entries<string>(released))("the released samples of %s still run", (_, script) => {
  // While a page is still the same program, one run serves both tests.
  const same = pages.find(({ blocks }) => programOf(blocks).trim() === script.trim());
  const { status, stderr } = same ? runPageOnce(same.blocks) : runInProject(script);
  expect(status, stderr).toBe(0);
});
