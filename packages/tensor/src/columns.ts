import { createTensor, type Tensor } from "./tensor.js";

/** The matrix that has these columns. */
export function fromColumns(columns: readonly Float64Array[]): Tensor {
  const matrix = createTensor([columns[0].length, columns.length]);
  for (let column = 0; column < columns.length; column++) {
    const values = columns[column];
    for (let row = 0; row < values.length; row++)
      matrix.data[row * columns.length + column] = values[row];
  }
  return matrix;
}

/** The sum of each column. */
export function columnSums({ shape: [rows, columns], data }: Tensor): Float64Array {
  const sums = new Float64Array(columns);
  for (let row = 0, at = 0; row < rows; row++)
    for (let column = 0; column < columns; column++) sums[column] += data[at++];
  return sums;
}

/** `matrix` with each column that is not zero scaled to a sum of 1. */
export function normaliseColumns(matrix: Tensor): Tensor {
  const sums = columnSums(matrix);
  const data = matrix.data.slice();
  for (let at = 0; at < data.length;)
    for (let column = 0; column < sums.length; column++, at++) data[at] /= sums[column] || 1;
  return { shape: [...matrix.shape], data };
}

/** `values` with zeros for those below `share` of the largest, so that the kernels can skip them. */
export function dropBelow(values: Float64Array, share: number): Float64Array {
  const least = share * values.reduce((largest, value) => Math.max(largest, value), 0);
  return values.map((value) => (value < least ? 0 : value));
}

/** A copy of one column. */
export function columnOf({ shape: [rows, columns], data }: Tensor, column: number): Float64Array {
  const values = new Float64Array(rows);
  for (let row = 0; row < rows; row++) values[row] = data[row * columns + column];
  return values;
}

/** One row of a matrix, without a copy. */
export function rowOf({ shape: [, columns], data }: Tensor, row: number): Float64Array {
  return data.subarray(row * columns, (row + 1) * columns);
}

/** The columns of all these matrices. */
export function sideBySide(matrices: readonly Tensor[]): Tensor {
  const [rows] = matrices[0].shape;
  const joined = createTensor([rows, matrices.reduce((sum, { shape }) => sum + shape[1], 0)]);
  for (let row = 0, at = 0; row < rows; row++) {
    for (const matrix of matrices) {
      joined.data.set(rowOf(matrix, row), at);
      at += matrix.shape[1];
    }
  }
  return joined;
}

/** The first `count` columns of a matrix: itself, if that is all of them. */
export function firstColumns(matrix: Tensor, count: number): Tensor {
  const [rows, columns] = matrix.shape;
  if (count === columns) return matrix;
  const first = createTensor([rows, count]);
  for (let row = 0; row < rows; row++)
    first.data.set(rowOf(matrix, row).subarray(0, count), row * count);
  return first;
}
