import { join } from "node:path";
import { decodeAudio, encodeAudio, openAudio } from "@fasst/audio";
import { loadRecipe, RECIPE_NAMES, separate } from "@fasst/recipes";
import { createDemoMixture } from "@fasst/recipes/demo";
import { type Browser, chromium, type Page } from "playwright-core";
import { preview, type PreviewServer } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { CHROMIUM_V8_FLAGS } from "../../../.ci/test-flags.js";
import { executablePath } from "../../web-audio/test/chromium.js";

const root = join(import.meta.dirname, "..");
const { mixture } = createDemoMixture();
const wav = await encodeAudio({
  ...mixture,
  channels: mixture.channels.map((samples) => samples.subarray(0, 1.5 * mixture.sampleRate)),
});

async function drop(page: Page, name: string, bytes: Uint8Array) {
  const dataTransfer = await page.evaluateHandle(
    ([name, base64]) => {
      const transfer = new DataTransfer();
      transfer.items.add(
        new File([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))], name),
      );
      return transfer;
    },
    [name, Buffer.from(bytes).toString("base64")],
  );
  await page.dispatchEvent("#drop", "drop", { dataTransfer });
}

async function outcome(page: Page) {
  await page.waitForSelector("#job", { state: "hidden", timeout: 100_000 });
  return page.textContent("#status");
}

async function save(page: Page, index: number) {
  const [download] = await Promise.all([
    page.waitForEvent("download"),
    page.locator("#stems a").nth(index).click(),
  ]);
  return Buffer.concat(await (await download.createReadStream()).toArray());
}

async function expectStemsOfNode(page: Page, recipe: string, sources?: number) {
  const { stems } = await separate(await decodeAudio(wav), await loadRecipe(recipe), {
    sources,
    threads: 1,
  });
  expect(await page.locator("#stems strong").allTextContents()).toEqual(
    stems.map(({ name }) => name),
  );
  for (const [index, { audio }] of stems.entries()) {
    const { channels } = await decodeAudio(await save(page, index));
    expect(channels.map(({ length }) => length)).toEqual(
      audio.channels.map(({ length }) => length),
    );
    // Engines differ in the last bits of Math.sin and Math.log.
    const errors = channels.map((samples, channel) =>
      Float64Array.from(samples).reduce(
        (most, sample, at) => Math.max(most, Math.abs(sample - audio.channels[channel][at])),
        0,
      ),
    );
    expect(Math.max(...errors)).toBeLessThan(1e-6);
  }
}

describe.skipIf(!executablePath)("the page, in Chromium", () => {
  let browser: Browser;
  const servers: PreviewServer[] = [];
  beforeAll(async () => {
    browser = await chromium.launch({ executablePath, args: [CHROMIUM_V8_FLAGS] });
  });
  afterAll(async () => {
    await browser?.close();
    await Promise.all(servers.map((server) => server.close()));
  });

  async function open(isolated: boolean, recipe: string) {
    const server = await preview({
      root,
      logLevel: "silent",
      preview: { host: "127.0.0.1", port: 0 },
      ...(!isolated && { configFile: false }),
    });
    servers.push(server);
    const page = await browser.newPage();
    await page.goto(server.resolvedUrls!.local[0]);
    await page.selectOption("#recipe", recipe);
    expect(await page.evaluate(() => crossOriginIsolated)).toBe(isolated);
    return page;
  }

  test.each([true, false])("gives Node's stems and plays them (isolated: %s)", async (isolated) => {
    const page = await open(isolated, "nmf");
    let workers = 0;
    page.on("worker", () => workers++);
    // A page that computed on its own thread would draw no frame between the first and the last step.
    const seen = await page.evaluateHandle(() => {
      const values = new Set<number>();
      const look = () => {
        values.add(document.querySelector("progress")!.value);
        requestAnimationFrame(look);
      };
      look();
      return values;
    });
    await drop(page, "<i>take 1.wav", wav);

    expect(await outcome(page)).toBe("<i>take 1.wav is separated.");
    expect(workers).toBe(isolated ? await page.evaluate(() => navigator.hardwareConcurrency) : 1);
    expect(
      await seen.evaluate((values) => [...values].some((value) => value > 0 && value < 0.9)),
    ).toBe(true);
    await expectStemsOfNode(page, "nmf", 3);
    await page
      .locator("audio")
      .first()
      .evaluate((player: HTMLAudioElement) => player.play());
    await page.waitForFunction(() => document.querySelector("audio")!.currentTime > 0);
    await page.close();
  });

  test("takes one file after another: a bad one, each codec, a stopped one, a song", async () => {
    const page = await open(true, "nmf");
    const offered = await page
      .locator("#recipe option")
      .evaluateAll((options) => options.map((option) => option.getAttribute("value")));
    expect(RECIPE_NAMES).toEqual(expect.arrayContaining(offered));

    await drop(page, "notes.txt", Buffer.from("This is no audio, however long it may be."));
    expect(await outcome(page)).toMatch(/^notes.txt is not/);

    await page.fill("#sources", "1");
    for (const name of ["lossless.flac", "lossy.mp3", "lossy.ogg", "lossy.opus", "lossy.m4a"]) {
      await page.setInputFiles(
        "#file",
        join(root, "../../packages/audio/test/fixtures/one-recording", name),
      );
      expect(await outcome(page)).toBe(`${name} is separated.`);
    }

    const fixtures = join(root, "../../packages/audio/test/fixtures");
    await page.setInputFiles("#file", join(fixtures, "everyday/lossy/dolby.mkv"));
    expect(await outcome(page)).toBe("dolby.mkv is separated.");
    await page.setInputFiles("#file", join(fixtures, "others/alac.m4a"));
    expect(await outcome(page)).toMatch(/^alac.m4a holds Apple Lossless.*a web page cannot read/);
    await page.setInputFiles("#file", join(fixtures, "everyday/tags/tagged.mp3"));
    await outcome(page);
    const { tags } = await (await openAudio(await save(page, 0))).readMetadata();
    expect(tags).toEqual({ title: "Été (source-1)", artist: "Trio", album: "Tests" });

    await page.fill("#sources", "32");
    await drop(page, "mix.wav", wav);
    await page.waitForSelector("progress[value]");
    await page.click("#stop");
    expect(await outcome(page)).toBe("Stopped.");
    await expect.poll(() => page.workers().length, { timeout: 30_000 }).toBe(0);

    await page.selectOption("#recipe", "music");
    await page.setInputFiles("#file", {
      name: "song.wav",
      mimeType: "audio/wav",
      buffer: Buffer.from(wav),
    });
    expect(await outcome(page)).toBe("song.wav is separated.");
    await expectStemsOfNode(page, "music");
  });
});
