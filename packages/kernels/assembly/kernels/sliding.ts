// @precision single double
// Windows that slide along row-major arrays.
import { COLUMN, hoisted, LANES, mulAdd, NUMBER, SINGLE, splat, VECTOR } from "../lanes";
import { Real } from "../precision";

/** An entry of each of a vector's lines. Those beyond the offset `last` repeat that line. */
// @inline
function gather(at: usize, step: i32, last: i32): v128 {
  if (step == NUMBER && last >= VECTOR - NUMBER) return v128.load(at);
  const two = v128.load_lane<Real>(at + min(step, last), v128.load_splat<Real>(at), 1);
  if (!SINGLE) return two;
  const three = v128.load32_lane(at + min(2 * step, last), two, 2);
  return v128.load32_lane(at + min(3 * step, last), three, 3);
}

// @inline
function scatter(at: usize, step: i32, last: i32, entries: v128): void {
  v128.store_lane<Real>(at, entries, 0);
  v128.store_lane<Real>(at + min(step, last), entries, 1);
  if (SINGLE) {
    v128.store32_lane(at + min(2 * step, last), entries, 2);
    v128.store32_lane(at + min(3 * step, last), entries, 3);
  }
}

/** Lines are mirrored at both ends. */
// @inline
function mirrored(index: i32, size: i32): i32 {
  return min(abs(index), 2 * (size - 1) - abs(index));
}

/**
 * For `lines` lines of `size` entries, the entry of place `rank` among the 2·reach + 1 round each.
 * Steps are in bytes. The window is kept sorted in `scratch` without a branch, which would be
 * mispredicted at every step.
 */
export function slideQuantile(
  out: usize,
  source: usize,
  lines: i32,
  lineStep: i32,
  size: i32,
  step: i32,
  reach: i32,
  rank: i32,
  scratch: usize,
): void {
  const length = 2 * reach + 1;
  const end = scratch + length * VECTOR;
  const highest = hoisted(Infinity);
  const lowest = hoisted(-Infinity);
  for (let line = 0; line < lines; line += LANES) {
    const first = source + line * lineStep,
      last = (lines - 1 - line) * lineStep;
    for (let at = scratch; at <= end; at += VECTOR) v128.store(at, highest);
    for (let index = -reach; index < size + reach; index++) {
      const entering = gather(first + step * mirrored(index, size), lineStep, last);
      const leaving =
        index > reach
          ? gather(first + step * mirrored(index - length, size), lineStep, last)
          : highest;
      let before = lowest;
      let current = v128.load(scratch);
      for (let at = scratch; at < end; at += VECTOR) {
        const next = v128.load(at, VECTOR);
        const kept = v128.bitselect(current, next, v128.lt<Real>(current, leaving));
        v128.store(at, v128.pmax<Real>(before, v128.pmin<Real>(kept, entering)));
        before = kept;
        current = next;
      }
      if (index < reach) continue;
      const chosen = v128.load(scratch + rank * VECTOR);
      scatter(out + line * lineStep + (index - reach) * step, lineStep, last, chosen);
    }
  }
}

/** out[n] = Σ_t pattern[t]·signal[n + t], for a `count` that fills whole cache lines. */
export function slideProduct(
  out: usize,
  signal: usize,
  pattern: usize,
  length: i32,
  count: i32,
): void {
  for (const end = out + NUMBER * count; out < end; out += COLUMN, signal += COLUMN) {
    let a = splat(0),
      b = a,
      c = a,
      d = a;
    for (let at = 0; at < NUMBER * length; at += NUMBER) {
      const gain = v128.load_splat<Real>(pattern + at);
      a = mulAdd(a, gain, v128.load(signal + at));
      b = mulAdd(b, gain, v128.load(signal + at, 16));
      c = mulAdd(c, gain, v128.load(signal + at, 32));
      d = mulAdd(d, gain, v128.load(signal + at, 48));
    }
    v128.store(out, a);
    v128.store(out, b, 16);
    v128.store(out, c, 32);
    v128.store(out, d, 48);
  }
}
