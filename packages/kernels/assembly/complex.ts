// Small complex matrices, one for each of a strip's 8 frequencies. They are row-major, and an
// entry is a column of real parts and a column of imaginary parts.
import { add, COLUMN, hoisted, mul, mulAdd, mulSub, splat, VECTOR } from "./lanes";
import { upperEntry } from "./tile";

export const ENTRY = 2 * COLUMN;
export const PLAIN = 1.0;
export const CONJUGATE = -1.0;

/** out += sign·Σ_m a[m]·b[m], where `bKind` may ask for the CONJUGATE of b. Steps are in entries. */
export function addDot(
  out: usize,
  sign: f64,
  a: usize,
  aStep: i32,
  b: usize,
  bStep: i32,
  bKind: f64,
  count: i32,
): void {
  if (count == 0) return;
  if (bKind == PLAIN) addProducts(out, sign, a, aStep * ENTRY, b, bStep * ENTRY, false, count);
  else addProducts(out, sign, a, aStep * ENTRY, b, bStep * ENTRY, true, count);
}

// @inline
function addProducts(
  out: usize,
  sign: f64,
  a: usize,
  aStep: i32,
  b: usize,
  bStep: i32,
  conjugates: bool,
  count: i32,
): void {
  const zeros = hoisted(0);
  const signs = hoisted(sign);
  // Two vectors at a time halve the cost of the loops, which is most of the cost of a short sum.
  for (const end = out + COLUMN; out < end; out += 2 * VECTOR, a += 2 * VECTOR, b += 2 * VECTOR) {
    let re0 = zeros,
      im0 = zeros,
      re1 = zeros,
      im1 = zeros;
    for (let m = 0, atA = a, atB = b; m < count; m++, atA += aStep, atB += bStep) {
      let aRe = v128.load(atA),
        aIm = v128.load(atA, COLUMN);
      let bRe = v128.load(atB),
        bIm = v128.load(atB, COLUMN);
      re0 = add(re0, realPart(aRe, aIm, bRe, bIm, conjugates));
      im0 = add(im0, imaginaryPart(aRe, aIm, bRe, bIm, conjugates));
      aRe = v128.load(atA, VECTOR);
      aIm = v128.load(atA, COLUMN + VECTOR);
      bRe = v128.load(atB, VECTOR);
      bIm = v128.load(atB, COLUMN + VECTOR);
      re1 = add(re1, realPart(aRe, aIm, bRe, bIm, conjugates));
      im1 = add(im1, imaginaryPart(aRe, aIm, bRe, bIm, conjugates));
    }
    v128.store(out, mulAdd(v128.load(out), signs, re0));
    v128.store(out, mulAdd(v128.load(out, VECTOR), signs, re1), VECTOR);
    v128.store(out, mulAdd(v128.load(out, COLUMN), signs, im0), COLUMN);
    v128.store(out, mulAdd(v128.load(out, COLUMN + VECTOR), signs, im1), COLUMN + VECTOR);
  }
}

/** Of a·b, or of a·conj(b) if it `conjugates`. */
// @inline
export function realPart(aRe: v128, aIm: v128, bRe: v128, bIm: v128, conjugates: bool): v128 {
  return conjugates ? mulAdd(mul(aRe, bRe), aIm, bIm) : mulSub(mul(aRe, bRe), aIm, bIm);
}

// @inline
export function imaginaryPart(aRe: v128, aIm: v128, bRe: v128, bIm: v128, conjugates: bool): v128 {
  return conjugates ? mulSub(mul(aIm, bRe), aRe, bIm) : mulAdd(mul(aRe, bIm), aIm, bRe);
}

/** out = re + i·imScale·im, from two columns. */
export function setEntry(out: usize, re: usize, im: usize, imScale: f64): void {
  for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
    v128.store(out + lanes, v128.load(re + lanes));
    v128.store(out + lanes, mul(splat(imScale), v128.load(im + lanes)), COLUMN);
  }
}

/** Multiplies an entry by a real column. */
export function scaleEntry(entry: usize, scale: usize): void {
  for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
    v128.store(entry + lanes, mul(v128.load(entry + lanes), v128.load(scale + lanes)));
    v128.store(
      entry + lanes,
      mul(v128.load(entry + lanes, COLUMN), v128.load(scale + lanes)),
      COLUMN,
    );
  }
}

/** out = one row of a Hermitian matrix whose columns are ordered as the planes of a tile. */
export function expandRow(out: usize, hermitian: usize, row: i32, channels: i32): void {
  for (let column = 0; column < channels; column++, out += ENTRY) {
    const from = hermitian + upperEntry(channels, min(row, column), max(row, column)) * COLUMN;
    if (row == column) setEntry(out, hermitian + row * COLUMN, hermitian + row * COLUMN, 0);
    else setEntry(out, from, from + COLUMN, row < column ? PLAIN : CONJUGATE);
  }
}
