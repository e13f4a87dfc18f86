import { addScaled, range, sumOf } from "@fasst/tensor/arrays";
import type { Grid, Spectrogram } from "@fasst/transforms";
import { lowBand } from "@fasst/transforms/planes";

// The noise is the power that this share of a frequency's frames stays under.
const NOISE_QUANTILE = 0.15;
const LEAST_NOISE = 1e-4;
const SALIENT_RATIO = 10;
/** A recording ends where its frequencies stay under this share of their mean power, but not below so many hertz. */
const BANDWIDTH = { share: 1e-6, leastHertz: 2000 };

/** The power of the steady noise at each frequency of an F × N plane. */
export function noiseFloor(power: Float64Array, frames: number): number[] {
  const heard = new Float64Array(frames);
  return range(power.length / frames).map((bin) => {
    const row = power.subarray(bin * frames, (bin + 1) * frames);
    const count = copyPositive(heard, row);
    if (count === 0) return 0;
    const quantile = select(heard, count, Math.floor(NOISE_QUANTILE * count));
    return Math.max(quantile, (LEAST_NOISE * sumOf(row)) / count);
  });
}

/** Copies the values above 0 to the start of `out`, and counts them. */
function copyPositive(out: Float64Array, values: Float64Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] > 0) out[count++] = values[at];
  return count;
}

/** Of the first `count` values, the one that sorting would put at `place`. It reorders them (Hoare, 1961). */
function select(values: Float64Array, count: number, place: number): number {
  for (let first = 0, last = count - 1; first < last;) {
    const pivot = values[place];
    let low = first,
      high = last;
    while (low <= high) {
      while (values[low] < pivot) low++;
      while (values[high] > pivot) high--;
      if (low > high) break;
      const swapped = values[low];
      values[low++] = values[high];
      values[high--] = swapped;
    }
    if (high < place) first = low;
    if (low > place) last = high;
  }
  return values[place];
}

/** values / (powers + faint), and 0 in silence. */
export function quotients(values: Float64Array, powers: Float64Array, faint: number): Float64Array {
  const out = new Float64Array(values.length);
  for (let at = 0; at < out.length; at++) out[at] = values[at] / (powers[at] + faint) || 0;
  return out;
}

/** An F × N plane whose rows add up to 1, or are 0. */
export function sharesOfRows(plane: Float64Array, frames: number): Float64Array {
  const shares = new Float64Array(plane.length);
  for (let first = 0; first < plane.length; first += frames) {
    const row = plane.subarray(first, first + frames);
    const sum = sumOf(row);
    if (sum > 1e-300) addScaled(shares.subarray(first, first + frames), 1 / sum, row);
  }
  return shares;
}

/** The mean of the upper half of the rows of an F × N plane. */
export function meanOfTopOctave(plane: Float64Array, frames: number): Float64Array {
  const [bins, mean] = [plane.length / frames, new Float64Array(frames)];
  for (let bin = bins >> 1; bin < bins; bin++)
    addScaled(mean, 1 / (bins - (bins >> 1)), plane.subarray(bin * frames, (bin + 1) * frames));
  return mean;
}

/** The distance from one bin to the next, in Hz. */
export function binHertz({ transform, sampleRate }: Grid): number {
  return sampleRate / transform.windowLength;
}

/** The frequency up to which a recording has sound, by the mean power of each bin, or `mostHertz`. */
export function bandwidthOf(grid: Grid, means: ArrayLike<number>, mostHertz: number): number {
  const faint = (BANDWIDTH.share * sumOf(means)) / means.length;
  const bins = 1 + Array.from(means).findLastIndex((mean) => mean > faint);
  return Math.min(mostHertz, Math.max(BANDWIDTH.leastHertz, bins * binHertz(grid)));
}

/** How clearly a power stands above the steady noise, from 0 to 1. */
export function salienceOf(power: number, noise: number): number {
  return power / (power + SALIENT_RATIO * noise) || 0;
}

/** How surely a bin holds only the steady noise: (1 − salience)⁸. */
export function calmOf(salience: number): number {
  const square = (1 - salience) * (1 - salience);
  return square * square * (square * square);
}

/** An F × N plane with each frame multiplied by its gain. */
export function timesFrames(plane: Float64Array, gains: Float64Array): Float64Array {
  const out = new Float64Array(plane.length);
  for (let row = 0; row < plane.length; row += gains.length)
    for (let n = 0; n < gains.length; n++) out[row + n] = plane[row + n] * gains[n];
  return out;
}

/** The bins of a spectrogram up to about `hertz`: a power of two and one, so that it has an inverse. */
export function bandUpTo(spectrogram: Spectrogram, hertz: number): Spectrogram {
  const wanted = 2 ** Math.max(1, Math.round(Math.log2(hertz / binHertz(spectrogram))));
  return lowBand(spectrogram, Math.min(spectrogram.bins, wanted + 1));
}
