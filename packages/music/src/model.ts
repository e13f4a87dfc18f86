import { estimate } from "@fasst/estimator";
import {
  buildModel,
  type Cue,
  type Evidence,
  type FitOptions,
  type SourceEvidence,
} from "@fasst/evidence";
import { fixedPower } from "@fasst/evidence/cues";
import type { MixtureModel } from "@fasst/schema";
import { createRandom, type Tensor } from "@fasst/tensor";
import { times } from "@fasst/tensor/arrays";
import { type Spectrogram, stft } from "@fasst/transforms";
import { lowBand } from "@fasst/transforms/planes";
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
import { entriesOf, partOf } from "./shares.js";
import { musicWindowLength, type Song } from "./song.js";
import { type MusicStem, type Shares, SONG_STEMS } from "./stems.js";

/** Patterns are fitted to the bins up to about 2.8 kHz. Above them they add nothing to the cues. */
const PATTERN_BINS = 193;
/** How many times as much the patterns count against the other signs, if some are trained. */
const TRAINED_TRUST = 1.5;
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
  /** The song's bins up to about 2.8 kHz. */
  covariance: Spectrogram;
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
  const { cues, ...start } = await startFrom(spectrogram, options);
  return {
    ...start,
    async finish(fitted) {
      const { shares, memory } = await finishShares(cues, fitted, options);
      return { model: buildModel(describeStems(cues.song, shares)), memory };
    },
  };
}

/**
 * A model of a song, from its STFT at {@link musicWindowLength}: {@link startMusicModel}, estimated and
 * finished. It has one spatial and one spectral component for drums, bass, melody and other.
 */
export async function createMusicModel(
  spectrogram: Spectrogram,
  options: MusicModelOptions = {},
): Promise<MusicModel> {
  const { song, shares, memory } = await fitShares(spectrogram, options);
  return { model: buildModel(describeStems(song, shares)), memory };
}

/** Finds the drums, the bass, the melody and the rest of a song. */
export const partsOfSong: Cue<Pick<MusicModelOptions, "dictionaries" | "without">, MusicMemory> = {
  name: "parts of a song",
  cost: 10,
  async listen(audio, options, { memory, overlap }) {
    const spectrogram = stft(audio, musicWindowLength(audio.sampleRate));
    const found = await fitShares(spectrogram, { ...options, memory, overlap });
    const { song, shares, logLikelihood } = found;
    return { evidence: { ...describeStems(song, shares), logLikelihood }, memory: found.memory };
  },
};

/** Each stem's share of the power of each bin of an STFT, best one at {@link musicWindowLength}. */
export async function findSongShares(
  spectrogram: Spectrogram,
  options: SongSharesOptions = {},
): Promise<{
  /** F × N for each of the `stems`. They add up to 1. */
  shares: Partial<Record<MusicStem, Tensor>>;
  /** For the next segment. */
  memory: MusicMemory;
}> {
  const { song, shares, memory } = await fitShares(spectrogram, options);
  const inBins = entriesOf(shares).map(
    ([stem, share]) => [stem, song.bands.spread(share)] as const,
  );
  return { shares: Object.fromEntries(inBins), memory };
}

async function startFrom(
  spectrogram: Spectrogram,
  options: SongSharesOptions,
): Promise<Omit<MusicStart, "finish"> & { cues: Cues }> {
  const { seed = 1, dictionaries = {}, without = [] } = options;
  const random = createRandom(seed);
  const cues = await readCues(spectrogram, options, random);
  const covariance = lowBand(spectrogram, Math.min(cues.song.fineBands, PATTERN_BINS));
  const earlier = (options.memory as Memory | undefined)?.patterns ?? {};
  const knowledge = without.includes("patterns") ? undefined : { dictionaries, earlier };
  const model = createPatternModel(cues.song, covariance, cues.shares, knowledge, random);
  return { cues, covariance, model };
}

async function finishShares(
  { song, shares: cued, judge, track }: Cues,
  fitted: MixtureModel,
  { without = [], threads, precision, signal, onSigns, dictionaries = {} }: SongSharesOptions,
): Promise<{ shares: Shares; memory: Memory }> {
  const { shares, patterns } = await readPatterns(cued, fitted, { threads, precision, signal });
  const isTrained = Object.values(dictionaries).some(Boolean) && !without.includes("patterns");
  const trust = song.hertz.map((_, band) => (isTrained && band < PATTERN_BINS ? TRAINED_TRUST : 1));
  const guide = without.includes("repetition") ? undefined : cued.drums;
  const signs = {
    ...signsOfShares(shares, trust),
    ...(guide && shares.drums && followKick(song, guide, shares.drums)),
  };
  onSigns?.(signs, song.bands);
  return { shares: judge(signs), memory: { track, patterns } };
}

async function fitShares(
  spectrogram: Spectrogram,
  options: SongSharesOptions & FitOptions,
): Promise<{ song: Song; shares: Shares; memory: Memory; logLikelihood: number[] }> {
  const { iterations, noise, seed, threads, precision, signal, onProgress } = options;
  const { cues, covariance, model } = await startFrom(spectrogram, {
    ...options,
    onProgress: (fraction) => onProgress?.(CUES_SHARE * fraction),
  });
  const settings = { iterations, noise, seed, threads, precision, signal };
  const { model: fitted, logLikelihood } = await estimate(covariance, model, settings);
  const finished = await finishShares(cues, fitted, options);
  onProgress?.(1);
  return { song: cues.song, logLikelihood, ...finished };
}

function describeStems(song: Song, shares: Shares): Evidence {
  const { spectrogram, magnitude, bands } = song;
  const power = times(magnitude.data, magnitude.data);
  const planes = SONG_STEMS.map(({ name }) => shares[name] as Tensor);
  const mixings = locateStems(song, planes, spectrogram.bins);
  const sources = SONG_STEMS.map((stem, at): SourceEvidence => {
    const spectrum = fixedPower(bands.spread(partOf(power, planes[at])));
    const place = { mixing: "convolutive", adapt: "free", value: mixings[at] } as const;
    return { ...stem, parts: [{ place, spectrum }] };
  });
  const estimation = { iterations: 3, noise: "none", matchScale: false } as const;
  return { covariance: spectrogram, sources, fitting: { estimation } };
}
