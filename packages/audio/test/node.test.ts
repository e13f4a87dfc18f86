import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { encodeAudio } from "@fasst/audio";
import { createAudioFile, readAudioFile, writeAudioFile } from "@fasst/audio/node";
import { afterEach, beforeEach, expect, test } from "vitest";
import { fixture, fixturePath, noise, snr } from "./helpers.js";

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), "fasst-audio-"))));
afterEach(() => rmSync(folder, { recursive: true }));

const nodeArguments = (script: string) => [
  "--input-type=module",
  "-e",
  `import * as files from "@fasst/audio/node"; ${script}`,
];
const spawnOptions = { cwd: import.meta.dirname, encoding: "utf8" } as const;

test("a file appears on closing and not before", async () => {
  const [path, audio] = [join(folder, "a.flac"), noise(2, 1000)];
  const writer = await createAudioFile(path);
  await writer.write(audio);
  expect(readdirSync(folder)).not.toContain("a.flac");
  await writer.close();
  await writer.abort();
  expect(readdirSync(folder)).toEqual(["a.flac"]);
  expect(readFileSync(path).toString("latin1", 0, 4)).toBe("fLaC");
  expect(snr(audio, await readAudioFile(path))).toBe(Infinity);
});

test("a failed or aborted write leaves the old file and nothing else", async () => {
  const path = join(folder, "a.wav");
  writeFileSync(path, "old");
  const loud = { sampleRate: 8000, channels: [Float32Array.of(2)] };
  await expect(writeAudioFile(path, loud, { bitDepth: 16 })).rejects.toThrow(/clip/);
  const writer = await createAudioFile(path);
  await writer.write(loud);
  await writer.abort();
  expect(readdirSync(folder)).toEqual(["a.wav"]);
  expect(readFileSync(path, "utf8")).toBe("old");
});

test.skipIf(process.platform === "win32")("a write that the disk takes only in part fails", () => {
  const script = `await files.writeAudioFile(${JSON.stringify(join(folder, "a.wav"))},
    { sampleRate: 8000, channels: [new Float32Array(100000)] }).catch((e) => console.log(e.message))`;
  const limited = [
    "-c",
    'ulimit -f 64; exec "$@"',
    "sh",
    process.execPath,
    ...nodeArguments(script),
  ];
  expect(spawnSync("sh", limited, spawnOptions).stdout).toMatch(
    /^Cannot write .*a\.wav: the file is larger than/,
  );
  expect(readdirSync(folder)).toEqual([]);
});

test("a wrong path is explained", async () => {
  await expect(readAudioFile(join(folder, "a.wav"))).rejects.toThrow(
    /Cannot read .*a\.wav: there is no such file/,
  );
  await expect(readAudioFile(folder)).rejects.toThrow(/it is a folder/);
  await expect(writeAudioFile(join(folder, "no", "a.wav"), noise(1, 1))).rejects.toThrow(
    /Cannot write/,
  );
});

test.each(["piped-unknown-size.wav", "lossy.m4a"])(
  "%s is read twice from standard input",
  (name) => {
    const script = `const reader = await files.openAudioFile("-");
    for (const pass of [1, 2]) console.log((await reader.readAll()).channels[1].length);`;
    const { stdout, stderr } = spawnSync(process.execPath, nodeArguments(script), {
      ...spawnOptions,
      input: fixture(`one-recording/${name}`),
      env: { ...process.env, TMPDIR: folder },
    });
    expect([stdout, stderr]).toEqual(["9613\n9613\n", ""]);
    expect(readdirSync(folder)).toEqual([]);
  },
);

test("plain WAV loads no library", () => {
  const refuseLibraries = `export function resolve(name, context, next) {
    if (!/^(\\.|#|node:|@fasst)/.test(name)) throw new Error("loaded " + name);
    return next(name, context);
  }`;
  const hook = JSON.stringify(`data:text/javascript,${encodeURIComponent(refuseLibraries)}`);
  const copy = (name: string) => {
    const script = `(await import("node:module")).register(${hook});
      const { readAudioFile, writeAudioFile } = await import("@fasst/audio/node");
      await writeAudioFile(process.argv[2], await readAudioFile(process.argv[1]));`;
    const paths = [fixturePath(`one-recording/${name}`), join(folder, "a.wav")];
    return spawnSync(
      process.execPath,
      ["--input-type=module", "-e", script, ...paths],
      spawnOptions,
    );
  };
  expect(copy("clean.wav")).toMatchObject({ status: 0, stderr: "" });
  expect(copy("lossy.mp3").stderr).toContain("loaded mediabunny");
});

test("a decoder that cannot start is not blamed on the file", () => {
  const script = `await files.readAudioFile(${JSON.stringify(fixturePath("one-recording/lossy.m4a"))})
    .catch((error) => console.log(error.message))`;
  const withoutEval = ["--disallow-code-generation-from-strings", ...nodeArguments(script)];
  expect(spawnSync(process.execPath, withoutEval, spawnOptions).stdout).toMatch(
    /needs the AAC decoder, which could not be loaded/,
  );
});

test.each([{ bitDepth: 16 }, { bitDepth: 24 }, { bitDepth: 32 }, { format: "flac" }] as const)(
  "a long block reaches the disk as it is encoded in memory: %o",
  async (options) => {
    const [path, audio] = [join(folder, "long"), noise(3, 70_001)];
    await writeAudioFile(path, audio, options);
    expect(readFileSync(path).equals(await encodeAudio(audio, options))).toBe(true);
  },
);
