import { add, div, mul, mulAdd, NUMBER, SINGLE, splat, sub } from "./lanes";
import { Bits, Real } from "./precision";

const MANTISSA_BITS = SINGLE ? 23 : 52;
/** The bits of this power of two, with a smaller whole number in them, are their sum. */
export const INTEGER_OFFSET = SINGLE ? 8388608.0 : 4503599627370496.0;
/** What the exponent field holds for 2⁰. */
export const EXPONENT_BIAS = SINGLE ? 127.0 : 1023.0;

/** The exponent fields of positive numbers, as integer lanes. */
// @inline
export function exponentsOf(values: v128): v128 {
  return v128.shr<Bits>(values, MANTISSA_BITS);
}

/** Small whole numbers, from integer lanes to real ones. */
// @inline
export function toReals(integers: v128): v128 {
  return sub(v128.or(integers, splat(INTEGER_OFFSET)), splat(INTEGER_OFFSET));
}

// The series of 2·atanh(s) / s in s². V8 loads a vector in one step, and builds a constant in three.
const SERIES = memory.data<Real>([
  2,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
  2.0 / 17,
  2.0 / 19,
]);

// @inline
function coefficient(index: i32): v128 {
  return v128.load_splat<Real>(SERIES + NUMBER * index);
}

/** ln x for positive normal x = m·2ᵉ with m near 1: e·ln 2 + 2·atanh((m − 1)/(m + 1)). */
// @inline
export function logarithm(x: v128): v128 {
  const one = splat(1);
  const biased = exponentsOf(mul(x, splat(Math.SQRT2)));
  const m = v128.add<Bits>(v128.sub<Bits>(x, v128.shl<Bits>(biased, MANTISSA_BITS)), one);
  const s = div(sub(m, one), add(m, one));
  const s2 = mul(s, s);
  const s4 = mul(s2, s2);
  // Two interleaved Horner chains, for the sake of latency.
  let even = coefficient(SINGLE ? 2 : 8);
  let odd = coefficient(SINGLE ? 3 : 9);
  if (!SINGLE) {
    even = mulAdd(coefficient(6), s4, even);
    odd = mulAdd(coefficient(7), s4, odd);
    even = mulAdd(coefficient(4), s4, even);
    odd = mulAdd(coefficient(5), s4, odd);
    even = mulAdd(coefficient(2), s4, even);
    odd = mulAdd(coefficient(3), s4, odd);
  }
  even = mulAdd(coefficient(0), s4, even);
  odd = mulAdd(coefficient(1), s4, odd);
  const exponent = sub(toReals(biased), splat(EXPONENT_BIAS));
  return mulAdd(mul(s, mulAdd(even, s2, odd)), exponent, splat(Math.LN2));
}

// 1 / k!, then what `exponential` needs beside them.
const TERMS = SINGLE ? 7 : 13;
const EXPONENTIAL = memory.data<Real>([
  1,
  1,
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
  1.0 / 479001600,
  SINGLE ? -40 : -300,
  SINGLE ? 80 : 700,
  1.4426950408889634,
  0.6931471805599453,
  SINGLE ? 12582912 : 6755399441055744,
]);

// @inline
function constant(index: i32): v128 {
  return v128.load_splat<Real>(EXPONENTIAL + NUMBER * index);
}

/** eˣ = 2ⁿ·eʳ with a small r. A result so small that its square would be denormal is 0. */
// @inline
export function exponential(x: v128): v128 {
  const least = constant(13);
  const limited = v128.pmin<Real>(v128.pmax<Real>(x, least), constant(14));
  // The sum holds the nearest whole number in its last bits.
  const shifted = mulAdd(constant(17), limited, constant(15));
  const r = sub(limited, mul(sub(shifted, constant(17)), constant(16)));
  let sum = constant(TERMS - 1);
  if (!SINGLE) for (let term = TERMS - 2; term > 5; term--) sum = mulAdd(constant(term), sum, r);
  const square = mul(r, r);
  sum = mulAdd(mulAdd(constant(4), constant(5), r), sum, square);
  sum = mulAdd(mulAdd(constant(2), constant(3), r), sum, square);
  sum = mulAdd(add(constant(0), r), sum, square);
  const scaled = v128.add<Bits>(sum, v128.shl<Bits>(shifted, MANTISSA_BITS));
  return v128.and(scaled, v128.gt<Real>(x, least));
}
