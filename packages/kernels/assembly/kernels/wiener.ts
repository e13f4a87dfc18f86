// The Wiener image v·R·Σ⁻¹·X of a source, in two steps, since all sources share the first.
import { ENTRY, expandRow, imaginaryPart, realPart } from "../complex";
import { mixCovariances } from "../contractions";
import {
  add,
  addTo,
  COLUMN,
  firsts,
  hoisted,
  mul,
  mulAdd,
  mulSub,
  seconds,
  splat,
  sub,
  VECTOR,
  zero,
} from "../lanes";
import { narrowed } from "../narrowing";
import { solve } from "../residuals";
import { PLANE, TILE } from "../tile";

/** X ← Σ⁻¹·X for frames that share their mixing. The operands are those of `expect`. */
export function whiten(
  vectors: usize,
  noises: usize,
  covariances: usize,
  powers: usize,
  sourceStep: i32,
  sources: i32,
  channels: i32,
  frames: i32,
  scratch: usize,
): void {
  const sigma = scratch;
  const y = sigma + channels * channels * PLANE;
  const frameStep = channels * ENTRY;
  for (let first = 0; first < frames; first += TILE) {
    const span = min(TILE, frames - first) * VECTOR;
    for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
      const noise = v128.load(noises + lanes);
      const observed = vectors + first * frameStep + lanes;
      mixCovariances(
        sigma,
        covariances + lanes,
        powers + first * COLUMN + lanes,
        sourceStep,
        sources,
        noise,
        channels,
        span,
      );
      solve(y, sigma, observed, noise, channels, span);
      for (let part = 0; part < 2 * channels; part++) {
        for (let at = 0, to = observed + part * COLUMN; at < span; at += VECTOR, to += frameStep) {
          v128.store(to, f64x2.neg(v128.load(y + part * PLANE + at)));
        }
      }
    }
  }
}

/** image = share·noise·whitened */
export function setNoiseImage(
  image: usize,
  whitened: usize,
  noises: usize,
  share: f64,
  columns: i32,
): void {
  if (share == 0) return zero(image, columns * COLUMN);
  const shares = splat(share);
  const g0 = mul(shares, v128.load(noises)),
    g1 = mul(shares, v128.load(noises, 16)),
    g2 = mul(shares, v128.load(noises, 32)),
    g3 = mul(shares, v128.load(noises, 48));
  for (const end = image + columns * COLUMN; image < end; image += COLUMN, whitened += COLUMN) {
    v128.store(image, mul(g0, v128.load(whitened)));
    v128.store(image, mul(g1, v128.load(whitened, 16)), 16);
    v128.store(image, mul(g2, v128.load(whitened, 32)), 32);
    v128.store(image, mul(g3, v128.load(whitened, 48)), 48);
  }
}

/** plane += conj(gain)·vector, where the frames of `vector` are `step` bytes apart. */
function addProjection(plane: usize, gain: usize, vector: usize, step: i32, span: i32): void {
  const gainRe = v128.load(gain),
    gainIm = v128.load(gain, COLUMN);
  for (const end = plane + span; plane < end; plane += VECTOR, vector += step) {
    const re = v128.load(vector),
      im = v128.load(vector, COLUMN);
    const sumRe = mulAdd(mulAdd(v128.load(plane), gainRe, re), gainIm, im);
    const sumIm = mulSub(mulAdd(v128.load(plane, PLANE), gainRe, im), gainIm, re);
    v128.store(plane, sumRe);
    v128.store(plane, sumIm, PLANE);
  }
}

/** vector += power·gain·plane */
function addSpread(
  vector: usize,
  step: i32,
  power: usize,
  gain: usize,
  plane: usize,
  span: i32,
): void {
  const gainRe = v128.load(gain),
    gainIm = v128.load(gain, COLUMN);
  for (const end = plane + span; plane < end; plane += VECTOR, power += COLUMN, vector += step) {
    const v = v128.load(power);
    const re = mul(v, v128.load(plane)),
      im = mul(v, v128.load(plane, PLANE));
    const sumRe = mulSub(mulAdd(v128.load(vector), gainRe, re), gainIm, im);
    const sumIm = mulAdd(mulAdd(v128.load(vector, COLUMN), gainRe, im), gainIm, re);
    v128.store(vector, sumRe);
    v128.store(vector, sumIm, COLUMN);
  }
}

/**
 * image += power·Σ_a a·aᴴ·whitened, over the columns a of A_j. `mixing` points at the first of them.
 * `scratch` holds one complex plane.
 */
export function addImage(
  image: usize,
  whitened: usize,
  power: usize,
  mixing: usize,
  width: i32,
  rank: i32,
  channels: i32,
  frames: i32,
  scratch: usize,
): void {
  const step = channels * ENTRY;
  for (let first = 0; first < frames; first += TILE) {
    const span = min(TILE, frames - first) * VECTOR;
    for (let lanes = 0; lanes < COLUMN; lanes += VECTOR) {
      const corner = first * step + lanes;
      const powers = power + first * COLUMN + lanes;
      for (let column = 0; column < rank; column++) {
        const gains = mixing + column * ENTRY + lanes;
        zero(scratch, 2 * PLANE);
        for (let row = 0; row < step; row += ENTRY)
          addProjection(scratch, gains + row * width, whitened + corner + row, step, span);
        for (let row = 0; row < step; row += ENTRY)
          addSpread(image + corner + row, step, powers, gains + row * width, scratch, span);
      }
    }
  }
}

/** One channel of the same, from R = A_j·A_jᴴ as in a tile. For a full rank that is half the work. */
export function addImageChannel(
  image: usize,
  whitened: usize,
  power: usize,
  covariance: usize,
  channel: i32,
  channels: i32,
  frames: i32,
  scratch: usize,
): void {
  const step = channels * ENTRY;
  const zeros = hoisted(0);
  expandRow(scratch, covariance, channel, channels);
  image += channel * ENTRY;
  for (; frames > 0; frames--, image += step, whitened += step, power += COLUMN) {
    // Two vectors at a time halve the cost of the loops.
    for (let lanes = 0; lanes < COLUMN; lanes += 2 * VECTOR) {
      let re0 = zeros,
        im0 = zeros,
        re1 = zeros,
        im1 = zeros;
      for (
        let r = scratch + lanes, y = whitened + lanes;
        r < scratch + step;
        r += ENTRY, y += ENTRY
      ) {
        let rRe = v128.load(r),
          rIm = v128.load(r, COLUMN);
        let yRe = v128.load(y),
          yIm = v128.load(y, COLUMN);
        re0 = add(re0, realPart(rRe, rIm, yRe, yIm, false));
        im0 = add(im0, imaginaryPart(rRe, rIm, yRe, yIm, false));
        rRe = v128.load(r, VECTOR);
        rIm = v128.load(r, COLUMN + VECTOR);
        yRe = v128.load(y, VECTOR);
        yIm = v128.load(y, COLUMN + VECTOR);
        re1 = add(re1, realPart(rRe, rIm, yRe, yIm, false));
        im1 = add(im1, imaginaryPart(rRe, rIm, yRe, yIm, false));
      }
      addScaledEntry(image + lanes, v128.load(power + lanes), re0, im0);
      addScaledEntry(image + lanes + VECTOR, v128.load(power + lanes, VECTOR), re1, im1);
    }
  }
}

// @inline
function addScaledEntry(at: usize, gain: v128, re: v128, im: v128): void {
  addTo(at, mul(gain, re));
  addTo(at + COLUMN, mul(gain, im));
}

/**
 * Turns one channel of a strip into what a synthesis reads fastest: groups of a column of frames,
 * `groupStep` bytes apart, with an entry for each bin. `image` has zeros up to a whole group.
 */
export function groupFrames(
  groups: usize,
  groupStep: i32,
  isSingle: bool,
  image: usize,
  frameStep: i32,
  frames: i32,
): void {
  // Adding and subtracting this makes 0 of whatever could become a denormal single.
  const coarse = hoisted(1e-8);
  const pairBytes = isSingle ? 8 : VECTOR;
  for (; frames > 0; groups += groupStep) {
    for (
      let to = groups;
      to < groups + COLUMN;
      to += pairBytes, frames -= 2, image += 2 * frameStep
    ) {
      for (let at = 0; at < ENTRY; at += VECTOR) {
        const a = v128.load(image + at),
          b = v128.load(image + frameStep + at);
        const bin = to + (at & COLUMN) + 16 * (at & (COLUMN - 1));
        if (isSingle) {
          const both = narrowed(sub(add(a, coarse), coarse), sub(add(b, coarse), coarse));
          const byBin = v128.shuffle<f32>(both, both, 0, 2, 1, 3);
          v128.store64_lane(bin, byBin, 0);
          v128.store64_lane(bin + ENTRY, byBin, 1);
        } else {
          v128.store(bin, firsts(a, b));
          v128.store(bin, seconds(a, b), ENTRY);
        }
      }
    }
  }
}

/** out = part ⊙ whole^exponent */
export function multiplyByPower(
  out: usize,
  part: usize,
  whole: usize,
  exponent: f64,
  columns: i32,
): void {
  for (let at = 0; at < columns * COLUMN; at += VECTOR) {
    let gain = v128.load(whole + at);
    if (exponent == 0.5) gain = f64x2.sqrt(gain);
    else if (exponent != 1) {
      gain = f64x2(
        Math.pow(f64x2.extract_lane(gain, 0), exponent),
        Math.pow(f64x2.extract_lane(gain, 1), exponent),
      );
    }
    v128.store(out + at, mul(v128.load(part + at), gain));
  }
}
