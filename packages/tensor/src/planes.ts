import { createTensor, type Tensor } from "./tensor.js";
import { addScaled } from "./vectors.js";

// A plane is a B × N tensor: one row per frequency band, one column per frame.

/** A plane of the shape of `like`. `value` gets the row-major index, the band and the frame. */
export function mapPlane(
  like: Pick<Tensor, "shape">,
  value: (at: number, band: number, frame: number) => number,
): Tensor {
  const plane = createTensor(like.shape);
  const { data } = plane;
  const [bands, frames] = like.shape;
  for (let band = 0, at = 0; band < bands; band++)
    for (let frame = 0; frame < frames; frame++, at++) data[at] = value(at, band, frame);
  return plane;
}

/** The products of the entries of two arrays. In a hot place it is several times as fast as `mapPlane`. */
export function times(one: Float64Array, other: Float64Array): Float64Array;
export function times(one: Tensor, other: Tensor): Tensor;
export function times(
  one: Tensor | Float64Array,
  other: Tensor | Float64Array,
): Tensor | Float64Array {
  const [left, right] = [one, other].map((array) => ("data" in array ? array.data : array));
  const data = new Float64Array(left.length);
  multiplyInto(data, left, right);
  return "shape" in one ? { shape: one.shape, data } : data;
}

/** The quotients of the entries of two planes, which are 0 where `divisor` is. */
export function over({ shape, data }: Tensor, divisor: Tensor): Tensor {
  const quotient = new Float64Array(data.length);
  for (let at = 0; at < data.length; at++)
    if (divisor.data[at] > 1e-150) quotient[at] = data[at] / divisor.data[at];
  return { shape, data: quotient };
}

/** The sum of planes of one shape. */
export function total(planes: readonly Tensor[]): Tensor {
  const sum = createTensor(planes[0].shape);
  for (const { data } of planes) addScaled(sum.data, 1, data);
  return sum;
}

/**
 * Turns levels into shares of their sum plus `floor`, in place, and returns them. Where all are 0, so
 * are the shares.
 */
export function toShares<Levels extends readonly Float64Array[]>(
  levels: Levels,
  floor = 0,
  scales: Float64Array = new Float64Array(levels[0].length),
): Levels {
  scales.fill(floor);
  for (const level of levels) addScaled(scales, 1, level);
  for (let at = 0; at < scales.length; at++) scales[at] = scales[at] > 1e-300 ? 1 / scales[at] : 0;
  for (const level of levels) for (let at = 0; at < scales.length; at++) level[at] *= scales[at];
  return levels;
}

/** The square roots of the entries of an array, each raised by `floor` first. */
export function rootsOf(values: Float64Array, floor = 0): Float64Array {
  const roots = new Float64Array(values.length);
  for (let at = 0; at < roots.length; at++) roots[at] = Math.sqrt(values[at] + floor);
  return roots;
}

/** out = one·other */
export function multiplyInto(out: Float64Array, one: Float64Array, other: Float64Array): void {
  for (let at = 0; at < out.length; at++) out[at] = one[at] * other[at];
}

/** sums += one·other */
export function addProducts(sums: Float64Array, one: Float64Array, other: Float64Array): void {
  for (let at = 0; at < sums.length; at++) sums[at] += one[at] * other[at];
}

/** values /= divisors */
export function divideBy(values: Float64Array, divisors: Float64Array): void {
  for (let at = 0; at < values.length; at++) values[at] /= divisors[at];
}

/** `part` over `part` + `rest`, and 0 if both are 0. */
export function shareOf(part: number, rest: number): number {
  return part > 0 ? part / (part + rest) : 0;
}

/** A soft threshold: 0 at 0, ½ at `knee`, and towards 1 above it, the faster the higher the whole `order`. */
export function above(value: number, knee: number, order: number): number {
  if (!(value > 0)) return 0;
  let power = 1;
  for (let factor = 0; factor < order; factor++) power *= knee / value;
  return 1 / (1 + power);
}

/** A local mean over about ± `bands` and ± `frames`, with weights that fall exponentially. */
export function blur({ shape, data }: Tensor, bands: number, frames: number): Tensor {
  const values = data.slice();
  blurInPlace(values, shape[1], bands, frames);
  return { shape, data: values };
}

function blurInPlace(values: Float64Array, width: number, bands: number, frames: number): void {
  if (bands > 0) blurColumns(values, width, poleFor(bands));
  if (frames > 0) blurRows(values, width, poleFor(frames));
}

function blurColumns(values: Float64Array, width: number, keep: number): void {
  for (let at = width; at < values.length; at++)
    values[at] += keep * (values[at - width] - values[at]);
  for (let at = values.length - width - 1; at >= 0; at--)
    values[at] += keep * (values[at + width] - values[at]);
}

function blurRows(values: Float64Array, width: number, keep: number): void {
  const take = 1 - keep;
  for (let start = 0; start < values.length; start += width) {
    let mean = values[start];
    for (let at = start + 1; at < start + width; at++)
      values[at] = mean = keep * mean + take * values[at];
    for (let at = start + width - 2; at >= start; at--)
      values[at] = mean = keep * mean + take * values[at];
  }
}

/** {@link blur} for one value per frame. */
export function blurSeries(data: Float64Array, frames: number): Float64Array {
  return blur({ shape: [1, data.length], data }, 0, frames).data;
}

/** The pole p of a filter that, run forwards and backwards, has the variance 2p/(1 − p)² = deviation². */
export function poleFor(deviation: number): number {
  const variance = deviation * deviation;
  return variance / (variance + 1 + Math.sqrt(2 * variance + 1));
}

/** The mean of the entries within `bands` and `frames` of each, as far as the plane reaches. */
export function meanNearby({ shape, data }: Tensor, bands: number, frames: number): Tensor {
  const [height, width] = shape;
  const result = createTensor(shape);
  const line = new Float64Array(width);
  // A running sum would lose faint entries beside loud ones.
  for (let band = 0; band < height; band++) {
    const [low, high] = [Math.max(0, band - bands), Math.min(height, band + bands + 1)];
    line.fill(0);
    for (let start = low * width; start < high * width; start += width)
      for (let frame = 0; frame < width; frame++) line[frame] += data[start + frame];
    for (let frame = 0; frame < width; frame++) {
      const first = Math.max(0, frame - frames);
      const end = Math.min(width, frame + frames + 1);
      let sum = 0;
      for (let other = first; other < end; other++) sum += line[other];
      result.data[band * width + frame] = sum / ((end - first) * (high - low));
    }
  }
  return result;
}

/** For each of `shares`, the value that this share of `values` lies below. */
export function quantiles(values: ArrayLike<number>, ...shares: number[]): number[] {
  const sorted = new Float64Array(values).sort();
  return shares.map((share) => sorted[Math.floor(share * sorted.length)]);
}
