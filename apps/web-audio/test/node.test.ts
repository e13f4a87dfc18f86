import { once } from "node:events";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createLiveSeparator } from "@fasst/live";
import { loadRecipe, separate } from "@fasst/recipes";
import { createRandom } from "@fasst/tensor";
import { type Browser, chromium, type Page } from "playwright-core";
import { createServer as createVite } from "vite";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { talk } from "../../../packages/voices/test/talk.js";
import { executablePath } from "./chromium.js";

const RATE = 16_000;
const LENGTH = 128 * 150;
const root = join(import.meta.dirname, "..");
const random = createRandom(1);
const [ann, bob] = [0, 1].map((who) => [
  ...talk([[who, 0.3, 1.2]], LENGTH / RATE, RATE, who + 1).channels[0],
]);
const mix = (one: number, other: number) =>
  ann.map((sample, at) => Math.fround(one * sample + other * bob[at] + 0.01 * random.normal()));
const [left, right] = [mix(1, 0.3), mix(0.3, 1)];

const MODULE = "/node_modules/@fasst/web-audio/dist/index.js";
const FAKE_MICROPHONE = ["--use-fake-device-for-media-stream", "--use-fake-ui-for-media-stream"];
const ISOLATED = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};

/** Runs in the page. Plays each of the `inputs` into a node, and returns the channels of its stems. */
async function render({ options, inputs, length, sampleRate }) {
  const context = new OfflineAudioContext({ numberOfChannels: 8, length, sampleRate });
  const node = await window.fasst.createSeparatorNode(context, {
    ...options,
    files: new Map(Object.entries(options.files ?? {})),
  });
  inputs.forEach((channels, input) => {
    const buffer = context.createBuffer(channels.length, channels[0].length, sampleRate);
    channels.forEach((samples, channel) => buffer.getChannelData(channel).set(samples));
    const source = new AudioBufferSourceNode(context, { buffer });
    source.connect(node, 0, input);
    source.start();
  });
  const merger = context.createChannelMerger(8);
  merger.connect(context.destination);
  node.stems.forEach((_, stem) => {
    const sides = context.createChannelSplitter(2);
    node.connect(sides, stem);
    for (const side of [0, 1]) sides.connect(merger, side, 2 * stem + side);
  });
  const rendered = await context.startRendering();
  const sidesOf = (stem) => [0, 1].map((side) => rendered.getChannelData(2 * stem + side));
  return {
    names: node.stems,
    latency: node.latency,
    stems: node.stems.map((_, at) => sidesOf(at)),
  };
}

/** A node that is given `inputs` makes the stems that Node makes of `heard`. */
async function expectStemsOfNode(page: Page, options, inputs: number[][][], heard = inputs) {
  const job = { options, inputs, length: LENGTH, sampleRate: RATE };
  const { names, latency, stems } = await page.evaluate(render, job);
  const live = await createLiveSeparator({
    ...options,
    files: new Map(Object.entries(options.files ?? {})),
    sampleRate: RATE,
    channels: heard[0].length,
  });
  expect([names, latency]).toEqual([
    live.stems.map(({ name }) => name),
    live.latencySamples / RATE,
  ]);
  const expected = live.process(heard[0], heard[1]);
  live.close();
  for (const [stem, channels] of expected.entries()) {
    for (const [channel, samples] of channels.entries()) {
      const errors = samples.map((sample, at) => Math.abs(sample - stems[stem][channel][at]));
      // Engines differ in the last bits of Math.sin and Math.log.
      expect(Math.max(...errors)).toBeLessThan(1e-5);
      expect(Math.max(...samples)).toBeGreaterThan(1e-3);
    }
  }
}

describe.skipIf(!executablePath)("the node, in Chromium", () => {
  let browser: Browser;
  beforeAll(
    async () => void (browser = await chromium.launch({ executablePath, args: FAKE_MICROPHONE })),
  );
  afterAll(() => browser?.close());

  async function visit(url: string) {
    const page = await browser.newPage();
    onTestFinished(() => page.close());
    await page.goto(url, { timeout: 100_000 });
    return page;
  }

  /** A page with no bundler, on a plain host that sends these headers. */
  async function open(headers = {}, html = '<script type="module" src="main.js"></script>') {
    const files = {
      "/": html,
      "/main.js": `import * as fasst from "${MODULE}"; window.fasst = fasst;`,
      [MODULE]: readFileSync(join(root, "dist/index.js")),
      "/processor.js": readFileSync(join(root, "dist/processor.js")),
    };
    const server = createServer(({ url }, response) => {
      const type = url === "/" ? "text/html" : "text/javascript";
      response.writeHead(url! in files ? 200 : 404, { ...headers, "Content-Type": type });
      response.end(files[url!]);
    });
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => void server.close());
    return visit(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
  }

  const failureOf = (page: Page, options: object) =>
    page.evaluate(
      (given) =>
        window.fasst
          .createSeparatorNode(new OfflineAudioContext(1, 128, 16_000), given)
          .catch((error) => error instanceof window.fasst.FasstError && error.message),
      options,
    );

  test.each([true, false])(
    "gives Node's stems with no bundler (isolated: %s)",
    async (isolated) => {
      const page = await open(isolated ? ISOLATED : {});
      expect(await page.evaluate(() => crossOriginIsolated)).toBe(isolated);
      await expectStemsOfNode(page, {}, [[left]]);
    },
  );

  test("runs each job, on whatever channels are connected", async () => {
    const page = await open();
    await expectStemsOfNode(page, { recipe: "panned", sources: 2, latency: 0.032 }, [
      [left, right],
    ]);
    await expectStemsOfNode(page, { recipe: "bleed" }, [[left, right]]);
    const mean = left.map((sample, at) => Math.fround((sample + right[at]) / 2));
    await expectStemsOfNode(
      page,
      { knownChannels: 2 },
      [[left, right], [bob]],
      [[mean], [bob, bob]],
    );
    const ringing = [...left];
    for (let at = 1000; at < LENGTH; at++)
      ringing[at] = Math.fround(ringing[at] + 0.7 * ringing[at - 1000]);
    // A source that has ended leaves an input with no channels.
    const most = ringing.slice(0, LENGTH - 1280);
    await expectStemsOfNode(
      page,
      { recipe: "dereverb" },
      [[most]],
      [[[...most, ...new Array(1280).fill(0)]]],
    );
  });

  test("learns from the examples of hints, and starts from a saved model", async () => {
    const page = await open();
    const sources = [
      { name: "ann", pan: -28, examples: ["ann.wav"] },
      { name: "bob", pan: 28 },
    ];
    const files = { "ann.wav": { sampleRate: RATE, channels: [Float32Array.from(ann)] } };
    await expectStemsOfNode(page, { hints: { formatVersion: 1, sources }, files }, [[left, right]]);
    const check = {
      sampleRate: RATE,
      channels: [left, right].map((one) => Float32Array.from(one)),
    };
    const { fits } = await separate(check, await loadRecipe("nmf"), {
      sources: 2,
      iterations: 5,
      threads: 1,
    });
    await expectStemsOfNode(page, { model: fits[0].model, channels: 2 }, [[left, right]]);
  });

  test("tells the page why a job cannot run", async () => {
    const page = await open();
    expect(await failureOf(page, { recipe: "music" })).toMatch(/"music" cannot run live/);
    expect(await failureOf(page, { latency: 64 })).toMatch(/The latency is 64 s/);
    expect(await failureOf(page, { model: {} })).toMatch(/transform is missing/);
    expect(await failureOf(page, { constraints: [{ name: "mine" }] })).toMatch(/"mine" is code/);
    expect(await failureOf(page, { processorUrl: "none.js" })).toMatch(/Cannot load none.js/);
  });

  test("runs under a strict content policy, from a file of its own", async () => {
    const page = await open({ "Content-Security-Policy": "default-src 'self' 'wasm-unsafe-eval'" });
    expect(await failureOf(page, {})).toMatch(/Allow blob: in the script-src/);
    await expectStemsOfNode(page, { processorUrl: "processor.js" }, [[left]]);
  });

  test("makes a stream of a microphone in the page that the manual shows", async () => {
    const manual = readFileSync(join(root, "../../docs/live.md"), "utf8");
    const page = await open({}, /```html\n([^]*?)```/.exec(manual)![1]);
    await page.evaluate(() => {
      const { connect } = AudioNode.prototype;
      AudioWorkletNode.prototype.connect = function (target) {
        window.tap = new AnalyserNode(this.context, { fftSize: 2 ** 15 });
        this.context.createMediaStreamSource(target.stream).connect(window.tap);
        return connect.call(this, target);
      };
    });
    await page.click("button");
    const peak = () =>
      page.evaluate(() => {
        const samples = new Float32Array(2 ** 15);
        window.tap?.getFloatTimeDomainData(samples);
        return Math.max(...samples);
      });
    // Chromium's fake microphone beeps.
    await expect.poll(peak, { timeout: 100_000 }).toBeGreaterThan(0.01);
  });

  test("runs as an installed package under Vite's development server, with no settings", async () => {
    const project = mkdtempSync(join(tmpdir(), "fasst-vite-"));
    for (const file of ["package.json", "dist"])
      cpSync(join(root, file), join(project, "node_modules/@fasst/web-audio", file), {
        recursive: true,
      });
    writeFileSync(
      join(project, "index.html"),
      '<script type="module">import * as fasst from "@fasst/web-audio"; window.fasst = fasst;</script>',
    );
    const server = { host: "127.0.0.1", port: 0 };
    const vite = await (await createVite({ root: project, logLevel: "silent", server })).listen();
    onTestFinished(async () => {
      await vite.close();
      rmSync(project, { recursive: true });
    });
    await expectStemsOfNode(await visit(vite.resolvedUrls!.local[0]), {}, [[left]]);
  });
});
