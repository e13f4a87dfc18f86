import {
  type Audio,
  checkAudio,
  createTensor,
  FasstError,
  symmetricEigenvectors,
  type Tensor,
} from "@fasst/tensor";
import { addScaled, dot, rowOf, sumOf } from "@fasst/tensor/arrays";
import { type Spectrogram, stft, windowLengthFor } from "@fasst/transforms";
import { lowStft } from "@fasst/transforms/planes";

/** The 2 × 2 covariances of a pair of signals over zones of 3 × 3 bins, one plane for each entry. */
export interface Zones {
  readonly left: Float64Array;
  readonly right: Float64Array;
  readonly real: Float64Array;
  readonly imag: Float64Array;
  /** The power added to each channel, so that a zone near silence never looks pure. */
  readonly floor: number;
  /** How many zones each frequency has. */
  readonly frames: number;
  /** The frames of the STFT from one zone to the next. */
  readonly step: number;
  readonly binHertz: number;
}

const WINDOW_MS = 64;
/** Little sounds only above this, and codecs blur its direction. */
const HIGHEST_HERTZ = 12_000;
// The offsets of several sources add up to what looks like one more.
export const LOWEST_BIN = 2;
/** The bins, and the frames, of a zone. */
const SIDE = 3;
/** Zones overlap in time only as far as it takes to have this many at each frequency. */
const ENOUGH_ZONES = 200;
const SAME_TURN = 0.02;
const FLOOR = 1e-7;

/** Throws unless `audio` is sound and has channels to compare. */
export function checkMultichannel(audio: Audio): void {
  checkAudio(audio);
  if (audio.channels.length >= 2) return;
  throw new FasstError(
    "The recording has one channel, so its sources have no direction. Give at least two.",
  );
}

/** The gains of two signals that hold most of `audio`: its channels, or its principal components. */
export function principalAxes({ channels }: Audio): Float64Array[] {
  const count = channels.length;
  if (count === 2) return [Float64Array.of(1, 0), Float64Array.of(0, 1)];
  const products = createTensor([count, count], (at) =>
    dot(channels[at % count], channels[Math.floor(at / count)]),
  );
  return symmetricEigenvectors(products).slice(0, 2);
}

/** The sum of the channels under `gains`. */
export function project({ channels }: Audio, gains: ArrayLike<number>): Float64Array {
  const sum = new Float64Array(channels[0].length);
  channels.forEach((samples, channel) => addScaled(sum, gains[channel], samples));
  return sum;
}

/** The zones of `audio` along two axes. An STFT of it that is `atHand` saves one, if it suits. */
export function zonesOf(audio: Audio, axes: readonly Float64Array[], atHand?: Spectrogram): Zones {
  const { planes, bins, frames: all, transform } = pairOf(audio, axes, atHand);
  const binHertz = audio.sampleRate / transform.windowLength;
  const rows = Math.min(bins, Math.ceil(HIGHEST_HERTZ / binHertz)) - LOWEST_BIN - 1;
  const step = Math.max(1, Math.min(SIDE, Math.floor(all / ENOUGH_ZONES)));
  const frames = Math.ceil(all / step);
  const products = planes.map(() => new Float64Array(all));
  const sums = planes.map(() => createTensor([Math.max(0, rows), frames]));
  for (let row = 0; row < rows; row++) {
    const first = (row + LOWEST_BIN) * all;
    multiplyPair(
      products,
      planes.map((plane) => plane.subarray(first, first + all)),
    );
    sums.forEach((sum, entry) => meanOfFrames(rowOf(sum, row), products[entry], step));
  }
  const [left, right, real, imag] = sums.map(meanOfRows);
  const floor = (FLOOR * (sumOf(left) + sumOf(right))) / left.length || 1;
  return { left, right, real, imag, floor, frames, step, binHertz };
}

function pairOf(audio: Audio, axes: readonly Float64Array[], atHand?: Spectrogram): Spectrogram {
  const { sampleRate, channels } = audio;
  const isPair = channels.length === 2;
  const milliseconds = (1000 * (atHand?.transform.windowLength ?? 0)) / sampleRate;
  if (atHand && isPair && milliseconds > WINDOW_MS / 1.5 && milliseconds < WINDOW_MS * 1.5)
    return atHand;
  const pair = isPair ? audio : { sampleRate, channels: axes.map((axis) => project(audio, axis)) };
  const windowLength = windowLengthFor(WINDOW_MS, sampleRate);
  const wanted = 2 * Math.ceil((HIGHEST_HERTZ * windowLength) / sampleRate / 2);
  const low = lowStft(pair, windowLength, Math.min(windowLength / 2, wanted) + 1);
  return { ...low, transform: { type: "stft", windowLength } };
}

/** The four entries of X·Xᴴ from the four planes of X. */
function multiplyPair(products: Float64Array[], planes: Float64Array[]): void {
  const [left, right, real, imag] = products;
  const [leftRe, leftIm, rightRe, rightIm] = planes;
  for (let at = 0; at < left.length; at++) {
    left[at] = leftRe[at] * leftRe[at] + leftIm[at] * leftIm[at];
    right[at] = rightRe[at] * rightRe[at] + rightIm[at] * rightIm[at];
    real[at] = leftRe[at] * rightRe[at] + leftIm[at] * rightIm[at];
    imag[at] = leftIm[at] * rightRe[at] - leftRe[at] * rightIm[at];
  }
}

/** The mean of every `step`th value and its two neighbours. */
function meanOfFrames(out: Float64Array, values: Float64Array, step: number): void {
  const last = values.length - 1;
  for (let zone = 0, at = 0; zone < out.length; zone++, at += step)
    out[zone] =
      (values[at > 0 ? at - 1 : 0] + values[at] + values[at < last ? at + 1 : last]) / SIDE;
}

/** The mean of each row and its two neighbours, in place. */
function meanOfRows(plane: Tensor): Float64Array {
  const [rows] = plane.shape;
  const below = rowOf(plane, 0).slice();
  for (let row = 0; row < rows; row++)
    meanOfThree(rowOf(plane, row), below, rowOf(plane, Math.min(rows - 1, row + 1)));
  return plane.data;
}

/** What `row` was is left in `below`, for the next. */
function meanOfThree(row: Float64Array, below: Float64Array, above: Float64Array): void {
  for (let at = 0; at < row.length; at++) {
    const own = row[at];
    row[at] = (below[at] + own + above[at]) / SIDE;
    below[at] = own;
  }
}

const WORST_IMPURITY = 0.02;
const BEST_IMPURITY = 1e-4;

/**
 * How much a zone says of a direction: about the inverse of the angle's error, or 0 unless one
 * source dominates. `coupling` is the squared magnitude of the entry off the diagonal.
 */
export function confidence({ left, right, floor }: Zones, at: number, coupling: number): number {
  const power = left[at] + right[at] + 2 * floor;
  // Determinant over squared trace, which is near the ratio of the eigenvalues when that is small.
  const impurity = ((left[at] + floor) * (right[at] + floor) - coupling) / (power * power);
  return impurity < WORST_IMPURITY ? 1 / Math.sqrt(impurity + BEST_IMPURITY) : 0;
}

/** The angle of a zone's main direction from the first axis, from −π/2 to π/2. */
export function turnOf({ left, right, real }: Zones, at: number): number {
  return Math.atan2(2 * real[at], left[at] - right[at]) / 2;
}

/**
 * The gains in every channel of sources that were found along two axes: each channel regressed on
 * the source, over the zones that it dominates.
 */
export function liftGains(
  audio: Audio,
  zones: Zones,
  found: readonly { turn: number; gains: Float64Array }[],
): Float64Array[] {
  const { planes, frames } = stft(audio, windowLengthFor(WINDOW_MS, audio.sampleRate));
  const sums = found.map(({ gains }) => gains.map(() => 0));
  const values = new Float64Array(audio.channels.length);
  for (let at = 0; at < zones.real.length; at++) {
    const weight = confidence(zones, at, zones.real[at] ** 2);
    if (weight === 0) continue;
    const own = turnOf(zones, at);
    const source = found.findIndex(({ turn }) => Math.abs(Math.sin(turn - own)) < SAME_TURN);
    if (source < 0) continue;
    const bin = LOWEST_BIN + Math.floor(at / zones.frames);
    const centre = bin * frames + (at % zones.frames) * zones.step;
    for (const part of [0, 1]) {
      values.forEach((_, channel) => (values[channel] = planes[2 * channel + part][centre]));
      const scale = weight ** 2 / (zones.left[at] + zones.right[at]);
      addScaled(sums[source], scale * dot(values, found[source].gains), values);
    }
  }
  return sums.map((sum, source) => {
    const norm = Math.hypot(...sum);
    return norm > 0 ? sum.map((gain) => gain / norm) : found[source].gains;
  });
}
