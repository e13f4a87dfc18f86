import { createTensor, invertHermitian } from "@fasst/tensor";
import { addScaled, dot, sumOf } from "@fasst/tensor/arrays";

const RIDGE = 0.02;
const NEWTON_STEPS = 5;

/** The log of the odds that a cell is like some cells and unlike others. */
export interface Classifier {
  gains: Float64Array;
  offset: number;
}

/** Logistic regression by Newton's method. A row holds the features of a cell. Both sides count the same. */
export function trainClassifier(
  like: readonly Float64Array[],
  unlike: readonly Float64Array[],
): Classifier {
  const rows = [...like, ...unlike];
  const size = rows[0].length + 1;
  const means = new Float64Array(size - 1);
  for (const row of rows) addScaled(means, 1 / rows.length, row);
  // A feature that hardly varies, such as the balance of a mono mix, must not be blown up.
  const spreads = means.map((mean, at) =>
    Math.sqrt(1e-3 + sumOf(rows.map((row) => (row[at] - mean) ** 2)) / rows.length),
  );
  // The last input is 1, for the offset.
  const inputs = rows.map((row) => {
    const input = new Float64Array(size).fill(1);
    for (let at = 0; at < row.length; at++) input[at] = (row[at] - means[at]) / spreads[at];
    return input;
  });

  const weights = new Float64Array(size);
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const gradient = weights.map((weight) => -RIDGE * weight);
    const curvature = createTensor([size, size], (at) => (at % (size + 1) === 0 ? RIDGE : 0));
    inputs.forEach((input, index) => {
      const isLike = index < like.length;
      const part = 0.5 / (isLike ? like : unlike).length;
      const chance = 1 / (1 + Math.exp(-dot(weights, input)));
      addScaled(gradient, part * (Number(isLike) - chance), input);
      addLowerProducts(curvature.data, part * chance * (1 - chance), input);
    });
    const { data } = invertHermitian(curvature).inverse;
    for (let row = 0; row < size; row++) weights[row] += dot(gradient, data.subarray(row * size));
  }
  const gains = spreads.map((spread, at) => weights[at] / spread);
  return { gains, offset: weights[size - 1] - dot(gains, means) };
}

/** Adds gain·x·xᵀ to the lower triangle of a matrix. */
function addLowerProducts(matrix: Float64Array, gain: number, x: Float64Array): void {
  for (let row = 0; row < x.length; row++) {
    const scaled = gain * x[row];
    for (let column = 0; column <= row; column++)
      matrix[row * x.length + column] += scaled * x[column];
  }
}

/** The log odds of every cell. */
export function classify(
  { gains, offset }: Classifier,
  features: readonly Float32Array[],
): Float64Array {
  const odds = new Float64Array(features[0].length).fill(offset);
  features.forEach((plane, at) => addScaled(odds, gains[at], plane));
  return odds;
}
