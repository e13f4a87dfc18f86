import type { Plane, PlaneSpace } from "@fasst/kernels/operations";
import {
  breathe,
  checkChoice,
  createRandom,
  FasstError,
  type JobOptions,
  type Random,
} from "@fasst/tensor";
import type { Bands } from "@fasst/transforms/planes";
import { findDrums } from "./drums.js";
import { type Judge, judgeBy, type Signs, signsOfShares } from "./evidence.js";
import { measureFluctuation } from "./fluctuation.js";
import { findMelody } from "./melody.js";
import type { Patterns } from "./patterns.js";
import { type PitchTrack, trackPitch } from "./pitch.js";
import { medianOfRepeats } from "./repeats.js";
import { divide } from "./shares.js";
import { readSigns } from "./signs.js";
import { describeSong, type Recording, type Song, trustInCentre } from "./song.js";
import {
  checkDictionaries,
  MUSIC_STEMS,
  type MusicDictionaries,
  type MusicStem,
  type Shares,
} from "./stems.js";

/** The cues that {@link createMusicModel} can do without. */
export const MUSIC_CUES = ["centre", "fluctuation", "glide", "repetition", "patterns"] as const;

/** A partial counts half for the pitch where the sides have 1/this of the centre's power. */
const CENTRALITY = 8;
/** Without its cue, this much of a bin is taken to come again or to be predicted, which favours no stem. */
const USUAL_SHARE = 0.6;

/** What one segment of a song hands to the next. Its contents are no part of the API. */
export type MusicMemory = object;

/** The contents of a {@link MusicMemory}. */
export interface Memory {
  track?: PitchTrack;
  patterns: Patterns;
}

/** What can be told of a song. */
export interface MusicModelOptions extends JobOptions {
  /** Seeds the starts of the patterns. Default: 1. */
  seed?: number;
  /** Spectra to use in place of those that are otherwise learnt from the song. */
  dictionaries?: MusicDictionaries;
  /** Cues that do not hold for this song, such as `glide` for a melody on the piano. */
  without?: readonly (typeof MUSIC_CUES)[number][];
  /** What was learnt from the segment before, with the same options. */
  memory?: MusicMemory;
  /** How many samples at the start that segment also held. Default: 0. */
  overlap?: number;
  /** Called as the work goes on, with the share that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** What can be told of a song, or of one place in it. */
export interface SongSharesOptions extends MusicModelOptions {
  /** The stems that are there. Default: all. */
  stems?: readonly MusicStem[];
  /** Is shown the signs of the last division, in several lots, so that their exponents can be fitted. They do not outlast the call. */
  onSigns?: (signs: Signs, bands: Bands) => void;
}

/** What the cues say of a song. */
export interface Cues {
  song: Song;
  shares: Shares;
  /** Divides the song again, once more is known. */
  judge: Judge;
  track?: PitchTrack;
  /** For the starts that are still to come. */
  random: Random;
}

/** Divides each bin of a song among the stems by all the cues but the patterns and the kick. */
export async function readCues(
  space: PlaneSpace,
  recording: Recording,
  options: SongSharesOptions,
): Promise<Cues> {
  checkOptions(options);
  const { stems = MUSIC_STEMS, without = [], threads, precision, signal, onProgress } = options;
  const random = createRandom(options.seed ?? 1);
  const job = { threads, precision, signal };
  const reach = (fraction: number): Promise<void> => {
    onProgress?.(fraction);
    return breathe(signal);
  };

  const song = describeSong(space, recording, !without.includes("centre"));
  const { magnitude, frameRate } = song;
  const isSung = stems.includes("melody");
  const fluctuation =
    isSung && !without.includes("fluctuation")
      ? measureFluctuation(song)
      : space.constant(0.5, magnitude);
  await reach(0.25);
  const track = isSung ? space.measure(() => followMelody(song, fluctuation, options)) : undefined;
  await reach(0.4);
  const usual = magnitude.times(USUAL_SHARE);
  const { melody, accompaniment } = track
    ? await findMelody(song, track, fluctuation, random, job)
    : { melody: space.constant(0, magnitude), accompaniment: usual };
  await reach(0.7);

  const repetition = !without.includes("repetition");
  const rough = space.keep(() => {
    const rest = magnitude.times(melody.rest());
    return divide(
      song,
      stems,
      melody,
      stems.includes("drums") ? findDrums(song, rest, repetition) : undefined,
    );
  });
  await reach(0.8);
  const judge = judgeBy(song, stems, () => {
    const repeats = repetition ? medianOfRepeats(magnitude, frameRate) : usual;
    const { bass = space.constant(0) } = rough;
    const signs = readSigns(song, { melody, accompaniment, fluctuation, repeats, bass });
    options.onSigns?.(signs, song.bands);
    return signs;
  });
  const shares = space.keep(() => judge(signsOfShares(song, rough)));
  await reach(1);
  return { song, shares, judge, track, random };
}

function checkOptions({ stems, without = [], dictionaries = {} }: SongSharesOptions): void {
  for (const cue of without) checkChoice("A cue in without", cue, MUSIC_CUES);
  for (const stem of stems ?? []) checkChoice("A stem in stems", stem, MUSIC_STEMS);
  if (stems?.length === 0)
    throw new FasstError("stems is empty. Name at least one, or leave it out.");
  checkDictionaries(dictionaries);
}

function followMelody(song: Song, fluctuation: Plane, options: MusicModelOptions): PitchTrack {
  const { without = [], overlap = 0 } = options;
  const sides = song.sideRatio.atMost(1).times(CENTRALITY * trustInCentre(song));
  const weights = fluctuation.over(sides.plus(1));
  const sharedFrames = Math.round((2 * overlap) / song.grid.transform.windowLength);
  const before = (options.memory as Memory | undefined)?.track;
  const earlier = before && {
    ...before,
    pitches: before.pitches.subarray(Math.max(0, before.pitches.length - sharedFrames)),
  };
  return trackPitch(song, { weights, motion: !without.includes("glide"), earlier });
}
