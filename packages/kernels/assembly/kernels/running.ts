// @precision single double
// Statistics that forget (docs/model.md#online-estimation). A `rate` is a column that holds one number.
import { ENTRY, scaleEntry } from "../complex";
import {
  add,
  addTo,
  atLeast,
  COLUMN,
  div,
  evens,
  FLOOR,
  hoisted,
  mul,
  mulAdd,
  mulSub,
  odds,
  SINGLE,
  splat,
  storePairs,
  sub,
  VECTOR,
} from "../lanes";
import { Real } from "../precision";

const GRAIN = SINGLE ? 1e-25 : 1e-60;
/** The range of a weighted input, whose products must stay normal numbers. */
const MOST_INPUT = SINGLE ? 1e15 : 1e100;
const INPUT_GRAIN = SINGLE ? 1e-8 : 1e-60;
/** Far above what `GRAIN` rounds away of a sum, so that no system loses its rank to that. */
const LEAST_DIAGONAL = SINGLE ? 1e-25 : 1e-50;

/** Rounds what is far below `grain` away. A sum that only fades would end in slow denormal numbers. */
// @inline
function coarse(value: v128, grain: v128): v128 {
  return sub(add(value, grain), grain);
}

/** mean += share·rate·(fresh − mean) */
export function forget(mean: usize, fresh: usize, rate: usize, share: f64, columns: i32): void {
  const step = mul(splat(share), v128.load(rate));
  const grain = hoisted(GRAIN);
  for (let at = 0; at < columns * COLUMN; at += VECTOR) {
    const before = v128.load(mean + at);
    v128.store(mean + at, coarse(mulAdd(before, step, sub(v128.load(fresh + at), before)), grain));
  }
}

/**
 * Turns the halves of a multiplicative update into their running means. The last update made the
 * two means equal, so `past` holds only that of the denominators. A frame counts at most `rate`.
 */
export function forgetGradient(gradient: usize, past: usize, rate: usize, columns: i32): void {
  const step = v128.load(rate),
    floor = splat(FLOOR);
  for (let at = 0; at < columns * COLUMN; at += VECTOR) {
    const upper = v128.load(gradient + 2 * at),
      lower = v128.load(gradient + 2 * at, VECTOR);
    const before = atLeast(atLeast(odds(upper, lower), floor), v128.load(past + at));
    const kept = mulSub(before, step, before);
    const down = mulAdd(kept, step, odds(upper, lower));
    v128.store(past + at, down);
    storePairs(gradient + 2 * at, mulAdd(kept, step, evens(upper, lower)), down);
  }
}

/** Scales a source's columns of A, from `mixing` on, so that tr(A·Aᴴ) = I. `scratch` is a column. */
export function normaliseMixing(
  mixing: usize,
  width: i32,
  rank: i32,
  channels: i32,
  scratch: usize,
): void {
  for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
    let trace = splat(FLOOR);
    for (let row = 0; row < channels; row++) {
      const first = mixing + row * width * ENTRY + lanes;
      for (let at = first; at < first + rank * ENTRY; at += COLUMN)
        trace = mulAdd(trace, v128.load(at), v128.load(at));
    }
    v128.store(scratch + lanes, v128.sqrt<Real>(div(splat(channels), trace)));
  }
  for (let row = 0; row < channels; row++) {
    for (let column = 0; column < rank; column++)
      scaleEntry(mixing + (row * width + column) * ENTRY, scratch);
  }
}

/** Copies `count` complex entries to `out`, each from the column of `ring` that `places` lists. */
export function gatherEntries(out: usize, ring: usize, places: usize, count: i32): void {
  for (; count > 0; count--, out += ENTRY, places += 4) {
    const from = ring + load<i32>(places) * COLUMN;
    for (let at = 0; at < ENTRY; at += VECTOR) v128.store(out + at, v128.load(from + at));
  }
}

/** The reverse of `gatherEntries`. */
export function scatterEntries(ring: usize, source: usize, places: usize, count: i32): void {
  for (; count > 0; count--, source += ENTRY, places += 4) {
    const to = ring + load<i32>(places) * COLUMN;
    for (let at = 0; at < ENTRY; at += VECTOR) v128.store(to + at, v128.load(source + at));
  }
}

/**
 * system[a, b] ← (1 − rates)·system[a, b] + u[a]·conj(u[b]) for b ≤ a, after u ← gains·u. It has `rows`
 * rows of `size` entries, as `solveMixingSystem` reads them.
 */
export function addRunningMoments(
  system: usize,
  u: usize,
  gains: usize,
  rates: usize,
  size: i32,
  rows: i32,
): void {
  const most = hoisted(MOST_INPUT),
    least = hoisted(-MOST_INPUT),
    inputGrain = hoisted(INPUT_GRAIN);
  for (let at = 0; at < rows * ENTRY; at += VECTOR) {
    const input = mul(v128.load(gains + (at & (COLUMN - 1))), v128.load(u + at));
    v128.store(u + at, coarse(v128.pmin<Real>(most, atLeast(input, least)), inputGrain));
  }
  const grain = hoisted(GRAIN);
  for (let a = 0; a < rows; a++, system += size * ENTRY) {
    const bytes = min(a + 1, size) * ENTRY;
    for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
      const keep = sub(splat(1), v128.load(rates + lanes));
      const re = v128.load(u + a * ENTRY + lanes),
        im = v128.load(u + a * ENTRY + lanes, COLUMN);
      for (let at = lanes; at < bytes; at += ENTRY) {
        const otherRe = v128.load(u + at),
          otherIm = v128.load(u + at, COLUMN);
        const sum = system + at;
        const sumRe = mulAdd(mulAdd(mul(re, otherRe), im, otherIm), keep, v128.load(sum));
        v128.store(sum, coarse(sumRe, grain));
        const sumIm = mulAdd(mulSub(mul(im, otherRe), re, otherIm), keep, v128.load(sum, COLUMN));
        v128.store(sum, coarse(sumIm, grain), COLUMN);
      }
    }
  }
}

/** Raises each of the `size` entries on the diagonal of `system` by `share`, a column, of itself. */
export function raiseDiagonal(system: usize, share: usize, size: i32): void {
  for (let a = 0; a < size; a++, system += (size + 1) * ENTRY) {
    for (let at = 0; at < COLUMN; at += VECTOR)
      addTo(
        system + at,
        mulAdd(splat(LEAST_DIAGONAL), v128.load(system + at), v128.load(share + at)),
      );
  }
}
