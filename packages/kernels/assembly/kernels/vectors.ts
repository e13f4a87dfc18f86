// @precision single double
// Small complex vectors, one for each frequency of a strip.
import { addDot, ENTRY, PLAIN } from "../complex";
import { COLUMN, div, mul, splat, VECTOR, zero } from "../lanes";

/** out[row, n] = Σ_i matrix[row, i]·vectors[i, n], for the first `rows` rows. */
export function transformVectors(
  out: usize,
  matrix: usize,
  vectors: usize,
  rows: i32,
  channels: i32,
  frames: i32,
): void {
  const rowBytes = channels * ENTRY;
  for (; frames > 0; frames--, vectors += rowBytes, out += rowBytes) {
    zero(out, rows * ENTRY);
    for (let row = 0; row < rows; row++)
      addDot(out + row * ENTRY, 1, matrix + row * rowBytes, 1, vectors, 1, PLAIN, channels);
  }
}

/** out[i] = vector[i]·gains[i], or vector[i] / gains[i], for real `gains`. */
export function weighVector(
  out: usize,
  vector: usize,
  gains: usize,
  divides: bool,
  channels: i32,
): void {
  for (; channels > 0; channels--, out += ENTRY, vector += ENTRY, gains += COLUMN) {
    for (let at = 0; at < COLUMN; at += VECTOR) {
      const gain = divides ? div(splat(1), v128.load(gains + at)) : v128.load(gains + at);
      v128.store(out + at, mul(gain, v128.load(vector + at)));
      v128.store(out + at, mul(gain, v128.load(vector + at, COLUMN)), COLUMN);
    }
  }
}
