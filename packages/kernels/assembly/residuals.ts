// Each function takes Σ in `sigma` and leaves −P = −Σ⁻¹ there, writes Q = P·Cx·P − P to `q`, and
// returns Σ_n [tr(P·Cx) + ln det Σ]. `data` is a strip's frames: X if `isVector`, else Cx.
import { storeFour } from "./contractions";
import { addOuter, applyHermitian, sweep, takeColumn } from "./hermitian";
import { add, COLUMN, div, hoisted, mul, mulAdd, mulSub, SINGLE, sub, VECTOR } from "./lanes";
import { gatherPlanes, PLANE, sumLogarithms, sumPlane } from "./tile";
import { MOST_UNROLLED_CHANNELS, unrolledResidual, unrolledSolve } from "./unrolled";

export function monoResidual(q: usize, sigma: usize, data: usize, span: i32): v128 {
  const minusOne = hoisted(-1);
  let fit = sumLogarithms(sigma, span);
  for (let at = 0; at < span; at += VECTOR, data += COLUMN) {
    const minusP = div(minusOne, v128.load(sigma + at));
    const minusRatio = mul(minusP, v128.load(data));
    fit = sub(fit, minusRatio);
    v128.store(sigma + at, minusP);
    v128.store(q + at, mulAdd(minusP, minusP, minusRatio));
  }
  return fit;
}

/** The closed-form inverse of 2 × 2 matrices. */
function invertStereo(sigma: usize, determinants: usize, span: i32): v128 {
  const one = hoisted(1);
  const zeros = hoisted(0);
  let out = determinants;
  for (const end = sigma + span; sigma < end; sigma += VECTOR, out += VECTOR) {
    const a = v128.load(sigma),
      d = v128.load(sigma, PLANE);
    const re = v128.load(sigma, 2 * PLANE),
      im = v128.load(sigma, 3 * PLANE);
    const determinant = sub(mul(a, d), mulAdd(mul(re, re), im, im));
    const inverse = div(one, determinant);
    const minusInverse = sub(zeros, inverse);
    v128.store(out, determinant);
    storeFour(
      sigma,
      mul(d, minusInverse),
      mul(a, minusInverse),
      mul(re, inverse),
      mul(im, inverse),
    );
  }
  return sumLogarithms(determinants, span);
}

/** In single precision, which only has vectors, it also stores the tile's `doubt`. */
export function stereoResidual(
  q: usize,
  sigma: usize,
  data: usize,
  isVector: bool,
  doubt: usize,
  span: i32,
): v128 {
  let fit = invertStereo(sigma, q, span);
  const end = sigma + span;
  if (SINGLE || isVector) {
    let doubts = hoisted(0);
    for (; sigma < end; sigma += VECTOR, q += VECTOR, data += 4 * COLUMN) {
      const a = v128.load(sigma),
        d = v128.load(sigma, PLANE);
      const re = v128.load(sigma, 2 * PLANE),
        im = v128.load(sigma, 3 * PLANE);
      const x0Re = v128.load(data),
        x0Im = v128.load(data, COLUMN);
      const x1Re = v128.load(data, 2 * COLUMN),
        x1Im = v128.load(data, 3 * COLUMN);
      // y = −P·x
      const y0Re = mulSub(mulAdd(mul(a, x0Re), re, x1Re), im, x1Im);
      const y0Im = mulAdd(mulAdd(mul(a, x0Im), re, x1Im), im, x1Re);
      const y1Re = mulAdd(mulAdd(mul(d, x1Re), re, x0Re), im, x0Im);
      const y1Im = mulSub(mulAdd(mul(d, x1Im), re, x0Im), im, x0Re);
      fit = sub(fit, add(mulAdd(mul(x0Re, y0Re), x0Im, y0Im), mulAdd(mul(x1Re, y1Re), x1Im, y1Im)));
      const q0 = mulAdd(mulAdd(a, y0Re, y0Re), y0Im, y0Im),
        q1 = mulAdd(mulAdd(d, y1Re, y1Re), y1Im, y1Im);
      // The determinant turns the diagonal of P into that of Σ, in the other order.
      if (SINGLE) {
        const weighed = mulAdd(mul(d, sub(q0, add(a, a))), a, sub(q1, d));
        doubts = add(doubts, f32x4.abs(mul(v128.load(q), weighed)));
      }
      storeFour(
        q,
        q0,
        q1,
        mulAdd(mulAdd(re, y0Re, y1Re), y0Im, y1Im),
        mulSub(mulAdd(im, y0Im, y1Re), y0Re, y1Im),
      );
    }
    if (SINGLE) v128.store(doubt, doubts);
    return fit;
  }
  for (; sigma < end; sigma += VECTOR, q += VECTOR, data += 4 * COLUMN) {
    const a = v128.load(sigma),
      d = v128.load(sigma, PLANE);
    const re = v128.load(sigma, 2 * PLANE),
      im = v128.load(sigma, 3 * PLANE);
    const c0 = v128.load(data),
      c1 = v128.load(data, COLUMN);
    const cRe = v128.load(data, 2 * COLUMN),
      cIm = v128.load(data, 3 * COLUMN);
    // Z = −P·Cx; the imaginary parts of its diagonal are opposite.
    const cross = mulAdd(mul(re, cRe), im, cIm);
    const z00 = mulAdd(cross, a, c0),
      z11 = mulAdd(cross, d, c1);
    const z00Im = mulSub(mul(im, cRe), re, cIm);
    const z01Re = mulAdd(mul(a, cRe), re, c1),
      z01Im = mulAdd(mul(a, cIm), im, c1);
    const z10Re = mulAdd(mul(d, cRe), re, c0),
      minusZ10Im = mulAdd(mul(d, cIm), im, c0);
    fit = sub(fit, add(z00, z11));
    storeFour(
      q,
      mulAdd(mulAdd(mulAdd(a, z00, a), z01Re, re), z01Im, im),
      mulAdd(mulAdd(mulAdd(d, z11, d), z10Re, re), minusZ10Im, im),
      mulAdd(mulSub(mulAdd(re, z00, re), z00Im, im), z01Re, d),
      mulAdd(mulAdd(mulAdd(im, z00, im), z00Im, re), z01Im, d),
    );
  }
  return fit;
}

/** y = matrix·X. X is left as planes behind y. */
function applyToData(y: usize, matrix: usize, data: usize, channels: i32, span: i32): void {
  const x = y + 2 * channels * PLANE;
  gatherPlanes(x, data, 2 * channels * COLUMN, 2 * channels, span);
  applyHermitian(y, matrix, x, channels, span);
}

/** Only y = −P·X, which has room for two complex vectors. */
export function solve(
  y: usize,
  sigma: usize,
  data: usize,
  noise: v128,
  channels: i32,
  span: i32,
): void {
  if (channels <= MOST_UNROLLED_CHANNELS)
    return unrolledSolve(sigma, data, noise, y, channels, span);
  sweep(sigma, noise, y, channels, span);
  applyToData(y, sigma, data, channels, span);
}

/** `scratch` holds two complex vectors and a Hermitian matrix. */
export function generalResidual(
  q: usize,
  sigma: usize,
  data: usize,
  isVector: bool,
  noise: v128,
  scratch: usize,
  channels: i32,
  span: i32,
): v128 {
  if (isVector && channels <= MOST_UNROLLED_CHANNELS) {
    unrolledSolve(sigma, data, noise, scratch, channels, span);
    return unrolledResidual(q, sigma, data, scratch, channels, span);
  }
  let fit = sweep(sigma, noise, scratch, channels, span);
  const y = scratch;
  const x = y + 2 * channels * PLANE;
  if (isVector) {
    applyToData(y, sigma, data, channels, span);
    addOuter(q, sigma, y, y, -1, channels, span);
    for (let plane = 0; plane < 2 * channels * PLANE; plane += 2 * PLANE) {
      for (let at = plane; at < plane + span; at += VECTOR) {
        fit = sub(
          fit,
          mulAdd(
            mul(v128.load(x + at), v128.load(y + at)),
            v128.load(x + at, PLANE),
            v128.load(y + at, PLANE),
          ),
        );
      }
    }
    return fit;
  }
  const observed = x + 2 * channels * PLANE;
  gatherPlanes(observed, data, channels * channels * COLUMN, channels * channels, span);
  for (let column = 0; column < channels; column++) {
    takeColumn(x, observed, column, channels, span);
    applyHermitian(y, sigma, x, channels, span);
    fit = sub(fit, sumPlane(y + 2 * column * PLANE, span));
    takeColumn(x, sigma, column, channels, span);
    addOuter(q, column == 0 ? sigma : q, y, x, -1, channels, span);
  }
  return fit;
}
