// A browser, the servers that it visits, and the command to compare it with.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, dirname, join } from "node:path";
import { promisify } from "node:util";
import { type Browser, type BrowserContext, launch, type Page } from "puppeteer-core";
import { preview, type PreviewServer } from "vite";
import { afterAll, afterEach, beforeAll, expect, onTestFinished } from "vitest";
import { CHROMIUM_V8_FLAGS, V8_FLAGS } from "../../../../.ci/test-flags.js";
import { type Screen, type Upload, visit } from "./studio.js";

export type Rig = ReturnType<typeof setUp>;

const COMMAND = join(import.meta.dirname, "../../../cli/bin/fasst.js");

const onPath = (...names: string[]) =>
  (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)))
    .find(existsSync);

export const BROWSERS = {
  chrome: {
    executablePath: process.env.CHROMIUM ?? onPath("chromium", "chromium-browser", "google-chrome"),
    args: [
      "--disable-gpu",
      "--disable-quic",
      "--disable-component-update",
      "--force-prefers-reduced-motion",
      CHROMIUM_V8_FLAGS,
      // Chromium would render its own address bar as a web page for each tab.
      "--disable-features=InitialWebUI,PreloadTopChromeWebUI,SpareRendererForSitePerProcess," +
        "WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup",
    ].concat(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  },
  firefox: {
    executablePath: process.env.FIREFOX ?? onPath("firefox-esr", "firefox"),
    extraPrefsFirefox: {
      // Without a sound card, Firefox would play nothing.
      "media.cubeb.force_mock_context": true,
      // These save time.
      "dom.ipc.processPrelaunch.enabled": false,
      "dom.ipc.processCount": 1,
      "dom.ipc.keepProcessesAlive.web": 1,
      "fission.autostart": false,
      "places.history.enabled": false,
      "browser.pagethumbnails.capturing_disabled": true,
      "browser.sessionstore.interval": 3_600_000,
      "browser.chrome.site_icons": false,
      "browser.translations.enable": false,
      "reader.parse-on-load.enabled": false,
      "extensions.formautofill.addresses.enabled": false,
      "extensions.formautofill.creditCards.enabled": false,
      "layout.frame_rate": 15,
      "ui.prefersReducedMotion": 1,
    },
  },
};

/** Spares each visit a download of every codec. The command's server keeps the real list. */
const withoutPrefetching = {
  name: "without-prefetching",
  configurePreviewServer({ middlewares }: PreviewServer) {
    middlewares.use("/parts.json", (_, response) => response.end("[]"));
  },
};

export function setUp(name: keyof typeof BROWSERS) {
  const folder = mkdtempSync(join(tmpdir(), "fasst-studio-"));
  const mishaps: string[] = [];
  let browser: Browser;
  let site: PreviewServer;
  let context: BrowserContext;
  let idle: Page;

  beforeAll(async () => {
    browser = await launch({ browser: name, ...BROWSERS[name], networkEnabled: false });
    site = await preview({
      root: join(import.meta.dirname, "../.."),
      configFile: false,
      logLevel: "silent",
      plugins: [withoutPrefetching],
      build: { outDir: "dist/site" },
      preview: { host: "127.0.0.1", port: 0, headers: { "Cache-Control": "max-age=3600" } },
    });
    // All tests share what is cached, and this tab clears what they have stored.
    context = browser.defaultBrowserContext();
    idle = await context.newPage();
    await idle.goto(`${site.resolvedUrls!.local[0]}icon.svg`);
  });
  afterEach(async () => {
    for (const page of await context.pages()) if (page !== idle) await page.close();
    await idle.evaluate(async () => {
      localStorage.clear();
      await new Promise((done) => (indexedDB.deleteDatabase("fasst-studio/1/").onsuccess = done));
    });
    expect(mishaps.splice(0)).toEqual([]);
  });
  afterAll(async () => {
    await browser?.close();
    await site?.close();
    rmSync(folder, { recursive: true });
  });

  function keep({ name, buffer }: Upload) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), buffer);
    return join(folder, name);
  }

  return {
    name,
    keep,
    /** By default the static site, on a host that sends no headers for it. */
    visit: async (url = site.resolvedUrls!.local[0], screen?: Screen) =>
      visit(context, url, mishaps, screen),

    async serve(...words: string[]) {
      const server = spawn(process.execPath, [
        COMMAND,
        "studio",
        ...words,
        "--no-open",
        "--port",
        "0",
      ]);
      onTestFinished(() => void server.kill());
      const address = String(await once(server.stdout, "data")).trim();
      return { address, end: () => (server.kill(), once(server, "exit")) };
    },

    /** Runs `fasst separate` beside the kept files, and returns a reader of what it wrote. */
    async separate(...words: string[]) {
      const out = mkdtempSync(join(folder, "out-"));
      const all = [COMMAND, "separate", ...words, "-o", out, "--threads", "1"];
      await promisify(execFile)(process.execPath, [...V8_FLAGS, ...all], { cwd: folder });
      const track = join(out, readdirSync(out)[0]);
      return Object.assign((file: string) => readFileSync(join(track, file)), { folder: track });
    },
  };
}
