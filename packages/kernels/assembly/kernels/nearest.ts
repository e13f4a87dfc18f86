// The rows of a matrix that are most like each other. `panels` holds them in singles, in groups of 16, entry by entry.
import { COLUMN, VECTOR } from "../lanes";

const PANEL = 16;

/**
 * For the 16 rows of the panel `own`, the `count` rows with the greatest positive dot products, from the greatest
 * down: those in `likenesses`, which start as zeros, and their numbers in `indices`. `runs` has an integer for each
 * of the `rows`, and `ownRuns` those of this panel. No row is compared with one of its own run.
 */
export function keepNearest(
  likenesses: usize,
  indices: usize,
  own: usize,
  ownRuns: usize,
  panels: usize,
  runs: usize,
  rows: i32,
  length: i32,
  count: i32,
  scratch: usize,
): void {
  const weakest = scratch + 2 * COLUMN;
  for (let at = 0; at < COLUMN; at += VECTOR) v128.store(weakest + at, f32x4.splat(0));
  for (let row = 0; row < rows; row += 2) {
    const others = panels + (row / PANEL) * length * COLUMN + 4 * (row % PANEL);
    multiplyPair(scratch, own, others, length);
    for (let other = row, products = scratch; other < row + 2; other++, products += COLUMN) {
      for (let four = 0; four < COLUMN; four += VECTOR) {
        const isApart = i32x4.ne(v128.load(ownRuns + four), v128.load32_splat(runs + 4 * other));
        const isNearer = f32x4.gt(v128.load(products + four), v128.load(weakest + four));
        for (let lanes = i32x4.bitmask(v128.and(isApart, isNearer)); lanes; lanes &= lanes - 1) {
          const at = four + 4 * ctz(lanes);
          const list = likenesses + at * count;
          insert(list, indices + at * count, count, load<f32>(products + at), other);
          store<f32>(weakest + at, load<f32>(list + 4 * (count - 1)));
        }
      }
    }
  }
}

/** Two columns: the dot products of a panel's rows with each of two neighbouring `others`. */
function multiplyPair(out: usize, panel: usize, others: usize, length: i32): void {
  let a0 = f32x4.splat(0),
    a1 = a0,
    a2 = a0,
    a3 = a0;
  let b0 = a0,
    b1 = a0,
    b2 = a0,
    b3 = a0;
  for (const end = panel + length * COLUMN; panel < end; panel += COLUMN, others += COLUMN) {
    const a = v128.load32_splat(others),
      b = v128.load32_splat(others, 4);
    let entries = v128.load(panel);
    a0 = f32x4.add(a0, f32x4.mul(a, entries));
    b0 = f32x4.add(b0, f32x4.mul(b, entries));
    entries = v128.load(panel, 16);
    a1 = f32x4.add(a1, f32x4.mul(a, entries));
    b1 = f32x4.add(b1, f32x4.mul(b, entries));
    entries = v128.load(panel, 32);
    a2 = f32x4.add(a2, f32x4.mul(a, entries));
    b2 = f32x4.add(b2, f32x4.mul(b, entries));
    entries = v128.load(panel, 48);
    a3 = f32x4.add(a3, f32x4.mul(a, entries));
    b3 = f32x4.add(b3, f32x4.mul(b, entries));
  }
  storeColumn(out, a0, a1, a2, a3);
  storeColumn(out + COLUMN, b0, b1, b2, b3);
}

// @inline
function storeColumn(at: usize, a: v128, b: v128, c: v128, d: v128): void {
  v128.store(at, a);
  v128.store(at, b, 16);
  v128.store(at, c, 32);
  v128.store(at, d, 48);
}

function insert(likenesses: usize, indices: usize, count: i32, likeness: f32, index: i32): void {
  let at = 4 * (count - 1);
  for (; at > 0 && load<f32>(likenesses + at - 4) < likeness; at -= 4) {
    store<f32>(likenesses + at, load<f32>(likenesses + at - 4));
    store<i32>(indices + at, load<i32>(indices + at - 4));
  }
  store<f32>(likenesses + at, likeness);
  store<i32>(indices + at, index);
}
