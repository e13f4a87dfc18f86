import { estimate } from "@fasst/estimator";
import {
  buildModel,
  type Cue,
  type Evidence,
  type FitOptions,
  type SourceEvidence,
} from "@fasst/evidence";
import { fixedPower } from "@fasst/evidence/cues";
import { type Plane, withPlanes } from "@fasst/kernels/operations";
import type { MixtureModel } from "@fasst/schema";
import type { Tensor } from "@fasst/tensor";
import type { Covariance, Spectrogram } from "@fasst/transforms";
import { type Bands, deferredStft, lowGrid } from "@fasst/transforms/planes";
import { signsOfShares } from "./evidence.js";
import { followKick } from "./kick.js";
import { createPatternModel, readPatterns } from "./patterns.js";
import { locateStems } from "./position.js";
import {
  type Cues,
  type Memory,
  type MusicMemory,
  type MusicModelOptions,
  readCues,
  type SongSharesOptions,
} from "./read-cues.js";
import { partOf, sharesOf, stemsOf } from "./shares.js";
import type { Recording, Song } from "./song.js";
import { type MusicStem, type Shares, SONG_STEMS } from "./stems.js";

/** Patterns are fitted to the bins up to about 2.8 kHz. Above them they add nothing to the cues. */
const PATTERN_BINS = 193;
/** How many times as much the patterns count against the other signs, if some are trained. */
const TRAINED_TRUST = 1.5;
/** The filter's noise against the mean power of a band, as a fit would leave it. */
const NOISE_SHARE = 1e-4;
/** The share of the time that goes into the cues. */
const CUES_SHARE = 0.7;

/** A model of a song that is ready for the separator. */
export interface MusicModel {
  /** One spatial and one spectral component for each stem, at the song's scale. */
  model: MixtureModel;
  /** For the next segment. */
  memory: MusicMemory;
}

/** A song whose cues have been read, and whose patterns are still to be fitted. */
export interface MusicStart {
  /** The power of the song's bins up to about 2.8 kHz, as one channel. */
  covariance: Covariance;
  /** A model of their magnitudes, in which each stem has patterns and is pulled towards its cues. */
  model: MixtureModel;
  /** Makes the model of the whole song from the fitted `model`, the cues and the kick's waveform. */
  finish: (fitted: MixtureModel) => Promise<MusicModel>;
}

/** Reads the cues of a song from its STFT at {@link musicWindowLength}, and builds a model to estimate. */
export async function startMusicModel(
  spectrogram: Spectrogram,
  options: MusicModelOptions = {},
): Promise<MusicStart> {
  const start = await withPlanes(options, async (space) =>
    startPatternModel(await readCues(space, spectrogram, options), options),
  );
  return {
    ...start,
    // Nothing may stay on the heap for a call that need not come, so the cues are read again.
    finish: (fitted) =>
      withPlanes(options, async (space) => {
        const cues = await readCues(space, spectrogram, { ...options, onProgress: undefined });
        const { shares, memory } = finishShares(cues, fitted, options);
        return { model: buildModel(describeStems(cues.song, shares, spectrogram)), memory };
      }),
  };
}

/**
 * A model of a song, from its STFT at {@link musicWindowLength}: {@link startMusicModel}, estimated and
 * finished. It has one spatial and one spectral component for drums, bass, melody and other.
 */
export function createMusicModel(
  spectrogram: Spectrogram,
  options: MusicModelOptions = {},
): Promise<MusicModel> {
  return withShares(spectrogram, options, ({ song, shares, memory }) => ({
    model: buildModel(describeStems(song, shares, spectrogram)),
    memory,
  }));
}

/** Finds the drums, the bass, the melody and the rest of a song. */
export const partsOfSong: Cue<Pick<MusicModelOptions, "dictionaries" | "without">, MusicMemory> = {
  name: "parts of a song",
  cost: 10,
  listen: (audio, options, { memory, overlap }) =>
    withShares(
      audio,
      { ...options, memory, overlap },
      ({ song, shares, logLikelihood, ...found }) => {
        const evidence = describeStems(
          song,
          shares,
          deferredStft(audio, song.grid.transform.windowLength),
        );
        return { evidence: { ...evidence, logLikelihood }, memory: found.memory };
      },
    ),
};

/** Each stem's share of the power of each band of an STFT, best one at {@link musicWindowLength}. */
export function findSongShares(
  spectrogram: Spectrogram,
  options: SongSharesOptions = {},
): Promise<{
  /** B × N for each of the `stems`. They add up to 1. */
  shares: Partial<Record<MusicStem, Tensor>>;
  /** The bins of each of the B rows. */
  bands: Bands;
  /** For the next segment. */
  memory: MusicMemory;
}> {
  return withShares(spectrogram, options, ({ song: { space, bands }, shares, memory }) => ({
    shares: sharesOf(stemsOf(shares), space.read(Object.values(shares))),
    ...{ bands, memory },
  }));
}

function startPatternModel(
  { song, shares, random }: Cues,
  { dictionaries = {}, without = [], memory }: SongSharesOptions,
): Omit<MusicStart, "finish"> {
  const { grid, power, fineBands, unit } = song;
  const bins = Math.min(fineBands, PATTERN_BINS);
  // The cues have heard where the stems sit, and the patterns gain nothing from the channels.
  const covariance: Covariance = {
    ...lowGrid(grid, bins),
    ...{ channels: 1, layout: "hermitian", planes: [power.slice(0, bins).read(unit * unit).data] },
  };
  const earlier = (memory as Memory | undefined)?.patterns ?? {};
  const knowledge = without.includes("patterns") ? undefined : { dictionaries, earlier };
  return { covariance, model: createPatternModel(song, covariance, shares, knowledge, random) };
}

function finishShares(
  { song, shares: cued, judge, track }: Cues,
  fitted: MixtureModel,
  { without = [], onSigns, dictionaries = {} }: SongSharesOptions,
): { shares: Shares; memory: Memory } {
  const { space, hertz } = song;
  const { shares, patterns } = readPatterns(song, cued, fitted);
  const isTrained = Object.values(dictionaries).some(Boolean) && !without.includes("patterns");
  const trust = isTrained
    ? space.column(hertz.map((_, band) => (band < PATTERN_BINS ? TRAINED_TRUST : 1)))
    : undefined;
  const guide = without.includes("repetition") ? undefined : cued.drums;
  const signs = {
    ...signsOfShares(song, shares, trust),
    ...(guide && shares.drums && followKick(song, guide, shares.drums)),
  };
  onSigns?.(signs, song.bands);
  return { shares: space.keep(() => judge(signs)), memory: { track, patterns } };
}

/** The last division of a song. Its planes are valid only while it is being used. */
interface Division {
  song: Song;
  shares: Shares;
  memory: Memory;
  logLikelihood: number[];
}

function withShares<Result>(
  recording: Recording,
  options: SongSharesOptions & FitOptions,
  use: (division: Division) => Result,
): Promise<Result> {
  const { iterations, noise, seed, threads, precision, signal, onProgress } = options;
  return withPlanes(options, async (space) => {
    const cues = await readCues(space, recording, {
      ...options,
      onProgress: (fraction) => onProgress?.(CUES_SHARE * fraction),
    });
    const { covariance, model } = startPatternModel(cues, options);
    const settings = { iterations, noise, seed, threads, precision, signal };
    const { model: fitted, logLikelihood } = await estimate(covariance, model, settings);
    const finished = finishShares(cues, fitted, options);
    onProgress?.(1);
    return use({ song: cues.song, logLikelihood, ...finished });
  });
}

function describeStems(song: Song, shares: Shares, covariance: Spectrogram): Evidence {
  const { space, power, unit, bands } = song;
  const planes = SONG_STEMS.map(({ name }) => shares[name] as Plane);
  const mixings = locateStems(song, planes);
  const powers = space.read(
    planes.map((share) => partOf(power, share)),
    unit * unit,
  );
  const sources = SONG_STEMS.map((stem, at): SourceEvidence => {
    const spectrum = fixedPower(bands.spread(powers[at]));
    const place = { mixing: "convolutive", adapt: "free", value: mixings[at] } as const;
    return { ...stem, parts: [{ place, spectrum }] };
  });
  const estimation = { iterations: 3, noise: "none", matchScale: false } as const;
  const gain = (NOISE_SHARE * unit * unit) / (covariance.channels * covariance.frames);
  const sums = {
    shape: [bands.count, 1],
    data: space.rowSums([power])[0].map((sum) => gain * sum),
  };
  const noisePsd = { shape: [bands.bins], data: bands.spread(sums).data };
  return { covariance, sources, fitting: { estimation, noisePsd } };
}
