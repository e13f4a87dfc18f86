import type { Plane, PlaneSpace } from "@fasst/kernels/operations";
import type { Audio, Tensor } from "@fasst/tensor";
import {
  above,
  columnOf,
  columnSums,
  dot,
  fromColumns,
  nearestPowerOfTwo,
  peakOf,
  range,
  type Samples,
  sumOf,
} from "@fasst/tensor/arrays";
import { type Grid, gridOf, type Spectrogram, windowLengthFor } from "@fasst/transforms";
import { Bands } from "@fasst/transforms/planes";
import { inPhase, type Spectra, sum, toSpectra } from "./formulas.js";
import { indexOfHighest } from "./peaks.js";

const WINDOW_MS = 68;
/** Bins that stay apart: those up to about 3.7 kHz, where partials can be told from each other. */
const FINE_BINS = 257;
/** The top of the band in which kick and bass are looked at as waveforms. */
const LOWS_HZ = 700;
/** Above the fine bins, the width of a band over its frequency. */
const BAND_WIDTH = 0.04;
/** Keeps ratios defined in silent bands and frames. */
const FLOOR_OVER_MEAN_POWER = 1e-12;
/** The most central tenth of the energy counts as the centre. */
const CENTRAL_SHARE = 0.1;
const HISTOGRAM_STEPS = 1000;
/** The sides have been blurred over frames, so every third tells the centre well enough. */
const HISTOGRAM_STRIDE = 3;
/** The range of most voices and chords. */
const MIDDLE_HZ = [200, 2900];
const LEAST_WIDTH = 0.01;
const HOLLOW_WIDTH = 0.4;

/** A song as samples, or as their STFT. */
export type Recording = Audio | Spectrogram;

/** What the cues look at: a song in B bands and N frames, whatever its rate, channels and level. */
export interface Song {
  /** Holds its planes. */
  space: PlaneSpace;
  /** The sizes of its STFT. */
  grid: Grid;
  /** The magnitude that a 1 stands for. */
  unit: number;
  /** Each channel's bins up to about 3.7 kHz, with silence for those that the song lacks. */
  fine: Spectra[];
  /** The same up to about 700 Hz, mixed down to one channel. */
  lows: Spectra;
  /** B × N: Re(Xᵢ·Xⱼ*) per bin, for each channel i and each j up to it. */
  products: Plane[][];
  /** Its frequency axis. */
  bands: Bands;
  /** How many of the first bands are single bins. */
  fineBands: number;
  /** The middle of each band. */
  hertz: Float64Array;
  /** The width of a bin. */
  hertzPerBin: number;
  /** Frames in a second. */
  frameRate: number;
  /** B × N: the power of all channels, per bin. Never zero. */
  power: Plane;
  /** Its root. */
  magnitude: Plane;
  /** B × N: the power at the sides over that in the centre. Zero in mono. */
  sideRatio: Plane;
  /** B × N: the same as a share of the power, from 0 to 1. */
  sideShare: Plane;
  /** The mean of that share in the middle range. Never zero. */
  width: number;
}

/**
 * The window that {@link createMusicModel} is made for, of about 68 ms: long enough to part the
 * partials of a bass, short enough to follow a voice.
 */
export function musicWindowLength(sampleRate: number): number {
  const ideal = (WINDOW_MS * sampleRate) / 1000;
  const miss = (length: number): number => Math.abs(Math.log(length / ideal));
  const [plain, tripled] = [1, 3].map(
    (times) => times * windowLengthFor(WINDOW_MS / times, sampleRate),
  );
  return miss(tripled) < miss(plain) ? tripled : plain;
}

/** Gathers a recording's bins into bands. With `stereo` off, everything counts as central. */
export function describeSong(space: PlaneSpace, recording: Recording, stereo: boolean): Song {
  const { grid, unit, channels } = openRecording(space, recording);
  const fineBands = Math.min(grid.bins, FINE_BINS);
  const bands = new Bands(grid, fineBands, BAND_WIDTH);
  const { edges, count, spacing: hertzPerBin } = bands;
  const hertz = Float64Array.from(
    edges.slice(1),
    (end, band) => (hertzPerBin * (edges[band] + end - 1)) / 2,
  );

  const indices = range(grid.channels);
  const pairs = indices.flatMap((one) => range(one + 1).map((other) => [one, other]));
  let level = 1;
  const planes = space.keep(() => {
    const spectra = channels();
    const widths = space.column(edges.slice(1).map((end, band) => end - edges[band]));
    const pooled = pairs.map(([one, other]) =>
      space.keep(() => inPhase(spectra[one], spectra[other]).pooled(edges).over(widths)),
    );
    // A power of two changes no digit, so samples and their STFT give the very same planes.
    const energy = sum(pooled.filter((_, at) => pairs[at][0] === pairs[at][1])).total();
    level = nearestPowerOfTwo(Math.sqrt(energy / (count * grid.frames)));
    return [
      ...pooled.map((product) => product.times(1 / (level * level))),
      ...spectra.flat().map((part) => part.withRows(FINE_BINS).times(1 / level)),
    ];
  });
  const products = indices.map((one) => planes.splice(0, one + 1));
  const fine = indices.map(() => planes.splice(0, 2));

  const heard = sum(indices.map((one) => products[one][one]));
  const floor = FLOOR_OVER_MEAN_POWER * (heard.total() / (count * grid.frames) || 1);
  const found = space.keep(() => {
    const power = heard.plus(floor);
    const sideShare =
      stereo && grid.channels > 1 ? compareSides(products, heard) : space.constant(0, power);
    const sideRatio = sideShare.over(sideShare.rest().plus(1 / HISTOGRAM_STEPS));
    return { power, magnitude: power.root(), sideShare, sideRatio };
  });
  const [sizes, sides] = [found.magnitude, found.sideShare].map((own) => middleOf({ hertz }, own));
  return {
    ...{
      space,
      grid,
      unit: unit * level,
      fine,
      products,
      bands,
      fineBands,
      hertz,
      hertzPerBin,
      ...found,
    },
    lows: space.keep(() => mixDownLows(fine, hertzPerBin)),
    frameRate: 2 * hertzPerBin,
    width: LEAST_WIDTH + sizes.times(sides).total() / (sizes.total() || 1),
  };
}

/** The sizes of a recording, and a way to its spectra in a `unit` that single precision can hold them in. */
function openRecording(
  space: PlaneSpace,
  recording: Recording,
): { grid: Grid; unit: number; channels: () => Spectra[] } {
  if ("planes" in recording) {
    const { planes, layout: _layout, ...grid } = recording;
    const shape = [grid.bins, grid.frames];
    const energy = sumOf(planes.map((plane) => dot(plane, plane)));
    const unit = nearestPowerOfTwo(Math.sqrt(energy / planes[0].length));
    const load = (data: Float64Array): Plane => space.load({ shape, data }, 1 / unit);
    const channels = (): Spectra[] =>
      range(grid.channels).map((one) => planes.slice(2 * one, 2 * one + 2).map(load));
    return { grid, unit, channels };
  }
  const windowLength = musicWindowLength(recording.sampleRate);
  const grid = gridOf(recording, { type: "stft", windowLength });
  const unit = nearestPowerOfTwo(peakOf(recording));
  const channels = (): Spectra[] =>
    recording.channels.map((samples) => toSpectra(space, samples, windowLength, 1 / unit));
  return { grid, unit, channels };
}

/** A plane with a value for each band, or for each of the first `count`. */
export function perBand(
  { space, hertz }: Song,
  valueAt: (hertz: number) => number,
  count = hertz.length,
): Plane {
  return space.column(hertz.subarray(0, count).map(valueAt));
}

/** The rows of a B × N plane that lie in the middle range. */
export function middleOf({ hertz }: Pick<Song, "hertz">, plane: Plane): Plane {
  const [first, end] = MIDDLE_HZ.map((edge) => hertz.filter((f) => f < edge).length);
  return plane.slice(first, end);
}

/**
 * How far sound at the sides speaks against the melody, from 0 to 1. In a song that has hardly any
 * centre, the voice is doubled, far away or off to a side as well.
 */
export function trustInCentre({ width }: Song): number {
  return 1 - above(width, HOLLOW_WIDTH, 4);
}

// Each channel counts as far as it goes with the loudest, so that an inverted one does not cancel it.
function mixDownLows(fine: Spectra[], hertzPerBin: number): Spectra {
  const octaves = Math.round(Math.log2(LOWS_HZ / hertzPerBin / 12));
  const top = 12 * 2 ** Math.max(0, Math.min(4, octaves));
  const lows = fine.map((spectra) => spectra.map((part) => part.slice(0, top + 1)));
  const energies = lows.map((spectra) => inPhase(spectra, spectra).total());
  const most = Math.max(...energies);
  const loudest = lows[energies.indexOf(most)];
  const gains = lows.map((spectra) => inPhase(spectra, loudest).total() / (most || 1));
  return [0, 1].map((part) => sum(lows.map((spectra, at) => spectra[part].times(gains[at]))));
}

// Measured from the song's own centre, so that unequal, dead or inverted channels do no harm.
// Every common layout begins with front left and front right.
function compareSides([[left], [both, right]]: Plane[][], heard: Plane): Plane {
  const power = heard.blur(0.7, 1);
  const side = left.plus(right).times(0.5).minus(both).atLeast(0);
  const shares = side.blur(0.7, 1).shareOf(power).keep();
  const histogram = new Float64Array(HISTOGRAM_STEPS + 1);
  const powers = power.entries();
  shares.entries().forEach((row, band) => addToHistogram(histogram, row, powers[band]));
  return shares.minus(centreOf(histogram)).atLeast(0);
}

function addToHistogram(histogram: Float64Array, shares: Samples, powers: Samples): void {
  for (let at = 0; at < shares.length; at += HISTOGRAM_STRIDE)
    histogram[(shares[at] * HISTOGRAM_STEPS + 0.5) | 0] += powers[at];
}

function centreOf(histogram: Float64Array): number {
  let left = CENTRAL_SHARE * sumOf(histogram);
  return histogram.findIndex((energy) => (left -= energy) <= 0) / HISTOGRAM_STEPS;
}

/** B × `count`: the loudest frame of each of `count` equal stretches. Patterns learn fast from such a start. */
export function sampleFrames(plane: Tensor, count: number): Tensor {
  const frames = plane.shape[1];
  const levels = columnSums(plane);
  const chosen = range(count).map((index) => {
    const first = Math.floor((index * frames) / count);
    const stretch = levels.subarray(first, Math.ceil(((index + 1) * frames) / count));
    return columnOf(plane, first + indexOfHighest(stretch, -1));
  });
  return fromColumns(chosen);
}
