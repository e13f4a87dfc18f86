import { readFileSync } from "node:fs";
import { join, relative } from "node:path";
import { Converter, ReflectionKind } from "typedoc";
import { entryPoints, root } from "./.ci/workspace.js";

/** Names each module as users import it, and not after its file. */
function nameModules(application) {
  application.converter.on(Converter.EVENT_CREATE_DECLARATION, (context, reflection) => {
    if (!reflection.kindOf(ReflectionKind.Module)) return;
    const file = context.getSymbolFromReflection(reflection).declarations[0].fileName;
    reflection.name = entryPoints.find(({ source }) => relative(source, file) === "").specifier;
  });
}

/** The pages of the manual, with their titles and parts, in the order of the README's table. */
const manual = [];
const ROW = /^\| (?:\*\*(.+?)\*\*)? *\| \[(.+?)\]\((docs\/([\w-]+)\.md)\)/gm;
for (const [, part, title, path, name] of readFileSync(join(root, "README.md"), "utf8").matchAll(
  ROW,
)) {
  manual.push({ part: part ?? manual.at(-1).part, title, path, name });
}

/** Gives each page its title, and puts it under its part in the navigation. */
function arrangeManual(application) {
  application.converter.on(Converter.EVENT_CREATE_DOCUMENT, (_, document) => {
    const { title, part } = manual.find(({ name }) => name === document.name);
    document.name = title;
    document.frontmatter.group = part;
  });
}

const withSlashes = (path) => relative(root, path).replaceAll("\\", "/");

export default {
  name: "FASST",
  out: "site",
  readme: "README.md",
  projectDocuments: manual.map(({ path }) => path),
  sortEntryPoints: false,
  groupOrder: [...new Set(manual.map(({ part }) => part)), "*"],
  navigation: { includeGroups: true },
  entryPoints: entryPoints.map(({ source }) => withSlashes(source)),
  tsconfig: ".ci/tsconfig.docs.json",
  // With one program over all the source, a type links to its page from every package.
  compilerOptions: {
    paths: Object.fromEntries(entryPoints.map(({ specifier, source }) => [specifier, [source]])),
  },
  // Each package is checked under its own settings by `npm run typecheck`.
  skipErrorChecking: true,
  disableSources: true,
  excludeExternals: true,
  excludeInternal: true,
  plugin: [nameModules, arrangeManual],
  highlightLanguages: [
    "sh",
    "bash",
    "console",
    "js",
    "ts",
    "json",
    "jsonc",
    "html",
    "xml",
    "python",
    "matlab",
    "csv",
  ],
  validation: { notDocumented: true, invalidLink: true },
  packagesRequiringDocumentation: [...new Set(entryPoints.map(({ packageName }) => packageName))],
  treatWarningsAsErrors: true,
};
