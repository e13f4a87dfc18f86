// Checks what `npm run tarballs` packed: contents, manifests, types and declared dependencies.
import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import { join } from "node:path";
import { checkPackage, createPackageFromTarballData } from "@arethetypeswrong/core";
import { publint } from "publint";
import { formatMessage } from "publint/utils";
import ts from "typescript";
import { packages, readManifest, root, run, tarballOf } from "./workspace.js";

/** A package imports only from those before it. */
const LAYERS =
  `tensor files kernels audio transforms schema estimator separator labels dictionaries evidence takes
  predictions spatial noise voices music score priors hints live metrics report interop recipes web-audio cli`
    .split(/\s+/)
    .map((name) => `@fasst/${name}`);

function importedPackages(folder) {
  const specifiers = readdirSync(folder, { recursive: true })
    .filter((file) => /\.(js|d\.ts)$/.test(file))
    .flatMap((file) => ts.preProcessFile(readFileSync(join(folder, file), "utf8")).importedFiles)
    .map(({ fileName }) => fileName)
    .filter((specifier) => !/^[.#]/.test(specifier) && !isBuiltin(specifier));
  return new Set(specifiers.map((specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0]));
}

// Both linters are called as libraries: as commands, they would load a compiler for each tarball.
async function manifestFaults(bytes) {
  const { messages, pkg } = await publint({ pack: { tarball: bytes.buffer }, strict: true });
  return messages.filter(({ type }) => type === "error").map((one) => formatMessage(one, pkg));
}

/** The packages are ES modules only, so how `require` would resolve them does not count. */
async function typeFaults(bytes, entrypoints) {
  const analysis = await checkPackage(createPackageFromTarballData(bytes), { entrypoints });
  if (!analysis.types) return ["no types"];
  return analysis.problems.filter((one) => !["node10", "node16-cjs"].includes(one.resolutionKind));
}

for (const manifest of packages) {
  const { name, folder, dependencies = {}, exports } = manifest;
  const tarball = tarballOf(manifest);
  const files = run("tar", ["-tzf", tarball]).split("\n");
  for (const file of ["README.md", "LICENSE"]) {
    assert(files.includes(`package/${file}`), `${name} has no ${file}`);
  }
  for (const imported of importedPackages(join(folder, "dist"))) {
    assert(imported in dependencies, `${name} imports ${imported}, but does not depend on it`);
  }
  assert(LAYERS.includes(name), `${name} has no place among the layers`);
  for (const dependency of Object.keys(dependencies)) {
    assert(LAYERS.indexOf(dependency) < LAYERS.indexOf(name), `${name} may not use ${dependency}`);
  }
  const bytes = new Uint8Array(readFileSync(tarball));
  assert.deepEqual({ [name]: await manifestFaults(bytes) }, { [name]: [] });
  assert(exports?.["./package.json"], `${name} does not export its package.json`);
  if (Object.values(exports).some(({ types }) => types)) {
    const modules = Object.keys(exports).filter((subpath) => exports[subpath].types);
    assert.deepEqual({ [name]: await typeFaults(bytes, modules) }, { [name]: [] });
  }
  console.log(`${name}: packed correctly`);
}

// Installed from a git URL, the root package is the command.
const [whole, command] = [root, join(root, "apps/cli")].map(readManifest);
assert.deepEqual(whole.dependencies, command.dependencies);
assert.deepEqual(
  whole.files,
  ["package.json", ...command.files].map((file) => `apps/cli/${file}`),
);
