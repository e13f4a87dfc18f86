// Compares the built packages and command with public-api.txt, or with --write, renews that file.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { entryPoints, packages, root, run } from "./workspace.js";

const REPORT = join(root, ".ci/public-api.txt");

function describeModules() {
  const program = ts.createProgram(
    entryPoints.map(({ declarations }) => declarations),
    { module: ts.ModuleKind.NodeNext, types: [] },
  );
  const checker = program.getTypeChecker();
  const isInternal = (node) =>
    ts.getJSDocTags(node).some(({ tagName }) => tagName.text === "internal");
  const withoutInternal = (_, node) =>
    ts.isInterfaceDeclaration(node)
      ? ts.factory.updateInterfaceDeclaration(
          node,
          node.modifiers,
          node.name,
          node.typeParameters,
          node.heritageClauses,
          node.members.filter((member) => !isInternal(member)),
        )
      : node;
  const printer = ts.createPrinter(
    { removeComments: true, newLine: ts.NewLineKind.LineFeed },
    { substituteNode: withoutInternal },
  );
  const original = (symbol) =>
    symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
  const byName = (a, b) => (a.name < b.name ? -1 : 1);
  const describe = (exported) =>
    original(exported).declarations.map((node) => {
      const text = printer
        .printNode(ts.EmitHint.Unspecified, node, node.getSourceFile())
        .replace(/^(export )?(declare )?/, ts.isVariableDeclaration(node) ? "const " : "");
      return original(exported).name === exported.name ? text : `${exported.name} = ${text}`;
    });
  const modules = entryPoints.map(({ specifier, declarations }) => {
    const module = checker.getSymbolAtLocation(program.getSourceFile(declarations));
    return { heading: specifier, symbols: checker.getExportsOfModule(module).sort(byName) };
  });

  // A type that a signature mentions is a promise too, though it cannot be imported.
  const exported = new Set(modules.flatMap(({ symbols }) => symbols.map(original)));
  const reachable = new Set(exported);
  const visit = (node) => {
    if (isInternal(node)) return;
    const found = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    const declaration = found && original(found).declarations?.[0];
    const isOwnType =
      declaration &&
      (ts.isInterfaceDeclaration(declaration) || ts.isTypeAliasDeclaration(declaration)) &&
      !declaration.getSourceFile().fileName.includes("/node_modules/");
    if (isOwnType) reachable.add(original(found));
    ts.forEachChild(node, visit);
  };
  for (const symbol of reachable) symbol.declarations.forEach(visit);
  const unnamed = [...reachable].filter((symbol) => !exported.has(symbol)).sort(byName);
  return [...modules, { heading: "Types that are used above but not exported", symbols: unnamed }]
    .filter(({ symbols }) => symbols.length > 0)
    .map(({ heading, symbols }) => [`## ${heading}`, ...symbols.flatMap(describe)].join("\n"));
}

function describeDataFiles() {
  const subpaths = packages.flatMap(({ name, exports = {} }) =>
    Object.keys(exports)
      .filter((subpath) => typeof exports[subpath] === "string")
      .map((subpath) => name + subpath.slice(1)),
  );
  return ["## Data files", ...subpaths].join("\n");
}

function describeCommands() {
  const help = (...words) => run(process.execPath, ["apps/cli/bin/fasst.js", ...words, "--help"]);
  const describe = (text) => {
    const entries = text.replace(/\n {3,}/g, " ").match(/(?<=^ {2})-.*/gm);
    const flags = entries.map((entry) =>
      [
        entry.split("  ")[0],
        ...(/choices: ("[^"]*"(, )?)+/.exec(entry)?.[0].match(/"[^"]*"/g) ?? []),
      ].join(" "),
    );
    return [`## ${/^Usage: (.*)/m.exec(text)[1]}`, ...flags.sort()].join("\n");
  };
  const overview = help();
  const commands = overview
    .split("\n\n")
    .filter((section) => !/^Examples?:/.test(section))
    .flatMap((section) => section.match(/(?<=^ {2})(?!help|fasst)[a-z]+/gm) ?? []);
  return [overview, ...commands.sort().map((command) => help(command))].map(describe);
}

const heading = "# Everything here is a promise to users. Written by `npm run api`.";
const sections = [heading, ...describeModules(), describeDataFiles(), ...describeCommands()];
const report = `${sections.join("\n\n")}\n`;
if (process.argv.includes("--write")) {
  writeFileSync(REPORT, report);
} else if (report !== readFileSync(REPORT, "utf8")) {
  spawnSync("diff", ["-u", REPORT, "-"], { input: report, stdio: ["pipe", 2, 2] });
  console.error("The public API has changed. If that is meant, run `npm run api` and commit.");
  process.exit(1);
}
