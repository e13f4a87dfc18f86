import { startThreads } from "@fasst/kernels";
import { RECIPE_NAMES, stemNames } from "@fasst/recipes";
import { type Collection, listTracks, runBatch, takeShard, tally } from "../batch.js";
import { isFasstError, UsageError } from "../errors.js";
import { OverwriteGuard } from "../files/guard.js";
import { tellIgnored } from "../files/inputs.js";
import { listTakes } from "../files/takes.js";
import type { SeparateFlags } from "../flags.js";
import { checkLiveFlags } from "../live/usage.js";
import { withImpliedRecipe } from "../separation/implied-recipe.js";
import { settingsOf } from "../separation/job-settings.js";
import { loadMethod } from "../separation/method.js";
import { type Job, type Loader, separateTrack } from "../separation/track.js";
import { checkSeparateFlags, isJoined } from "../separation/usage.js";
import { printJson } from "../terminal.js";

/** `fasst separate`. */
export async function run(paths: string[], given: SeparateFlags): Promise<void> {
  const flags = await withImpliedRecipe(given);
  checkLiveFlags(flags);
  checkSeparateFlags(flags, RECIPE_NAMES);
  if (!flags.live) startThreads(flags.threads);
  const { tracks: collection, ignored } = await listInputs(paths, flags);
  const { model, hints, score, labels, noiseSample, noiseStart, noiseEnd } = flags;
  const aids = [model, hints, score, labels, noiseSample, noiseStart, noiseEnd]
    .filter((path) => typeof path === "string")
    .concat(Object.values(flags.dictionary ?? {}), flags.plugin ?? [], flags.remove ?? []);
  tellIgnored(ignored.filter((path) => !aids.includes(path)));
  const recordings = collection.flatMap(({ input, files }) => files ?? input);
  const guard = new OverwriteGuard(flags.overwrite, [...recordings, ...aids]);
  const context = { guard, isBatch: collection.length > 1 };
  // Once a method is loaded, the guard also knows the files that the hints and the model name.
  const jobOf = (): Omit<Job, "method"> => ({
    ...{ flags, guard },
    settings: settingsOf(flags, guard.paths.slice(recordings.length)),
  });
  const load = flags.live ? (await import("../live/command.js")).loadLive : loadWhole;
  const separate = await load(collection, flags, context, jobOf);

  const tracks = await runBatch(
    flags.shard ? takeShard(collection, flags.shard) : collection,
    separate,
  );
  if (flags.json) await printJson({ ...tally(tracks), tracks, ignored });
}

const loadWhole: Loader = async ([first], flags, context, jobOf) => {
  const method = await loadMethod(flags, context);
  const job = { ...jobOf(), method };
  if (flags.twoStems !== undefined && flags.labels === undefined) {
    const { recipe, options } = method.outline(first);
    try {
      stemNames(recipe, { ...options, sources: flags.sources, twoStems: flags.twoStems });
    } catch (error) {
      throw isFasstError(error) ? new UsageError(`--two-stems: ${error.message}`) : error;
    }
  }
  return (track, label) => separateTrack(track, label, job);
};

async function listInputs(paths: string[], flags: SeparateFlags): Promise<Collection> {
  const list = (): Collection => (isJoined(flags) ? listTakes : listTracks)(paths, flags.out);
  if (flags.stems !== undefined)
    return (await import("../separation/stem-folder-hints.js")).listStemsJob(
      paths,
      flags.stems,
      list,
    );
  if (paths.length > 0) return list();
  throw new UsageError("missing required argument 'inputs'. Give a recording, or --stems FOLDER.");
}
