import { inDoubles, type Samples } from "./doubles.js";

export type { Samples };

/** Below this length, a copy to doubles costs more than their faster loop saves. */
const SHORT = 512;

/** An F × N plane averaged under the weights [side 1 side], over frames and over bins. */
export function soften(plane: Float64Array, frames: number, side: number): Float64Array {
  const scale = 1 / (1 + 2 * side) ** 2;
  const out = new Float64Array(plane.length);
  for (let row = 0; row < plane.length; row += frames) {
    const below = Math.max(row - frames, 0) - row;
    const above = Math.min(row + frames, plane.length - frames) - row;
    let current = plane[row] + side * (plane[row + below] + plane[row + above]);
    let before = current;
    for (let at = row, last = row + frames - 1; at <= last; at++) {
      const next = at < last ? at + 1 : at;
      const after = plane[next] + side * (plane[next + below] + plane[next + above]);
      out[at] = scale * (current + side * (before + after));
      before = current;
      current = after;
    }
  }
  return out;
}

/** The sum of some numbers. */
export function sumOf(values: ArrayLike<number>): number {
  // A loop that has seen many kinds of array is several times slower.
  if (values instanceof Float64Array) return sumDoubles(values);
  let sum = 0;
  if (values instanceof Float32Array)
    inDoubles(values, values, (piece) => (sum += sumDoubles(piece)));
  else for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}

function sumDoubles(values: Float64Array, start = 0, end = values.length): number {
  let sum = 0;
  for (let index = start; index < end; index++) sum += values[index];
  return sum;
}

/** The sum of each of the `rows` rows of a matrix, or of its `squares`. */
export function rowSums(matrix: Float64Array, rows: number, squares = false): Float64Array {
  const sums = new Float64Array(rows);
  const columns = matrix.length / rows;
  for (let row = 0, start = 0; row < rows; row++, start += columns) {
    const end = start + columns;
    sums[row] = squares ? dotDoubles(matrix, matrix, start, end) : sumDoubles(matrix, start, end);
  }
  return sums;
}

/** Σ one·other */
export function dot(one: Samples, other: Samples): number {
  if (one instanceof Float64Array && other instanceof Float64Array) return dotDoubles(one, other);
  if (one instanceof Float32Array && other instanceof Float32Array && one.length < SHORT)
    return dotSingles(one, other);
  let sum = 0;
  inDoubles(one, other, (a, b) => (sum += dotDoubles(a, b)));
  return sum;
}

function dotSingles(one: Float32Array, other: Float32Array): number {
  let sum = 0;
  for (let at = 0; at < one.length; at++) sum += one[at] * other[at];
  return sum;
}

function dotDoubles(one: Float64Array, other: Float64Array, start = 0, end = one.length): number {
  // Four sums, so that no addition waits for the one before it.
  let a = 0,
    b = 0,
    c = 0,
    d = 0;
  // The odd entries come first: V8 leaves a loop that it compiled in mid-run at any code that is new to it.
  let at = start;
  for (; at < start + ((end - start) % 4); at++) a += one[at] * other[at];
  for (; at < end; at += 4) {
    a += one[at] * other[at];
    b += one[at + 1] * other[at + 1];
    c += one[at + 2] * other[at + 2];
    d += one[at + 3] * other[at + 3];
  }
  return a + b + c + d;
}

/** sum += gain·values */
export function addScaled(sum: Samples, gain: number, values: Samples): void {
  const isDouble = sum instanceof Float64Array;
  if (isDouble && values instanceof Float64Array) return addDoubles(sum, gain, values);
  if (isDouble) return inDoubles(sum, values, (part, doubles) => addDoubles(part, gain, doubles));
  if (values instanceof Float32Array) return addSingles(sum, gain, values);
  // The built-in copy from doubles to singles is slower than this loop.
  for (let at = 0; at < sum.length; at++) sum[at] += gain * values[at];
}

// A loop of its own, as one that has met both kinds of array is several times slower.
function addSingles(sum: Float32Array, gain: number, values: Float32Array): void {
  let at = 0;
  for (; at < sum.length % 2; at++) sum[at] += gain * values[at];
  for (; at < sum.length; at += 2) {
    sum[at] += gain * values[at];
    sum[at + 1] += gain * values[at + 1];
  }
}

function addDoubles(sum: Float64Array, gain: number, values: Float64Array): void {
  // V8 looks up each array anew in every round of a loop, so four entries a round take half the time.
  let at = 0;
  for (; at < sum.length % 4; at++) sum[at] += gain * values[at];
  for (; at < sum.length; at += 4) {
    sum[at] += gain * values[at];
    sum[at + 1] += gain * values[at + 1];
    sum[at + 2] += gain * values[at + 2];
    sum[at + 3] += gain * values[at + 3];
  }
}

/** What `parts` leave of `whole`, in the precision of the first part. */
export function restOf(whole: Samples, parts: readonly Samples[]): Samples {
  const rest = new (parts[0] instanceof Float32Array ? Float32Array : Float64Array)(whole);
  for (const part of parts) addScaled(rest, -1, part);
  return rest;
}

/** 0, 1, … up to `count` − 1. */
export function range(count: number): number[] {
  return Array.from({ length: count }, (_, index) => index);
}

/** Arrays end to end. */
export function concatenate(parts: readonly ArrayLike<number>[]): Float64Array {
  const whole = new Float64Array(sumOf(parts.map(({ length }) => length)));
  parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
  return whole;
}

/** The power of two that is nearest to `value`, or 1 if that is not positive and finite. */
export function nearestPowerOfTwo(value: number): number {
  if (!(value > 0 && value < Infinity)) return 1;
  const exponent = Math.round(Math.log2(value));
  // `2 ** n` is not exact in every engine.
  const power = Number(1n << BigInt(Math.abs(exponent)));
  return exponent < 0 ? 1 / power : power;
}
