import { checkLiveRecipe } from "@fasst/live/internal";
import { isFasstError, UsageError } from "../errors.js";
import { STANDARD_INPUT, STANDARD_OUTPUT } from "../files/names.js";
import type { Loader } from "../separation/track.js";
import { isInterrupted } from "./interrupt.js";
import { loadLiveJob } from "./job.js";
import { isPipe } from "./open.js";
import { separateLive } from "./track.js";

/** Loads the live job of a command, if it suits the recordings. */
export const loadLive: Loader = async (tracks, flags, context, jobOf) => {
  const { recipe, remove = [], out } = flags;
  try {
    if (recipe !== undefined && recipe !== "hints") checkLiveRecipe(recipe);
  } catch (error) {
    throw isFasstError(error) ? new UsageError(error.message) : error;
  }
  if (out === STANDARD_OUTPUT && tracks.length > 1) {
    throw new UsageError(
      `--out - takes one recording, and there are ${tracks.length}. Add --join if they are its channels.`,
    );
  }
  const paths = [...tracks.flatMap(({ input, files }) => files ?? input), ...remove];
  if (paths.filter((path) => path === STANDARD_INPUT).length > 1)
    throw new UsageError("Standard input can be read only once. Give - once.");
  if (tracks.length > 1 && remove.some(isPipe))
    throw new UsageError("--remove reads its track for each recording. Give a file, not a pipe.");
  const job = await loadLiveJob(flags, context);
  const command = { ...jobOf(), job };
  return (track, label) =>
    isInterrupted() ? Promise.resolve({ status: "skipped" }) : separateLive(track, label, command);
};
