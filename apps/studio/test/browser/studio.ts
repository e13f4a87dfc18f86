// The page as a user meets it: by its labels, the pointer and the keys.
import { decodeAudio } from "@fasst/audio";
import { unzipSync } from "fflate";
import type { BrowserContext, KeyInput } from "puppeteer-core";
import { expect } from "vitest";
import { heightOf } from "../../src/state/axis.js";
import { fileOf, RATE, SECONDS } from "../material.js";

export type Upload = ReturnType<typeof fileOf>;
export type Studio = Awaited<ReturnType<typeof visit>>;
export type Screen = { width: number; height: number; hasTouch?: boolean };
type Spot = [seconds: number, hertz: number];

export const PATIENTLY = { timeout: 60_000, interval: 150 };
export const PHONE = { width: 390, height: 700, hasTouch: true };
export const labelled = (name: string) => `[aria-label=${JSON.stringify(name)}]`;
export const soon = <Value>(read: () => Value) => expect.poll(read, PATIENTLY);

/** Lets a test hear what is played and read what is saved. */
function instrument() {
  const real = Object.getOwnPropertyDescriptor(BaseAudioContext.prototype, "destination")!.get!;
  Object.defineProperty(BaseAudioContext.prototype, "destination", {
    get() {
      if (window.tap?.context !== this) {
        window.tap = new AnalyserNode(this, { fftSize: 2048, smoothingTimeConstant: 0 });
        window.tap.connect(real.call(this));
      }
      return window.tap;
    },
  });
  HTMLAnchorElement.prototype.click = function () {
    document.body.dataset.saved = JSON.stringify([this.download, this.href]);
  };
  addEventListener("securitypolicyviolation", ({ blockedURI }) => {
    throw new Error(`The page tried to load ${blockedURI}.`);
  });
}

/** Opens a tab. Uncaught errors, and what the content policy had to block, go to `mishaps`. */
export async function visit(
  context: BrowserContext,
  url: string,
  mishaps: string[],
  screen: Screen = { width: 1200, height: 800 },
) {
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENTLY.timeout);
  page.on("pageerror", (error) => mishaps.push(String(error)));
  await page.setViewport(screen);
  await page.evaluateOnNewDocument(instrument);
  await page.goto(url);

  const has = (selector: string) => page.evaluate((one) => !!document.querySelector(one), selector);
  /** Waits for an element, and returns where it is. */
  const boxOf = (selector: string, { show = false } = {}) =>
    page.evaluate(
      async (one, scrolls, timeout) => {
        for (const end = Date.now() + timeout; !document.querySelector(one);) {
          if (Date.now() > end)
            throw new Error(`There is no ${one} in: ${document.body.innerText}`);
          await new Promise((resolve) => setTimeout(resolve, 20));
        }
        const element = document.querySelector(one)!;
        if (scrolls) element.scrollIntoView({ block: "nearest" });
        return element.getBoundingClientRect().toJSON() as DOMRect;
      },
      selector,
      show,
      PATIENTLY.timeout,
    );
  const find = (selector: string) => boxOf(selector);
  const read = (selector: string, property = "textContent") =>
    page.evaluate(
      (all, name) => [...document.querySelectorAll(all)].map((element) => element[name]),
      selector,
      property,
    );
  const text = async (selector: string) => (await read(selector)).join("\n");

  /** Presses at the first place in an element, goes through the others, and lets go. */
  async function stroke(selector: string, shares: number[][]) {
    const { x, y, width, height } = await boxOf(selector, { show: true });
    const [first, ...rest] = shares.map(([across, down]) => [
      Math.round(x + across * width),
      Math.round(y + down * height),
    ]) as [number, number][];
    if (screen.hasTouch) {
      const finger = await page.touchscreen.touchStart(...first);
      for (const point of rest) await finger.move(...point);
      // A finger that leaves at speed flings the page on, under the next touch.
      if (rest.length > 0) await new Promise((resolve) => setTimeout(resolve, 250));
      return finger.end();
    }
    if (rest.length === 0) return page.mouse.click(...first);
    await page.mouse.move(...first);
    await page.mouse.down();
    for (const point of rest) await page.mouse.move(...point);
    await page.mouse.up();
  }
  const point = (selector: string) => stroke(selector, [[0.5, 0.5]]);
  const click = (name: string) => point(`${labelled(name)}:not(:disabled)`);
  const shareOf = ([seconds, hertz]: Spot) => [
    seconds / SECONDS,
    1 - heightOf(hertz, "log", RATE / 2),
  ];

  /** Each is a key, or several that are joined by a plus. */
  async function press(...chords: string[]) {
    for (const chord of chords) {
      const keys = chord.split(/\+(?=.)/).map((key) => key.replace("Space", " ")) as KeyInput[];
      const held = keys.slice(0, -1);
      for (const key of held) await page.keyboard.down(key);
      await page.keyboard.press(keys.at(-1)!);
      for (const key of held.toReversed()) await page.keyboard.up(key);
    }
  }

  /** Types over what a field holds, and stays in it. */
  async function fill(name: string, typed: string) {
    await click(name);
    await page.evaluate(() => (document.activeElement as HTMLInputElement).select());
    await page.keyboard.type(typed);
  }

  const drawn = () => find(`${labelled("Spectrogram")}[aria-busy="false"]`);

  /** Waits for what is being written to the browser's database. */
  const stored = () =>
    page.evaluate(async () => {
      const opening = indexedDB.open("fasst-studio/1/");
      await new Promise((resolve) => (opening.onsuccess = resolve));
      const last = opening.result.transaction("files", "readwrite");
      await new Promise((resolve) => (last.oncomplete = resolve));
      opening.result.close();
    });

  async function save(what: "stems" | "remix" | "hints") {
    await click("Export");
    await click(`Save ${what}`);
    await find("[data-saved], dialog .fault");
    expect(await text("dialog .fault")).toBe("");
    const [name, url] = await page.evaluate(async () => {
      const [name, href] = JSON.parse(document.body.dataset.saved!);
      delete document.body.dataset.saved;
      const reader = new FileReader();
      reader.readAsDataURL(await (await fetch(href)).blob());
      await new Promise((resolve) => (reader.onload = resolve));
      return [name, reader.result as string];
    });
    await click("Close");
    return fileOf(name, Buffer.from(url.slice(url.indexOf(",") + 1), "base64"));
  }
  const stemFiles = async () => unzipSync((await save("stems")).buffer);

  /** Drops files, or those on disk at these paths. */
  async function drop(files: Upload[] | string[], target = "body") {
    await find(target);
    const input = await page.evaluateHandle(() =>
      Object.assign(document.createElement("input"), { type: "file", multiple: true }),
    );
    const paths = files.filter((file) => typeof file === "string");
    if (paths.length > 0) await input.uploadFile(...paths);
    const made = files.filter((file) => typeof file !== "string");
    await input.evaluate(
      (chooser, all, selector) => {
        const dataTransfer = new DataTransfer();
        for (const file of chooser.files!) dataTransfer.items.add(file);
        for (const [name, base64] of all)
          dataTransfer.items.add(new File([Uint8Array.fromBase64(base64)], name));
        const event = new Event("drop", { bubbles: true, cancelable: true });
        document.querySelector(selector)!.dispatchEvent(Object.assign(event, { dataTransfer }));
      },
      made.map(({ name, buffer }) => [name, buffer.toString("base64")]),
      target,
    );
  }

  return {
    ...{ page, has, find, read, text, boxOf, stroke, point, click, press, fill },
    ...{ drawn, save, stemFiles, drop },
    draw: (...spots: Spot[]) => stroke(labelled("Spectrogram"), spots.map(shareOf)),
    names: () => read(".name", "value"),
    values: (...names: string[]) => read(names.map(labelled).join(), "value"),
    /** What each card says has been said. */
    summaries: () => read(".summary"),
    notices: () => text(".notice"),
    status: () => text("[role=status]"),

    async open(...files: Upload[]) {
      await drop(files);
      await drawn();
    },

    stored,

    async reload() {
      await page.reload();
      await drawn();
    },

    async type(name: string, typed: string) {
      await fill(name, typed);
      await press("Enter");
    },

    async rename(number: number, name: string) {
      await click(`Name of source ${number}`);
      await point('[aria-label^="Rename"]');
      await page.keyboard.type(`${name}\n`);
    },

    /** Chooses from a menu, which keeps the focus. */
    async choose(name: string, option: string) {
      await soon(() => read(`${labelled(name)} option`)).toContain(option);
      await page.evaluate(
        (selector, wanted) => {
          const menu = document.querySelector<HTMLSelectElement>(selector)!;
          menu.focus();
          menu.selectedIndex = [...menu.options].findIndex(({ text }) => text === wanted);
          menu.dispatchEvent(new Event("change", { bubbles: true }));
        },
        labelled(name),
        option,
      );
    },

    async separated() {
      await find(".run .fault, [role=status] svg");
      expect(await text(".run .fault, [role=status]")).toBe("Up to date");
    },

    hints: async () => JSON.parse(String((await save("hints")).buffer)),

    async stems() {
      const files = Object.entries(await stemFiles());
      return Object.fromEntries(
        await Promise.all(files.map(async ([name, bytes]) => [name, await decodeAudio(bytes)])),
      );
    },

    /** The red, green and blue of the spectrogram at a spot. */
    colourAt: (spot: Spot) =>
      page.evaluate(([x, y]) => {
        const canvas = document.querySelector<HTMLCanvasElement>(".surface canvas")!;
        const context = canvas.getContext("2d")!;
        return [...context.getImageData(x * canvas.width, y * canvas.height, 1, 1).data];
      }, shareOf(spot)),

    /** The decibels of a frequency in what is being played. */
    heard: (hertz: number) =>
      page.evaluate((wanted) => {
        const levels = new Float32Array(1024).fill(-200);
        window.tap?.getFloatFrequencyData(levels);
        return Math.max(
          -200,
          levels[Math.round((wanted * 2048) / (window.tap?.context.sampleRate ?? 1e9))],
        );
      }, hertz),
  };
}
