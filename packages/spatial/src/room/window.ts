import type { MixtureModel, SpatialComponent } from "@fasst/schema";
import { addScaled, dot, range, rootsOf, rowSums, sumOf, times } from "@fasst/tensor/arrays";
import type { Grid } from "@fasst/transforms";

const DETERMINED = { longestMs: 512, leastSpill: 0.005 };
// With more sources than microphones, separation rests on sparsity, which long windows smear.
const UNDERDETERMINED = { longestMs: 256, leastSpill: 0.05 };
const LEAST_FRAMES_PER_CHANNEL = 6;

/**
 * Whether to fit again with a window twice as long as `milliseconds`: if reverberation spills over
 * this one, and enough frames would remain to learn the spatial covariances from.
 */
export function wantsLongerWindow(
  { channels, frames }: Grid,
  { spatialComponents: sources, spectralComponents }: MixtureModel,
  milliseconds: number,
): boolean {
  const { longestMs, leastSpill } = sources.length > channels ? UNDERDETERMINED : DETERMINED;
  const spills = spectralComponents.map(({ power }, at) =>
    power ? spill(sources[at], power.value.data) : 0,
  );
  return (
    milliseconds < longestMs &&
    frames / 2 >= LEAST_FRAMES_PER_CHANNEL * channels &&
    sumOf(spills) / sources.length > leastSpill
  );
}

/**
 * 1 − tr(R²) / (tr R)², averaged over frequencies by their amplitude. A response that fits in the
 * window has a covariance R of rank 1, for which this is 0.
 */
function spill({ value }: SpatialComponent, power: Float64Array): number {
  const { shape, data, imag = data.map(() => 0) } = value;
  const [channels, , bins] = shape;
  const [traces, squares] = [new Float64Array(bins), new Float64Array(bins)];
  const [re, im] = [new Float64Array(bins), new Float64Array(bins)];
  for (const entry of range(channels ** 2)) {
    const [row, column] = [Math.floor(entry / channels), entry % channels];
    re.fill(0);
    im.fill(0);
    for (const inner of range(channels))
      addProducts(re, im, data, imag, row * channels + inner, column * channels + inner);
    for (const part of [re, im]) addScaled(squares, 1, times(part, part));
    if (row === column) addScaled(traces, 1, re);
  }
  const weights = rootsOf(times(traces, rowSums(power, bins)));
  const spills = squares.map((square, bin) => 1 - square / traces[bin] ** 2 || 0);
  return dot(weights, spills) / sumOf(weights);
}

/** Adds one row of a complex matrix times the conjugate of another. */
function addProducts(
  re: Float64Array,
  im: Float64Array,
  data: Float64Array,
  imag: Float64Array,
  one: number,
  other: number,
): void {
  for (let at = 0, a = one * re.length, b = other * re.length; at < re.length; at++, a++, b++) {
    re[at] += data[a] * data[b] + imag[a] * imag[b];
    im[at] += imag[a] * data[b] - data[a] * imag[b];
  }
}
