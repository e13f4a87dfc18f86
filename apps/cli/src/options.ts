import { LIMITS, type Precision, PRECISIONS } from "@fasst/tensor";
import { Option } from "commander";
import * as read from "./values.js";

// Options that several commands share. Lists of choices are spelt out here, so that --help loads no
// package that computes; the compiler holds flags.ts to the packages' own types.

/** An option whose value `parse` reads. */
export function option<Value>(
  flags: string,
  description: string,
  parse: (text: string, earlier: Value) => Value,
): Option {
  return new Option(flags, description).argParser(parse);
}

/** `--model`. */
export function modelOption(description: string): Option {
  return option("-m, --model <file>", `${description} (.json, .mat or .xml)`, read.nonEmpty);
}

/** `--plugin`. */
export function pluginOption(): Option {
  return option(
    "--plugin <file>",
    "a module with constraints or kinds of hint; repeatable",
    read.pathList,
  );
}

/** `--seed`. */
export function seedOption(): Option {
  const parse = read.wholeNumber(0, 2 ** 32 - 1);
  return option("--seed <n>", "seeds every random choice (default: 1)", parse);
}

/** `--iterations`. */
export function iterationsOption(byDefault: string): Option {
  const parse = read.wholeNumber(0, LIMITS.iterations);
  return option("--iterations <n>", `iterations of the fit (default: ${byDefault})`, parse);
}

/** `--noise`. */
export function noiseOption(): Option {
  const modes = ["anneal", "none", "inject", "learn"];
  return new Option("--noise <mode>", "the model's noise during the fit").choices(modes);
}

/** How a model of the user's own is fitted. */
export function modelFitOptions(): Option[] {
  return [
    option(
      "--tolerance <x>",
      "stop once an iteration changes the log-likelihood by less",
      read.positiveNumber(),
    ),
    option(
      "--noise-start <x|file>",
      "first noise: a multiple of the mean power in each bin, or a .npy spectrum (default: 0.01)",
      read.numberOrPath,
    ),
    option("--noise-end <x|file>", "last noise, likewise (default: 0.0001)", read.numberOrPath),
    new Option("--reuse [what]", "carry a fitted model over to another take (default: all)")
      .choices(["all", "positions", "spectra"])
      .conflicts("warmStart"),
    new Option("--warm-start", "go on from a fitted model, at its scale and its noise"),
    new Option("--no-match-scale", "do not scale the model to the recording first"),
  ];
}

/** `--states`. */
export function statesOption(): Option {
  return option("--states <file>", "write the decoded states as JSON", read.outputPath);
}

/** `--compact`. */
export function compactOption(): Option {
  return new Option("--compact", "store the arrays of a .json model as base64, not as lists");
}

/** `--track`. */
export function trackOption(): Option {
  const description = "which audio track of the file to read, from 1";
  return option("--track <n>", description, read.wholeNumber(1, 1000));
}

/** `--by`. */
export function byOption(): Option {
  const description =
    "a stem for each component of this kind (default: the model's stems, or spatial)";
  return new Option("--by <kind>", description).choices(["spatial", "spectral"]);
}

/** `--overwrite`. */
export function overwriteOption(): Option {
  return new Option("--overwrite", "replace existing files, but never an input");
}

/** `--out` as a file, and `--overwrite`. */
export function fileOptions(description: string): Option[] {
  const out = option("-o, --out <file>", description, read.outputPath).makeOptionMandatory();
  return [out, overwriteOption()];
}

/** `--out` as a folder, and `--overwrite`. */
function folderOptions(canPipe: boolean): Option[] {
  const out = option(
    "-o, --out <folder>",
    `stems go to <folder>/<recording>/${canPipe ? "; with --live, - is standard output" : ""}`,
    (text) => (canPipe && text === "-" ? text : read.outputPath(text)),
  );
  return [out.default("separated"), overwriteOption()];
}

/** How stems are written. */
export function stemOptions({ canPipe = false } = {}): Option[] {
  return [
    ...folderOptions(canPipe),
    new Option("--format <format>", "of the stems").choices(["wav", "flac", "mp3"]).default("wav"),
    option("--bit-depth <bits>", "16, 24 or 32, float (default: 32; 24 for FLAC)", read.bitDepth),
    option("--bit-rate <kbit/s>", "of MP3 (default: 160 a channel)", read.wholeNumber(8, 320)),
    new Option(
      "--residual <mode>",
      "share what no source explains among the stems, make it a stem, or drop it",
    )
      .choices(["share", "stem", "drop"])
      .default("share"),
  ];
}

/** `--json` and `--quiet`. */
export function messageOptions(): Option[] {
  return [
    new Option("--json", "print the result as one JSON document"),
    new Option("-q, --quiet", "show no progress, only warnings and errors"),
  ];
}

/** `--precision`. */
export function precisionOption(byDefault: Precision): Option {
  return new Option(
    "--precision <size>",
    `of the numbers that it computes with (default: ${byDefault})`,
  ).choices(PRECISIONS);
}

/** `--threads`, `--json` and `--quiet`. */
export function jobOptions(): Option[] {
  const parse = read.wholeNumber(1, LIMITS.threads);
  return [
    option("--threads <n>", "threads to compute on (default: one per core)", parse),
    ...messageOptions(),
  ];
}
