// A row holds a single number for each frame of one frequency, so the four lanes of a vector are frames.
// Rows are `span` bytes long, and have at least two vectors of zeros after their last frame.
import { VECTOR } from "./lanes";
import { narrowed } from "./narrowing";

/** A weight below this counts as 0, which keeps its products from becoming denormal. */
export const LEAST_WEIGHT: f32 = 1e-18;

/** Two of `frames` doubles, from the frame `first` on. Beyond the last there are zeros. */
// @inline
export function twoOf(values: usize, first: i32, frames: i32): v128 {
  if (first + 1 < frames) return v128.load(values + 8 * first);
  return first < frames ? v128.load64_zero(values + 8 * first) : f64x2.splat(0);
}

/** Stores those of two doubles that belong to one of `frames`. */
// @inline
export function storeTwo(values: usize, first: i32, frames: i32, two: v128): void {
  if (first + 1 < frames) v128.store(values + 8 * first, two);
  else if (first < frames) v128.store64_lane(values + 8 * first, two, 0);
}

// @inline
export function lowDoubles(four: v128): v128 {
  return f64x2.promote_low_f32x4(four);
}

// @inline
export function highDoubles(four: v128): v128 {
  return f64x2.promote_low_f32x4(v128.shuffle<f64>(four, four, 1, 1));
}

/** Four weights from two vectors of doubles. What is negligible or NaN becomes 0. */
// @inline
export function toWeights(low: v128, high: v128): v128 {
  const least = f64x2.splat(LEAST_WEIGHT);
  return narrowed(v128.and(low, f64x2.gt(low, least)), v128.and(high, f64x2.gt(high, least)));
}

/** Doubles in steps of 2·10⁻⁹, so that none is tiny. */
// @inline
export function coarsened(two: v128): v128 {
  const large = f64x2.splat(1e7);
  return f64x2.sub(f64x2.add(two, large), large);
}

/** The sum of the lanes of `one`, and that of `other`, as two doubles. */
// @inline
export function laneSums(one: v128, other: v128): v128 {
  const pairs = f32x4.add(
    v128.shuffle<f32>(one, other, 0, 4, 1, 5),
    v128.shuffle<f32>(one, other, 2, 6, 3, 7),
  );
  return f64x2.add(lowDoubles(pairs), highDoubles(pairs));
}

/** Gives every number of a row the same value. */
export function fillRow(row: usize, value: f32, span: i32): void {
  const four = f32x4.splat(value);
  for (let at = 0; at < span; at += VECTOR) v128.store(row + at, four);
}
