// Finding, parsing and compiling hundreds of modules would take longer than separating a short clip.
// So the command is one script, with its bytecode beside it, in which a module is still evaluated
// only when it is imported. `dependencies` (codecs, ajv) stay separate packages; all else goes in.
import { spawnSync } from "node:child_process";
import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import { build } from "esbuild";
import { bundledLicences } from "./licences.js";

/** The packages that a plugin may import. */
const LIBRARY = [
  ...["tensor", "kernels", "transforms", "schema", "estimator", "separator"],
  ...["labels", "dictionaries", "spatial", "noise", "music", "priors", "hints", "evidence"],
];

const settings = {
  bundle: true,
  platform: "node",
  target: "node20",
  external: Object.keys(JSON.parse(readFileSync("package.json", "utf8")).dependencies),
  metafile: true,
  logLevel: "warning",
};

// commander loads this large module for subcommands that are programs of their own. We have none.
const withoutChildProcess = {
  name: "without-child-process",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:child_process$/ }, ({ path, importer }) =>
      importer.includes("commander") ? { path, namespace: "empty" } : undefined,
    );
    onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "module.exports = {}" }));
  },
};

const oneMediabunny = {
  name: "one-mediabunny",
  setup({ onResolve }) {
    onResolve({ filter: /^@mediabunny\/ac3$/ }, ({ kind }) =>
      kind === "require-resolve" ? undefined : { path: resolve("scripts/ac3.cjs") },
    );
  },
};

// These take time to load, and few jobs call them.
const LATE = {
  "fflate/browser": ["zlibSync", "unzlibSync", "unzipSync"],
  tinyglobby: ["globSync", "escapePath"],
};
const loadLate = {
  name: "load-late",
  setup({ onResolve, onLoad }) {
    const filter = new RegExp(`^(${Object.keys(LATE).join("|")})$`);
    onResolve({ filter }, ({ path, namespace, resolveDir }) =>
      namespace === "late" ? undefined : { path, namespace: "late", pluginData: resolveDir },
    );
    onLoad({ filter: /./, namespace: "late" }, ({ path, pluginData: resolveDir }) => ({
      resolveDir,
      contents: LATE[path]
        .map((name) => `export const ${name} = (...all) => require("${path}").${name}(...all);`)
        .join("\n"),
    }));
  },
};

rmSync("dist", { recursive: true, force: true });
const [command, ...others] = await Promise.all([
  build({
    ...settings,
    entryPoints: ["src/main.ts"],
    format: "cjs",
    define: { "import.meta.url": "bundleUrl" },
    plugins: [withoutChildProcess, oneMediabunny, loadLate],
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "none",
    write: false,
  }),
  build({
    ...settings,
    entryPoints: ["src/launcher.ts"],
    format: "cjs",
    outfile: "dist/launcher.cjs",
  }),
  build({ ...settings, entryPoints: ["src/plugin-hooks.ts"], format: "esm", outdir: "dist" }),
  build({
    ...settings,
    entryPoints: LIBRARY.map((name) => ({ in: `@fasst/${name}`, out: name })),
    format: "esm",
    splitting: true,
    outdir: "dist/library",
  }),
]);

// esbuild leaves regular expressions as they are, and one character beyond ASCII slows the reading.
const escape = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
const body = command.outputFiles[0].text
  .replace(/[\u0080-\uffff]/g, escape)
  .replace(/(?<![\w$.])import\(/g, "importModule(");
// The parameters are what src/launcher.ts passes.
writeFileSync("dist/main.bundle", `(function (require, importModule, bundleUrl) {${body}\n})`);
writeFileSync("dist/THIRD-PARTY-LICENSES.txt", bundledLicences([command, ...others]));
const site = new URL("dist/site", import.meta.resolve("@fasst/studio/package.json"));
cpSync(site, "dist/studio", { recursive: true });

const { status } = spawnSync(process.execPath, ["scripts/cache-bytecode.js"], {
  stdio: ["ignore", "ignore", "inherit"],
});
if (status !== 0)
  console.warn("The bytecode was not saved, so the command will start more slowly.");
