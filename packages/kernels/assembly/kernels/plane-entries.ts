// @precision single double
// Arithmetic on one row of a row-major plane, a cache line at a time. An operand whose step is 0 is
// one line that stands for the whole row.
import { add, COLUMN, div, mul, mulAdd, sub, VECTOR } from "../lanes";
import { exponential, logarithm } from "../logarithm";
import { Real } from "../precision";

// @inline
function combined(operation: i32, a: v128, b: v128): v128 {
  if (operation == 0) return add(a, b);
  if (operation == 1) return sub(a, b);
  if (operation == 2) return mul(a, b);
  if (operation == 3) return div(a, b);
  return operation == 4 ? v128.pmin<Real>(a, b) : v128.pmax<Real>(a, b);
}

// @inline
function combine(op: i32, out: usize, end: usize, a: usize, da: i32, b: usize, db: i32): void {
  for (; out < end; out += COLUMN, a += da, b += db) {
    v128.store(out, combined(op, v128.load(a), v128.load(b)));
    v128.store(out, combined(op, v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(out, combined(op, v128.load(a, 32), v128.load(b, 32)), 32);
    v128.store(out, combined(op, v128.load(a, 48), v128.load(b, 48)), 48);
  }
}

/** out = a + b, a − b, a·b, a / b, min(a, b) or max(a, b), for an `operation` from 0 to 5. */
export function combineLines(
  operation: i32,
  out: usize,
  a: usize,
  aStep: i32,
  b: usize,
  bStep: i32,
  lines: i32,
): void {
  const end = out + lines * COLUMN;
  if (operation == 0) combine(0, out, end, a, aStep, b, bStep);
  else if (operation == 1) combine(1, out, end, a, aStep, b, bStep);
  else if (operation == 2) combine(2, out, end, a, aStep, b, bStep);
  else if (operation == 3) combine(3, out, end, a, aStep, b, bStep);
  else if (operation == 4) combine(4, out, end, a, aStep, b, bStep);
  else combine(5, out, end, a, aStep, b, bStep);
}

/** out = sum + a·b */
export function addProductLines(
  out: usize,
  sum: usize,
  sumStep: i32,
  a: usize,
  aStep: i32,
  b: usize,
  bStep: i32,
  lines: i32,
): void {
  const end = out + lines * COLUMN;
  for (; out < end; out += COLUMN, sum += sumStep, a += aStep, b += bStep) {
    v128.store(out, mulAdd(v128.load(sum), v128.load(a), v128.load(b)));
    v128.store(out, mulAdd(v128.load(sum, 16), v128.load(a, 16), v128.load(b, 16)), 16);
    v128.store(out, mulAdd(v128.load(sum, 32), v128.load(a, 32), v128.load(b, 32)), 32);
    v128.store(out, mulAdd(v128.load(sum, 48), v128.load(a, 48), v128.load(b, 48)), 48);
  }
}

/** out = √a, ln a, eᵃ, the nearest whole number or |a|, for an `operation` from 0 to 4. */
export function mapLines(operation: i32, out: usize, a: usize, lines: i32): void {
  const end = out + lines * COLUMN;
  if (operation == 0)
    for (; out < end; out += VECTOR, a += VECTOR) v128.store(out, v128.sqrt<Real>(v128.load(a)));
  else if (operation == 1)
    for (; out < end; out += VECTOR, a += VECTOR) v128.store(out, logarithm(v128.load(a)));
  else if (operation == 2)
    for (; out < end; out += VECTOR, a += VECTOR) v128.store(out, exponential(v128.load(a)));
  else if (operation == 3)
    for (; out < end; out += VECTOR, a += VECTOR) v128.store(out, v128.nearest<Real>(v128.load(a)));
  else for (; out < end; out += VECTOR, a += VECTOR) v128.store(out, v128.abs<Real>(v128.load(a)));
}
