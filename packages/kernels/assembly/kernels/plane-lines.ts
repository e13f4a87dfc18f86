// @precision single double
// Moving, summing and smoothing the entries of row-major planes. Steps are in bytes.
import {
  add,
  addTo,
  COLUMN,
  firsts,
  hoisted,
  LANES,
  mul,
  mulAdd,
  NUMBER,
  seconds,
  SINGLE,
  splat,
  sub,
  VECTOR,
  zero,
} from "../lanes";
import { narrowed, twoDoubles } from "../narrowing";
import { Real } from "../precision";

/** Copies `count` cache lines. */
export function copyLines(out: usize, outStep: i32, source: usize, step: i32, count: i32): void {
  for (; count > 0; count--, out += outStep, source += step) {
    v128.store(out, v128.load(source));
    v128.store(out, v128.load(source, 16), 16);
    v128.store(out, v128.load(source, 32), 32);
    v128.store(out, v128.load(source, 48), 48);
  }
}

/** out = gain·doubles, in `lines` whole lines, with zeros after the `count` entries. A single one fills its line. */
export function narrowRow(out: usize, doubles: usize, count: i32, lines: i32, gain: f64): void {
  const gains = f64x2.splat(gain);
  let at = 0;
  for (; at + LANES <= count; at += LANES) {
    const low = f64x2.mul(gains, v128.load(doubles + 8 * at));
    const high = SINGLE ? f64x2.mul(gains, v128.load(doubles + 8 * at, VECTOR)) : low;
    v128.store(out + NUMBER * at, SINGLE ? narrowed(low, high) : low);
  }
  const padding = count == 1 ? ((gain * load<f64>(doubles)) as Real) : 0;
  for (; NUMBER * at < lines * COLUMN; at++)
    store<Real>(
      out + NUMBER * at,
      at < count ? ((gain * load<f64>(doubles + 8 * at)) as Real) : padding,
    );
}

/** doubles = gain·row */
export function widenRow(doubles: usize, row: usize, count: i32, gain: f64): void {
  const gains = f64x2.splat(gain);
  for (; count > 1; count -= 2, doubles += VECTOR, row += 2 * NUMBER)
    v128.store(doubles, f64x2.mul(gains, twoDoubles(row)));
  if (count == 1) store<f64>(doubles, gain * (load<Real>(row) as f64));
}

/** The sum of the first `count` entries of a row, as a double. */
export function sumRow(out: usize, row: usize, count: i32): void {
  let low = f64x2.splat(0),
    high = low;
  for (; count > 3; count -= 4, row += 4 * NUMBER) {
    low = f64x2.add(low, twoDoubles(row));
    high = f64x2.add(high, twoDoubles(row + 2 * NUMBER));
  }
  low = f64x2.add(low, high);
  let sum = f64x2.extract_lane(low, 0) + f64x2.extract_lane(low, 1);
  for (; count > 0; count--, row += NUMBER) sum += load<Real>(row) as f64;
  store<f64>(out, sum);
}

/** The sum of the rows of `source` from the first of two integers at `bounds` up to the second. */
export function sumRows(out: usize, source: usize, step: i32, bounds: usize, lines: i32): void {
  const first = load<i32>(bounds),
    end = load<i32>(bounds, 4);
  if (first < end) copyLines(out, COLUMN, source + first * step, COLUMN, lines);
  else zero(out, lines * COLUMN);
  for (let row = first + 1; row < end; row++) {
    const from = source + row * step;
    for (let at = 0; at < lines * COLUMN; at += VECTOR) addTo(out + at, v128.load(from + at));
  }
}

/** out[n] = row[n − 1], or row[n + 1] if not `isLater`, and 0 where a row of `count` has none. */
export function shiftRow(out: usize, row: usize, count: i32, lines: i32, isLater: bool): void {
  copyLines(out, COLUMN, isLater ? row - NUMBER : row + NUMBER, COLUMN, lines);
  store<Real>(isLater ? out : out + NUMBER * (count - 1), 0);
}

/** out[n] = row[places[n]] */
export function pickEntries(out: usize, row: usize, places: usize, count: i32): void {
  for (const end = places + 4 * count; places < end; places += 4, out += NUMBER)
    store<Real>(out, load<Real>(row + NUMBER * load<u32>(places)));
}

/** out[c, r] = source[r, c]. Both sizes are rounded up to whole vectors. */
export function transposeTiles(
  out: usize,
  outStep: i32,
  source: usize,
  step: i32,
  rows: i32,
  columns: i32,
): void {
  for (let row = 0; row < rows; row += LANES, source += LANES * step, out += VECTOR) {
    const end = source + NUMBER * columns;
    for (let from = source, to = out; from < end; from += VECTOR, to += LANES * outStep) {
      let a = v128.load(from),
        b = v128.load(from + step);
      if (SINGLE) {
        const c = v128.load(from + 2 * step),
          d = v128.load(from + 3 * step);
        v128.store(to + 2 * outStep, firsts(seconds(a, c), seconds(b, d)));
        v128.store(to + 3 * outStep, seconds(seconds(a, c), seconds(b, d)));
        a = firsts(a, c);
        b = firsts(b, d);
      }
      v128.store(to, firsts(a, b));
      v128.store(to + outStep, seconds(a, b));
    }
  }
}

/** Adding this and taking it away again ends a decay before it gets denormal. */
const FLUSH = SINGLE ? 1e-20 : 1e-200;

// @inline
function follow(at: usize, mean: v128, keep: v128, take: v128, flush: v128): v128 {
  const next = sub(mulAdd(add(mul(take, v128.load(at)), flush), keep, mean), flush);
  v128.store(at, next);
  return next;
}

function smoothLines(at: usize, step: i32, count: i32, pole: f64): void {
  const keep = splat(pole),
    take = splat(1 - pole),
    flush = hoisted(FLUSH);
  let a = v128.load(at),
    b = v128.load(at, 16),
    c = v128.load(at, 32),
    d = v128.load(at, 48);
  while (--count > 0) {
    at += step;
    a = follow(at, a, keep, take, flush);
    b = follow(at + 16, b, keep, take, flush);
    c = follow(at + 32, c, keep, take, flush);
    d = follow(at + 48, d, keep, take, flush);
  }
}

/** y[k] = pole·y[k − 1] + (1 − pole)·x[k] over `count` lines, in place, forwards and then backwards. */
export function blurLines(lines: usize, step: i32, count: i32, pole: f64): void {
  smoothLines(lines, step, count, pole);
  smoothLines(lines + (count - 1) * step, -step, count, pole);
}
