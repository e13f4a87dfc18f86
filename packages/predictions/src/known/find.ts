import { type Audio, checkAudio, type JobOptions } from "@fasst/tensor";
import { addScaled, range, rowOf } from "@fasst/tensor/arrays";
import type { FittedPrediction } from "@fasst/estimator/operations";
import type { FoundSound } from "../unexplained.js";
import type { Appearance } from "./appearances.js";
import { leftOver } from "./left-over.js";
import { locate } from "./locate.js";
import { choosePath, fitPath, LEAD_SECONDS, type Path } from "./paths.js";
import { type Placed, placeTrack } from "./place.js";
import { type KnownTrack, waveOf } from "./track.js";

/** Where and how a known track plays in a recording. */
export interface Playing {
  /** Its stretches, in the order of time. */
  appearances: Appearance[];
  /** How it got there. */
  path: Path;
}

/** A known track in a recording. Its `rest` is without all the tracks that were found. */
export interface FoundTrack extends FoundSound, Playing {
  /** What is `unexplained` in some channels alone, given what is predicted of them and what is left. */
  leftOverIn: (part: Pick<FoundSound, "predicted" | "rest">) => FoundSound["unexplained"];
}

/** How to look for tracks. */
export interface FindTracksOptions extends JobOptions {
  /** What was found in the segment before. It saves searching. */
  previous?: {
    /** How long before this segment that one started. */
    seconds: number;
    /** For each track. */
    tracks: readonly (Playing | undefined)[];
  };
}

/** A path that has been heard for this many seconds is kept for the next segment. */
const SURE_SECONDS = 8;

/**
 * Finds known tracks in a recording, and gives nothing for one that is not there. A track may start
 * anywhere, be cut or looped, be up to 0.1 % off in speed, and have gone through a filter, a fader, a
 * codec or a room.
 */
export async function findTracks(
  audio: Audio,
  tracks: readonly KnownTrack[],
  { previous, threads, precision, signal }: FindTracksOptions = {},
): Promise<(FoundTrack | undefined)[]> {
  checkAudio(audio);
  const job = { threads, precision, signal };
  const lead = Math.round(LEAD_SECONDS * audio.sampleRate);
  const found = new Map<number, Placed & Playing & FittedPrediction>();
  let rest = audio;
  const sure = tracks.map((_, index) => {
    const before = previous?.tracks[index];
    return before && secondsOf(longest(before.appearances)) > SURE_SECONDS
      ? before.path
      : undefined;
  });
  const fit = async (index: number, placed: Placed, heard: Audio, given?: Path): Promise<void> => {
    const input = { signal: placed.signal, lead };
    const path =
      sure[index] ?? given ?? (await choosePath(heard, input, longest(placed.appearances), job));
    const fitted = await fitPath(heard, input, path, job);
    found.set(index, { ...placed, ...fitted, path });
    ({ rest } = fitted);
  };
  const refit = async (pathOf: (own: Playing) => Path | undefined): Promise<void> => {
    for (const [index, own] of [...found])
      await fit(index, own, sumOf(rest, own.predicted), pathOf(own));
  };

  // Beside another track a long filter would learn that one too, so paths are chosen once all are out.
  const first = tracks.length > 1 ? "direct" : undefined;
  for (const [index, track] of tracks.entries()) {
    const last = previous?.tracks[index]?.appearances.at(-1);
    const expected = previous && last && { ...last, start: last.start - previous.seconds };
    const sketched = await locate(await waveOf(rest, signal), track.finder, expected, signal);
    if (sketched.length > 0)
      await fit(index, await placeTrack(track, sketched, rest, lead), rest, first);
  }
  if (found.size > 1) await refit(({ path }) => path);
  if (first && [...found.keys()].some((index) => !sure[index])) {
    await refit(() => undefined);
    if (found.size > 1) await refit(({ path }) => path);
  }
  return tracks.map((_, index) => {
    const own = found.get(index);
    if (!own) return undefined;
    const { prediction, predicted, appearances, path, signal } = own;
    const fitted = { prediction, predicted, rest };
    const channels = range(signal.shape[0]).map((row) =>
      rowOf(signal, row).subarray(lead, lead + rest.channels[0].length),
    );
    const aloud = path === "direct" ? undefined : { ...rest, channels };
    const leftOverIn: FoundTrack["leftOverIn"] = (part) => leftOver(part, aloud);
    return { ...fitted, unexplained: leftOver(fitted, aloud), leftOverIn, appearances, path };
  });
}

function secondsOf({ start, end }: Appearance): number {
  return end - start;
}

function longest(appearances: readonly Appearance[]): Appearance {
  return appearances.reduce((best, own) => (secondsOf(own) > secondsOf(best) ? own : best));
}

function sumOf(one: Audio, other: Audio): Audio {
  const channels = one.channels.map((samples) => new Float64Array(samples));
  channels.forEach((sum, channel) => addScaled(sum, 1, other.channels[channel]));
  return { sampleRate: one.sampleRate, channels };
}
