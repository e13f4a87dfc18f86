import { type Audio, FasstError, type JobOptions, LIMITS } from "@fasst/tensor";
import { alignTracks, type Placement, statedStarts } from "./align.js";
import { type Sketch, sketchOf, sketchRateFor } from "./sketch.js";
import type { PlacedTrack, Take, TrackSource } from "./take.js";
import { type Channels, type Mapping, Reel, Tape } from "./tape.js";

const BLOCK_LENGTH = 2 ** 15;

/** How to join tracks. */
export interface JoinOptions extends Pick<JobOptions, "signal"> {
  /** Whether to check and correct the tracks' starts and clocks by their sound. Default: true. */
  align?: boolean;
  /** Called as the tracks are read, with the share that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Told of each track whose place could only be guessed. */
  onWarning?: (message: string) => void;
}

/**
 * Reads the files of a take as the channels of one recording. They may differ in rate, length and time
 * reference. Those of separate recorders, which start apart and drift, are aligned by the sounds that
 * they share, or else refused.
 */
export async function joinTracks(
  sources: readonly TrackSource[],
  { align = true, signal, onProgress, onWarning }: JoinOptions = {},
): Promise<Take> {
  const channelNames = sources.flatMap(({ name, channelCount }) =>
    Array<string>(channelCount).fill(name),
  );
  if (channelNames.length === 0 || channelNames.length > LIMITS.channels) {
    throw new FasstError(
      `The tracks have ${channelNames.length} channels in all. Give from 1 to ${LIMITS.channels}.`,
    );
  }
  const total = sources.reduce((sum, { expectedLength }) => sum + expectedLength, 0);
  let done = 0;
  const onSamples = (count: number): void => onProgress?.(Math.min(1, (done += count) / total));
  const isAligned = align && sources.length > 1;
  const rate = isAligned ? sketchRateFor(sources) : undefined;
  const sketches: Sketch[] = [];
  for (const source of sources) sketches.push(await sketchOf(source, rate, onSamples, signal));

  const placements = isAligned
    ? await alignTracks(sources, sketches, signal)
    : statedStarts(sources).map((start) => ({ start, speed: 1 }));
  if (isAligned) checkPlacements(sources, sketches, placements, onWarning);

  const sampleRate = Math.max(...sources.map((source) => source.sampleRate));
  const earliest = Math.min(...placements.map(({ start }) => start));
  let channel = 0;
  const tracks = sources.map((source, index) => ({
    source,
    channels: Array.from({ length: source.channelCount }, () => channel++),
    length: sketches[index].length,
    start: Math.round((placements[index].start - earliest) * sampleRate) / sampleRate,
    drift: placements[index].speed - 1,
    isSilent: sketches[index].isSilent,
  }));
  return takeOf(tracks, sampleRate, channelNames);
}

// Apart from `joinTracks`, whose closures would keep the sketches in memory.
function takeOf(tracks: PlacedTrack[], sampleRate: number, channelNames: string[]): Take {
  const ends = tracks.map((track) => {
    const { first, step } = mappingOf(track, sampleRate);
    return Math.round((track.length - first) / step);
  });
  const expectedLength = Math.max(...ends);
  return {
    sampleRate,
    expectedLength,
    channelCount: channelNames.length,
    channelNames,
    tracks,
    notes: tracks.flatMap((track) => describe(track, tracks) ?? []),
    async *blocks() {
      const reels = new Reels(tracks, sampleRate);
      try {
        yield* reels.blocks(0, expectedLength, tracks);
      } finally {
        await reels.close();
      }
    },
  };
}

/** Where the samples of a take lie in one of its tracks. */
export function mappingOf({ source, start, drift }: PlacedTrack, sampleRate: number): Mapping {
  const step = (source.sampleRate / sampleRate) * (1 + drift);
  return { first: -Math.round(start * sampleRate) * step, step };
}

/** A track, on the clock of its take. */
export function reelOf(track: PlacedTrack, sampleRate: number): Reel {
  const { source } = track;
  return new Reel(source.blocks(), new Tape(source.channelCount, mappingOf(track, sampleRate)));
}

/** The tracks of a take, read side by side from the start on. */
export class Reels {
  /** How many samples have been read. */
  position = 0;
  readonly #sampleRate: number;
  readonly #reels: Map<PlacedTrack, Reel>;

  constructor(tracks: readonly PlacedTrack[], sampleRate: number) {
    this.#sampleRate = sampleRate;
    this.#reels = new Map(tracks.map((track) => [track, reelOf(track, sampleRate)]));
  }

  /** The channels of `tracks` from one sample to another. It cannot go back. */
  async *blocks(from: number, to: number, tracks: readonly PlacedTrack[]): AsyncGenerator<Audio> {
    while (this.position < to) {
      const isWanted = this.position >= from;
      const count = Math.min(BLOCK_LENGTH, (isWanted ? to : from) - this.position);
      this.position += count;
      const channels: Channels[number][] = [];
      for (const [track, reel] of this.#reels) {
        const part = await reel.take(count);
        if (tracks.includes(track)) channels.push(...part);
      }
      if (!isWanted) continue;
      const isMixed = channels.some((samples) => samples.constructor !== channels[0].constructor);
      const alike = isMixed ? channels.map((samples) => new Float64Array(samples)) : channels;
      yield { sampleRate: this.#sampleRate, channels: alike };
    }
  }

  /** Releases the decoders. */
  async close(): Promise<void> {
    for (const reel of this.#reels.values()) await reel.close();
  }
}

/** Throws if the tracks seem to be of different takes, and warns of those that may be. */
function checkPlacements(
  sources: readonly TrackSource[],
  sketches: readonly Sketch[],
  placements: readonly Placement[],
  onWarning: JoinOptions["onWarning"],
): void {
  const live = [...sources.keys()].filter((track) => sketches[track].isLive);
  const secondsOf = (track: number): number => sketches[track].length / sources[track].sampleRate;
  const strays = live.filter(
    (track) =>
      !placements[track].isHeard &&
      !live.some((other) => other !== track && secondsOf(other) === secondsOf(track)),
  );
  if (live.length < 2) return;
  if (strays.length === live.length) {
    const names = strays.map(
      (track) => `${sources[track].name} (${secondsOf(track).toFixed(2)} s)`,
    );
    throw new FasstError(
      `The tracks cannot be aligned: ${names.join(", ")} differ in length and have no sound in ` +
        "common. Are they of one take? If they are in step already, turn the alignment off.",
    );
  }
  for (const track of strays) {
    onWarning?.(
      `${sources[track].name} has no sound in common with the other tracks, so its timing ` +
        "cannot be checked. Is it of this take?",
    );
  }
}

function describe(track: PlacedTrack, tracks: readonly PlacedTrack[]): string | undefined {
  const steady = tracks.filter(({ drift }) => drift === 0);
  const reference = steady.reduce((a, b) => (b.start < a.start ? b : a));
  const late = track.start - reference.start;
  const facts = [
    late !== 0 && `starts ${Math.abs(late).toFixed(3)} s ${late < 0 ? "earlier" : "later"}`,
    track.drift !== 0 &&
      `runs ${Math.abs(1e6 * track.drift).toFixed(1)} ppm ${track.drift < 0 ? "slower" : "faster"}`,
  ].filter(Boolean);
  if (facts.length === 0) return undefined;
  return `${track.source.name} ${facts.join(" and ")} than ${reference.source.name}.`;
}
