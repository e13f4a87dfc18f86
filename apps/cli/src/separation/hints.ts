import { dirname, resolve } from "node:path";
import { type Hints, parseScore } from "@fasst/hints";
import { mergeHints } from "@fasst/hints/internal";
import { recipeForHints } from "@fasst/recipes/hints";
import { FasstError, LIMITS } from "@fasst/tensor";
import { naming } from "../errors.js";
import type { OverwriteGuard } from "../files/guard.js";
import { readHintFiles, readHints } from "../files/hints-file.js";
import { readSmallFile } from "../files/small-file.js";
import type { SeparateFlags } from "../flags.js";
import { loadPlugins } from "../plugins.js";
import { warn } from "../terminal.js";
import { withKnownTracks } from "./known-tracks.js";
import type { Plan } from "./plan.js";
import { withStemFolder } from "./stem-folder-hints.js";

/** A known track or a stem is held several times over, so its segments are shorter: 20 s of stereo at 48 kHz. */
const SAMPLES_BESIDE_A_TRACK = 2_000_000;

/** The recipe of this name, or the one that `--hints` names, with what it and `--score` say and the files that they name. */
export async function hintsPlan(
  name: string,
  flags: SeparateFlags,
  guard: OverwriteGuard,
): Promise<Plan> {
  const { constraints, kinds } = await loadPlugins(flags.plugin);
  const given = flags.hints === undefined ? mergeHints() : readHints(flags.hints, kinds);
  const known = await withKnownTracks(given, flags, guard);
  const files = new Map(await readHintFiles(known.unread, flags.hints ?? ".", { guard, kinds }));
  const folder = await withStemFolder(known.hints, flags, guard);
  for (const [path, stem] of folder.files) known.streamedFiles.set(path, stem);
  let { hints } = folder;
  if (flags.score !== undefined) {
    const bytes = readSmallFile(flags.score);
    const file = files.has(flags.score) ? resolve(flags.score) : flags.score;
    files.set(file, bytes);
    hints = mergeHints(hints, partsOf(bytes, file, given, flags.hints));
    if (hints.sources.length > LIMITS.spatialComponents) {
      throw new FasstError(
        `${flags.score} would give ${hints.sources.length} stems, one for each track, but the limit is ` +
          `${LIMITS.spatialComponents}. Join tracks in the score, or leave out --score and name the ` +
          'tracks that you want under "score" in a hints file.',
      );
    }
    if (hints.sources.length === 1 && !flags.labels && !flags.noiseSample) {
      warn(
        `${flags.score} has one track, whose stem is the whole recording. If more plays, add ` +
          '--hints with a source such as { "name": "rest" }. To divide the track, give each source ' +
          'its "pitches".',
      );
    }
  }
  if (flags.saveScore && !hints.sources.some(({ score }) => score)) {
    throw new FasstError(
      `${flags.hints} names no score to align. Add --score FILE, or leave out --save-score.`,
    );
  }
  const recipe = await naming(flags.hints ?? "The hints", () =>
    recipeForHints(name === "hints" ? hints : { ...hints, recipe: name }),
  );
  const segmentSamples = Math.min(recipe.segmentSamples ?? Infinity, SAMPLES_BESIDE_A_TRACK);
  return {
    recipe: known.streamedFiles.size > 0 ? { ...recipe, segmentSamples } : recipe,
    options: { hints, files, kinds, constraints, streamedFiles: known.streamedFiles },
  };
}

/** A source for each track of a score, but for those that the hints have given to a source already. */
function partsOf(bytes: Uint8Array, file: string, given: Hints, hintsPath = "."): Hints {
  const taken = given.sources.flatMap(({ score }) =>
    score && resolve(dirname(hintsPath), score.file) === resolve(file) ? [score.track] : [],
  );
  const isTaken = (name: string, number: number): boolean =>
    taken.some((track = 1) => track === number || `${track}`.toLowerCase() === name.toLowerCase());
  const sources = parseScore(bytes, { name: file })
    .tracks.filter(({ name, number }) => !isTaken(name, number))
    .map(({ name, number }) => ({ name, score: { file, track: number } }));
  return { formatVersion: 1, sources };
}
