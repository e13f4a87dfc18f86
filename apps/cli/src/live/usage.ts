import { UsageError } from "../errors.js";
import { STANDARD_OUTPUT } from "../files/names.js";
import type { SeparateFlags } from "../flags.js";
import { flagName, givenFlags } from "../separation/usage.js";

type Reasons = Partial<Record<keyof SeparateFlags, string>>;

const OF_A_WHOLE_FIT = "it is for the fit of a whole recording, and a live fit never ends";
const OF_A_SCORE = "a score is aligned with the whole recording";

/** Why a flag cannot go with `--live`. */
const NOT_LIVE: Reasons = {
  score: OF_A_SCORE,
  saveScore: OF_A_SCORE,
  stems: "stems from another tool are aligned with the whole recording, and weighed over all of it",
  without: "it is for the recipe music, which needs the whole song",
  segment: "a live job has no segments, and --latency sets how far it looks ahead",
  saveModel: "a live model changes all the time, so save one from a recorded sound check",
  residual: "live stems always share what no source explains",
  by: "the stems are those that the model names",
  reuse: "a live job always starts from the model's positions and spectra",
  ...{ iterations: OF_A_WHOLE_FIT, tolerance: OF_A_WHOLE_FIT, states: OF_A_WHOLE_FIT },
  ...{ noise: OF_A_WHOLE_FIT, noiseStart: OF_A_WHOLE_FIT, noiseEnd: OF_A_WHOLE_FIT },
  ...{ warmStart: OF_A_WHOLE_FIT, matchScale: OF_A_WHOLE_FIT },
};

const NO_FOLDER = "no folder is written";

/** Why a flag cannot go with `--out -`. */
const NOT_PIPED: Reasons = {
  json: "standard output carries the sound",
  format: "it is written as WAV, which ffmpeg can encode after it",
  ...{ saveLabels: NO_FOLDER, report: NO_FOLDER, skipExisting: NO_FOLDER, shard: NO_FOLDER },
};

/** Throws unless the flags make sense with `--live`, or without it. */
export function checkLiveFlags(flags: SeparateFlags): void {
  const isPiped = flags.out === STANDARD_OUTPUT;
  if (flags.send !== undefined && !isPiped)
    throw new UsageError(
      "--send chooses what goes to standard output. Add --live --out -, or leave it out.",
    );
  if (!flags.live) {
    if (isPiped) throw new UsageError("--out - is for a live job. Add --live, or give a folder.");
    if (flags.latency === undefined) return;
    throw new UsageError("--latency is for a live job. Add --live, or leave it out.");
  }
  refuse(flags, NOT_LIVE, "--live");
  if (typeof flags.noiseSample === "object") {
    throw new UsageError(
      "--noise-sample cannot be a range of the input with --live, as that has yet to arrive. " +
        "Give a file, or use --denoise, which finds the noise as it goes.",
    );
  }
  if (!isPiped) return;
  refuse(flags, NOT_PIPED, "--out -");
  if (process.stdout.isTTY)
    throw new UsageError(
      "Standard output is a terminal. Pipe it on, as in | ffplay -, or give --out a folder.",
    );
}

function refuse(flags: SeparateFlags, reasons: Reasons, other: string): void {
  for (const key of givenFlags(flags)) {
    if (!reasons[key]) continue;
    throw new UsageError(
      `${flagName(key)} does not apply to ${other}: ${reasons[key]}. Leave one of them out.`,
    );
  }
}
