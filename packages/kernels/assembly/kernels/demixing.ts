// The demixing Q of a jointly diagonal model, I × I in each frequency, and its inverse A.
import {
  addDot,
  CONJUGATE,
  ENTRY,
  expandRow,
  imaginaryPart,
  PLAIN,
  realPart,
  scaleEntry,
  setEntry,
} from "../complex";
import { addTwoMoments } from "../contractions";
import { addOuter } from "../hermitian";
import { add, addTo, COLUMN, hoisted, mul, mulAdd, splat, VECTOR, zero } from "../lanes";
import { gatherPlanes, PLANE, TILE } from "../tile";
import { solveMixingSystem } from "./mixing";

// A dead or doubled channel would make a weighted covariance singular.
const LOADING = 1e-9;
const TINY = 1e-280;

/** out[m][n] = |Σ_i Q[m, i]·X[i, n]|², with the planes of `out` `planeStep` bytes apart. */
export function demixedPowers(
  out: usize,
  planeStep: i32,
  demixing: usize,
  vectors: usize,
  channels: i32,
  frames: i32,
): void {
  const zeros = hoisted(0);
  const rowBytes = channels * ENTRY;
  for (; frames > 0; frames--, vectors += rowBytes, out += COLUMN) {
    for (let m = 0, row = demixing, to = out; m < channels; m++, row += rowBytes, to += planeStep) {
      for (let lanes = 0; lanes < COLUMN; lanes += 2 * VECTOR) {
        let re0 = zeros,
          im0 = zeros,
          re1 = zeros,
          im1 = zeros;
        for (let q = row + lanes, x = vectors + lanes; q < row + rowBytes; q += ENTRY, x += ENTRY) {
          let qRe = v128.load(q),
            qIm = v128.load(q, COLUMN);
          let xRe = v128.load(x),
            xIm = v128.load(x, COLUMN);
          re0 = add(re0, realPart(qRe, qIm, xRe, xIm, false));
          im0 = add(im0, imaginaryPart(qRe, qIm, xRe, xIm, false));
          qRe = v128.load(q, VECTOR);
          qIm = v128.load(q, COLUMN + VECTOR);
          xRe = v128.load(x, VECTOR);
          xIm = v128.load(x, COLUMN + VECTOR);
          re1 = add(re1, realPart(qRe, qIm, xRe, xIm, false));
          im1 = add(im1, imaginaryPart(qRe, qIm, xRe, xIm, false));
        }
        v128.store(to + lanes, mulAdd(mul(re0, re0), im0, im0));
        v128.store(to + lanes, mulAdd(mul(re1, re1), im1, im1), VECTOR);
      }
    }
  }
}

/**
 * inverse = Qᴴ·(Q·Qᴴ)⁻¹. The product of the I columns of `pivots` is 1 / |det Q|, or 0 if Q is
 * singular. `scratch` holds 2·I² + 1 entries.
 */
export function invertDemixing(
  inverse: usize,
  pivots: usize,
  demixing: usize,
  channels: i32,
  scratch: usize,
): void {
  const rowBytes = channels * ENTRY;
  const system = scratch + ENTRY;
  const below = system + channels * rowBytes;
  zero(system, channels * rowBytes);
  for (let row = 0; row < channels; row++) {
    for (let column = 0; column < channels; column++) {
      const at = row * rowBytes + column * ENTRY;
      const other = demixing + column * rowBytes;
      if (column <= row)
        addDot(system + at, 1, demixing + row * rowBytes, 1, other, 1, CONJUGATE, channels);
      setEntry(below + at, other + row * ENTRY, other + row * ENTRY + COLUMN, CONJUGATE);
    }
  }
  solveMixingSystem(system, channels, channels, scratch);
  memory.copy(inverse, below, channels * rowBytes);
  for (let row = 0; row < channels; row++)
    memory.copy(pivots + row * COLUMN, system + row * (rowBytes + ENTRY), COLUMN);
}

/**
 * moments[m] = Σ_n weights[m][n]·X·Xᴴ, Hermitian as in a tile, for each demixed channel m. An odd I
 * needs room for one more.
 */
export function weightedCovariances(
  moments: usize,
  weights: usize,
  planeStep: i32,
  vectors: usize,
  channels: i32,
  frames: i32,
  scratch: usize,
): void {
  const entries = channels * channels;
  const zeros = scratch;
  const products = zeros + entries * PLANE;
  const x = products + entries * PLANE;
  zero(moments, channels * entries * COLUMN);
  zero(zeros, entries * PLANE);
  for (let first = 0; first < frames; first += TILE) {
    const span = min(TILE, frames - first) * VECTOR;
    for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
      const frame = vectors + first * channels * ENTRY + lanes;
      gatherPlanes(x, frame, channels * ENTRY, 2 * channels, span);
      addOuter(products, zeros, x, x, -1, channels, span);
      for (let m = 0; m < channels; m += 2) {
        const out = moments + m * entries * COLUMN + lanes;
        const a = weights + m * planeStep + first * COLUMN + lanes;
        const b = m + 1 < channels ? a + planeStep : a;
        addTwoMoments(out, out + entries * COLUMN, a, b, products, entries, span);
      }
    }
  }
}

/** system = a moment, with a share of its trace added to the diagonal. */
function loadSystem(system: usize, moment: usize, channels: i32): void {
  for (let row = 0; row < channels; row++)
    expandRow(system + row * channels * ENTRY, moment, row, channels);
  for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
    let trace = splat(0);
    for (let row = 0; row < channels; row++)
      trace = add(trace, v128.load(moment + row * COLUMN + lanes));
    for (let row = 0; row < channels; row++)
      addTo(system + row * (channels + 1) * ENTRY + lanes, mul(trace, splat(LOADING / channels)));
  }
}

/** After row m of Q has changed to `row`, makes A its inverse again (Sherman and Morrison). */
function followRow(inverse: usize, row: usize, m: i32, channels: i32, scratch: usize): void {
  const rowBytes = channels * ENTRY;
  const columnM = inverse + m * ENTRY;
  zero(scratch, rowBytes);
  for (let k = 0; k < channels; k++)
    addDot(scratch + k * ENTRY, 1, row, 1, inverse + k * ENTRY, channels, PLAIN, channels);
  const own = scratch + m * ENTRY;
  for (let at = own; at < own + COLUMN; at += VECTOR) {
    const value = v128.load(at);
    v128.store(at, v128.and(f64x2.div(splat(1), value), f64x2.gt(value, splat(0))));
  }
  for (let i = 0; i < channels; i++) {
    const entry = columnM + i * rowBytes;
    scaleEntry(entry, own);
    for (let k = 0; k < channels; k++) {
      if (k == m) continue;
      addDot(inverse + i * rowBytes + k * ENTRY, -1, entry, 1, scratch + k * ENTRY, 1, PLAIN, 1);
    }
  }
}

/**
 * Iterative projection (Ono, 2011). Row by row, with V = moments[m] / N and a = A[:, m]:
 * Q[m, :] ← aᴴ·V⁻¹ / √(aᴴ·V⁻¹·a). A frequency without sound keeps its row.
 */
export function projectDemixing(
  demixing: usize,
  inverse: usize,
  moments: usize,
  channels: i32,
  frames: i32,
  scratch: usize,
): void {
  const rowBytes = channels * ENTRY;
  const system = scratch + rowBytes;
  const solution = system + channels * rowBytes;
  for (let m = 0; m < channels; m++, demixing += rowBytes) {
    loadSystem(system, moments + m * channels * channels * COLUMN, channels);
    for (let i = 0; i < channels; i++) {
      const entry = inverse + i * rowBytes + m * ENTRY;
      setEntry(solution + i * ENTRY, entry, entry + COLUMN, CONJUGATE);
    }
    solveMixingSystem(system, channels, 1, scratch);
    zero(scratch, ENTRY);
    addDot(scratch, 1, solution, 1, inverse + m * ENTRY, channels, PLAIN, channels);
    for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
      const square = v128.load(scratch + lanes);
      const hasSound = f64x2.gt(square, splat(TINY));
      const scale = f64x2.sqrt(f64x2.div(splat(frames), square));
      for (let at = lanes; at < rowBytes; at += COLUMN) {
        const projected = mul(scale, v128.load(solution + at));
        v128.store(demixing + at, v128.bitselect(projected, v128.load(demixing + at), hasSound));
      }
    }
    followRow(inverse, demixing, m, channels, scratch);
  }
}
