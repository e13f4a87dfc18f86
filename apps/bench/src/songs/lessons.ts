// What a song with known stems can teach about the signs of `music`.
import { musicWindowLength } from "@fasst/music";
import { EXPONENTS, findSongShares, MUSIC_STEMS, type MusicStem } from "@fasst/music/cues";
import type { Audio, Random } from "@fasst/tensor";
import { addScaled, dot, range, rowOf, sumOf } from "@fasst/tensor/arrays";
import { type Spectrogram, stft } from "@fasst/transforms";
import type { Bands } from "@fasst/transforms/planes";
import { mix } from "../quality/scenes.js";

/** The names of the signs, in the order of a lesson's. */
export const SIGNS = Object.keys(EXPONENTS);
const BINS = 1500;
/** Bins are drawn in proportion to this power of their energy. */
const PREFERENCE = 0.7;
/** A stem with less than this share of the energy is not scored. */
const QUIETEST = 0.01;

/** A song as it is to be heard. */
export interface Example {
  /** The true stems. The recipe is told of those that have a key, even if it holds no audio. */
  stems: Partial<Record<MusicStem, Audio | undefined>>;
  /** What is heard. Default: the sum of the stems. */
  mixture?: Audio;
}

/** A sample of the bins of a song. Energies are shares of the mixture's. */
export interface Lesson {
  /** For each sign, its logarithm in each bin. */
  signs: Float64Array[];
  /** The energy that each bin stands for. */
  weights: Float64Array;
  stems: {
    /** Its index in `MUSIC_STEMS`. */
    index: number;
    /** The share of each bin that comes nearest to it. */
    best: Float64Array;
    energy: number;
    /** The error that even those shares leave. */
    floor: number;
    isScored: boolean;
  }[];
}

/** Reads the signs of a song as the recipe does, and keeps them for some of its bins. */
export async function learnFrom({ stems, mixture }: Example, random: Random): Promise<Lesson> {
  const heard = mixture ?? mix(Object.values(stems).filter((stem) => stem !== undefined));
  const windowLength = musicWindowLength(heard.sampleRate);
  const spectrogram = stft(heard, windowLength);
  const names = MUSIC_STEMS.filter((stem) => stem in stems);
  const seen: Partial<Record<string, Float64Array>> = {};
  const { bands } = await findSongShares(spectrogram, {
    ...{ stems: names, threads: 1, precision: "single" },
    onSigns(signs, { count }) {
      const size = { rows: count, columns: spectrogram.frames };
      for (const [name, sign] of Object.entries(signs))
        seen[name] = sign.plus(sign.space.constant(0, size)).read().data;
    },
  });

  const energies = productsOf(spectrogram, spectrogram, bands);
  const total = sumOf(energies);
  const { bins, weights } = drawBins(energies, random);
  const drawn = (plane?: Float64Array): Float64Array =>
    Float64Array.from(bins, (at) => plane?.[at] ?? 0);
  return {
    signs: SIGNS.map((name) => drawn(seen[name])),
    weights: weights.map((weight) => weight / total),
    stems: names.map((name) => {
      const own = stems[name] && stft(stems[name], windowLength);
      const products = own ? productsOf(own, spectrogram, bands) : energies.map(() => 0);
      const best = products.map((product, at) => product / (energies[at] || 1));
      const energy = sumOf(own?.planes.map((plane) => dot(plane, plane)) ?? []) / total;
      const floor = Math.max(0, energy - dot(best, products) / total);
      const index = MUSIC_STEMS.indexOf(name);
      return { index, best: drawn(best), energy, floor, isScored: energy >= QUIETEST };
    }),
  };
}

/** Re(one·other*), summed over the channels and over the bins of each band. */
function productsOf(one: Spectrogram, other: Spectrogram, bands: Bands): Float64Array {
  const data = new Float64Array(one.bins * one.frames);
  one.planes.forEach((plane, part) => {
    const factors = other.planes[part];
    for (let at = 0; at < data.length; at++) data[at] += plane[at] * factors[at];
  });
  const means = bands.pool({ shape: [one.bins, one.frames], data });
  for (const band of range(bands.count)) {
    const row = rowOf(means, band);
    addScaled(row, bands.edges[band + 1] - bands.edges[band] - 1, row);
  }
  return means.data;
}

/** Bins at even steps through the summed chances, and the energy that each stands for. */
function drawBins(
  energies: Float64Array,
  random: Random,
): { bins: number[]; weights: Float64Array } {
  const chances = energies.map((energy) => energy ** PREFERENCE);
  const step = sumOf(chances) / BINS;
  const bins: number[] = [];
  let ahead = random.uniform() * step;
  chances.forEach((chance, at) => {
    for (ahead -= chance; ahead < 0; ahead += step) bins.push(at);
  });
  return { bins, weights: Float64Array.from(bins, (at) => (step * energies[at]) / chances[at]) };
}
