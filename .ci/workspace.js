// What the scripts in this folder know of the workspace.
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export const root = join(import.meta.dirname, "..");

export const readManifest = (folder) =>
  JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

/** The packages that users install, by name. */
export const packages = ["packages", "apps"]
  .flatMap((parent) => readdirSync(join(root, parent)).map((name) => join(root, parent, name)))
  .filter((folder) => existsSync(join(folder, "package.json")))
  .map((folder) => ({ folder, ...readManifest(folder) }))
  .filter((manifest) => !manifest.private)
  .sort((a, b) => (a.name < b.name ? -1 : 1));

/** Whether a module serves only our own packages. */
const isInternal = (specifier) =>
  /^@fasst\/(files|takes|predictions|voices|score)\b/.test(specifier) ||
  /\/(internal|operations|arrays|wording|planes|cues|following|tracks|online|resampler)$/.test(
    specifier,
  );

/** The modules that users import. */
export const entryPoints = packages.flatMap(({ name, folder, exports = {} }) =>
  Object.entries(exports)
    .filter(([subpath, target]) => target.types && !isInternal(name + subpath.slice(1)))
    .map(([subpath, { types }]) => ({
      packageName: name,
      specifier: name + subpath.slice(1),
      declarations: join(folder, types),
      source: join(folder, types.replace("dist/", "src/").replace(/\.d\.ts$/, ".ts")),
    })),
);

/** Runs a program and returns what it prints. If it fails, that is shown and the script ends. */
export function run(program, args, options = {}) {
  try {
    return execFileSync(program, args, { cwd: root, encoding: "utf8", stdio: "pipe", ...options });
  } catch (error) {
    console.error(`${error.message}\n${error.stdout ?? ""}`);
    process.exit(1);
  }
}

/** Where `npm run tarballs` puts a package. */
export const tarballOf = ({ name, version }) =>
  join(root, "tarballs", `${name.slice(1).replace("/", "-")}-${version}.tgz`);
