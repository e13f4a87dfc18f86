import type { Factor, FrequencyBlobs, Parameter } from "@fasst/schema";
import { MATRIX_NAMES } from "@fasst/schema/internal";
import { createTensor, type Tensor } from "@fasst/tensor";
import {
  columnOf,
  columnSums,
  concatenate,
  fromColumns,
  meanNearby,
  range,
  rowOf,
  rowSums,
  sideBySide,
  sumOf,
  times,
} from "@fasst/tensor/arrays";

/** The factors with other frequency blobs. */
export function mapBlobs(
  factors: readonly Factor[],
  change: (blobs: FrequencyBlobs, index: number) => FrequencyBlobs,
): Factor[] {
  return factors.map((factor, at) => ({
    ...factor,
    frequencyBlobs: change(factor.frequencyBlobs, at),
  }));
}

/** The factors times a source's band and activity, or only with their zeros. */
export function gated(
  [first, ...others]: readonly Factor[],
  { band, activity }: { band: Float64Array; activity: Float64Array },
  only?: "zeros",
): Factor[] {
  const gain = only ? Math.ceil : Number;
  const last = first.timeBlobs ? "timeBlobs" : "timeWeights";
  const factor = {
    ...first,
    frequencyBlobs: weighted(first.frequencyBlobs, (row) => gain(band[row])),
    [last]: weighted(first[last] as Parameter, (_, column) => gain(activity[column])),
  };
  return [factor, ...others];
}

/** The factors with a gain on the last matrix that is free. */
export function scaled(factors: readonly Factor[], gain: number): Factor[] {
  for (const [index, factor] of factors.entries()) {
    const name = MATRIX_NAMES.findLast((name) => factor[name]?.adapt === "free");
    if (name)
      return factors.with(index, {
        ...factor,
        [name]: weighted(factor[name] as Parameter, () => gain),
      });
  }
  return [...factors];
}

function weighted<Matrix extends Parameter>(
  matrix: Matrix,
  gain: (row: number, column: number) => number,
): Matrix {
  const { shape } = matrix.value;
  const data = matrix.value.data.slice();
  for (let row = 0, at = 0; row < shape[0]; row++)
    for (let column = 0; column < shape[1]; column++) data[at++] *= gain(row, column);
  return { ...matrix, value: { shape, data } };
}

/** One free factor whose product is the sum of those of plain factors FB·TW. */
export function joinFactors(factors: readonly Factor[]): Factor {
  const blobs = sideBySide(factors.map(({ frequencyBlobs }) => frequencyBlobs.value));
  const weights = createTensor([blobs.shape[1], factors[0].timeWeights.value.shape[1]]);
  let filled = 0;
  for (const { timeWeights } of factors) {
    weights.data.set(timeWeights.value.data, filled);
    filled += timeWeights.value.data.length;
  }
  return {
    frequencyBlobs: { adapt: "free", value: blobs },
    timeWeights: { adapt: "free", value: weights },
  };
}

/**
 * Time weights in which, at each frame, the patterns that last take over from those that flicker. A
 * source plays few notes at once, so its faint patterns mostly hold the partials of others.
 */
export function concentrated(weights: Tensor, frames: number): Tensor {
  const lasting = meanNearby(weights, 0, frames);
  const squares = times(lasting, lasting);
  const [wanted, reached] = [weights, squares].map(columnSums);
  const gains = wanted.map((sum, frame) => sum / (reached[frame] || 1));
  for (let pattern = 0; pattern < weights.shape[0]; pattern++)
    scaleWhereHeard(rowOf(squares, pattern), gains, rowOf(weights, pattern));
  return squares;
}

function scaleWhereHeard(values: Float64Array, gains: Float64Array, weights: Float64Array): void {
  for (let at = 0; at < values.length; at++) values[at] *= weights[at] > 0 ? gains[at] : 0;
}

/** The patterns of a plain factor FB·TW, but for the faintest, which have `dropped` of it between them. */
export function loudPatterns(factor: Factor, dropped: number): number[] | undefined {
  const { frequencyBlobs, frequencyWeights, timeWeights, timeBlobs, constraint } = factor;
  if (frequencyWeights ?? timeBlobs ?? constraint ?? frequencyBlobs.freeColumns) return undefined;
  const sizes = columnSums(frequencyBlobs.value);
  const levels = times(sizes, rowSums(timeWeights.value.data, sizes.length));
  let left = dropped * sumOf(levels);
  const faintFirst = range(levels.length).sort((one, other) => levels[one] - levels[other]);
  const kept = faintFirst.filter((pattern) => (left -= levels[pattern]) < 0);
  return kept.length > 0 ? kept.sort((one, other) => one - other) : undefined;
}

/** A plain factor with only these of its patterns. */
export function withPatterns(factor: Factor, patterns: readonly number[]): Factor {
  const { frequencyBlobs: blobs, timeWeights: weights } = factor;
  const rows = concatenate(patterns.map((pattern) => rowOf(weights.value, pattern)));
  return {
    frequencyBlobs: {
      ...blobs,
      value: fromColumns(patterns.map((at) => columnOf(blobs.value, at))),
    },
    timeWeights: {
      ...weights,
      value: { shape: [patterns.length, weights.value.shape[1]], data: rows },
    },
  };
}
