// The directions z = X / |X| of one frequency, and their covariances. `directions` has a row (see rows.ts) for
// the real and for the imaginary part of each channel. A matrix is its I × I real parts, then its imaginary
// ones, in double.
import { VECTOR } from "../lanes";
import { narrowed } from "../narrowing";
import { coarsened, laneSums, storeTwo, toWeights, twoOf } from "../rows";

/** Singles are summed over so many frames, which are skipped together if none has a weight. */
const RUN = 64;

/** z = X / |X| and power = |X|² / I, from planes of doubles that are `planeStep` bytes apart. */
export function toDirections(
  directions: usize,
  power: usize,
  planes: usize,
  planeStep: i32,
  channels: i32,
  frames: i32,
  span: i32,
): void {
  const end = planes + 2 * channels * planeStep;
  const share = f64x2.splat(1.0 / channels);
  for (let first = 0; 4 * first < span; first += 4) {
    let low = f64x2.splat(0),
      high = low;
    for (let plane = planes; plane < end; plane += planeStep) {
      const a = twoOf(plane, first, frames),
        b = twoOf(plane, first + 2, frames);
      low = f64x2.add(low, f64x2.mul(a, a));
      high = f64x2.add(high, f64x2.mul(b, b));
    }
    storeTwo(power, first, frames, f64x2.mul(low, share));
    storeTwo(power, first + 2, frames, f64x2.mul(high, share));
    low = inverseRoot(low);
    high = inverseRoot(high);
    let row = directions + 4 * first;
    for (let plane = planes; plane < end; plane += planeStep, row += span) {
      const a = f64x2.mul(low, twoOf(plane, first, frames)),
        b = f64x2.mul(high, twoOf(plane, first + 2, frames));
      v128.store(row, narrowed(coarsened(a), coarsened(b)));
    }
  }
}

/** 1 / √energy, or 0 in silence. */
// @inline
function inverseRoot(energy: v128): v128 {
  const inverse = f64x2.div(f64x2.splat(1), f64x2.sqrt(energy));
  return v128.and(inverse, f64x2.gt(energy, f64x2.splat(1e-200)));
}

/** out = values·gains, from doubles. */
export function toWeightRow(out: usize, values: usize, gains: usize, frames: i32, span: i32): void {
  for (let first = 0; 4 * first < span; first += 4) {
    const low = f64x2.mul(twoOf(values, first, frames), twoOf(gains, first, frames));
    const high = f64x2.mul(twoOf(values, first + 2, frames), twoOf(gains, first + 2, frames));
    v128.store(out + 4 * first, toWeights(low, high));
  }
}

/** out = Σ_n weights·z·zᴴ, a matrix for each block of `blockFrames` frames. `scratch` holds 1024 bytes. */
export function sumDirections(
  out: usize,
  directions: usize,
  weights: usize,
  channels: i32,
  frames: i32,
  blockFrames: i32,
  span: i32,
  scratch: usize,
): void {
  const bytes = 16 * channels * channels;
  for (let block = 0; block < frames; block += blockFrames, out += bytes) {
    for (let at = 0; at < bytes; at += VECTOR) v128.store(out + at, f64x2.splat(0));
    const end = min(block + blockFrames, frames);
    for (let first = block; first < end; first += RUN) {
      const count = min(RUN, end - first);
      if (takeRun(scratch, weights + 4 * first, count))
        addRun(out, directions + 4 * first, scratch, channels, 4 * count, span);
    }
  }
}

/** Copies `count` weights, fills their last vector with zeros, and tells whether any counts. */
function takeRun(out: usize, weights: usize, count: i32): bool {
  let any = i32x4.splat(0);
  for (let at = 0; at < count; at += 4) {
    const isInside = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - at));
    const four = v128.and(v128.load(weights + 4 * at), isInside);
    v128.store(out + 4 * at, four);
    any = v128.or(any, four);
  }
  return v128.any_true(any);
}

function addRun(
  out: usize,
  directions: usize,
  weights: usize,
  channels: i32,
  bytes: i32,
  span: i32,
): void {
  const part = 8 * channels * channels;
  for (let row = 0, a = directions; row < channels; row++, a += 2 * span) {
    // The weighted row is kept behind the weights, for the columns before it.
    let square = f32x4.splat(0);
    for (let at = 0; at < bytes; at += VECTOR) {
      const weight = v128.load(weights + at);
      const re = v128.load(a + at),
        im = v128.load(a + span + at);
      const aRe = f32x4.mul(weight, re),
        aIm = f32x4.mul(weight, im);
      v128.store(weights + at, aRe, 4 * RUN);
      v128.store(weights + at, aIm, 8 * RUN);
      square = f32x4.add(square, f32x4.add(f32x4.mul(aRe, re), f32x4.mul(aIm, im)));
    }
    const diagonal = out + 8 * row * (channels + 1);
    store<f64>(diagonal, load<f64>(diagonal) + f64x2.extract_lane(laneSums(square, square), 0));
    for (let column = 0, b = directions; column < row; column++, b += 2 * span) {
      let re = f32x4.splat(0),
        im = re;
      for (let at = 0; at < bytes; at += VECTOR) {
        const aRe = v128.load(weights + at, 4 * RUN),
          aIm = v128.load(weights + at, 8 * RUN);
        const bRe = v128.load(b + at),
          bIm = v128.load(b + span + at);
        re = f32x4.add(re, f32x4.add(f32x4.mul(aRe, bRe), f32x4.mul(aIm, bIm)));
        im = f32x4.add(im, f32x4.sub(f32x4.mul(aIm, bRe), f32x4.mul(aRe, bIm)));
      }
      const sums = laneSums(re, im);
      const lower = out + 8 * (row * channels + column);
      const upper = out + 8 * (column * channels + row);
      const real = load<f64>(lower) + f64x2.extract_lane(sums, 0);
      const imag = load<f64>(lower + part) + f64x2.extract_lane(sums, 1);
      store<f64>(lower, real);
      store<f64>(upper, real);
      store<f64>(lower + part, imag);
      store<f64>(upper + part, -imag);
    }
  }
}

/** out_a = Σ_b blends[a, b]·matrices_b, for `blocks` matrices of each. */
export function blendMatrices(
  out: usize,
  matrices: usize,
  blends: usize,
  blocks: i32,
  channels: i32,
): void {
  const bytes = 16 * channels * channels;
  for (let at = 0; at < blocks * bytes; at += VECTOR) v128.store(out + at, f64x2.splat(0));
  for (let block = 0; block < blocks; block++, matrices += bytes, blends += 8) {
    // In most blocks a talker is silent.
    if (traceOf(matrices, channels) == 0) continue;
    for (let a = 0, to = out; a < blocks; a++, to += bytes) {
      const gain = v128.load64_splat(blends + 8 * a * blocks);
      for (let at = 0; at < bytes; at += VECTOR) {
        const term = f64x2.mul(gain, v128.load(matrices + at));
        v128.store(to + at, f64x2.add(v128.load(to + at), term));
      }
    }
  }
}

function traceOf(matrix: usize, channels: i32): f64 {
  let trace = 0.0;
  for (let row = 0; row < channels; row++) trace += load<f64>(matrix + 8 * row * (channels + 1));
  return trace;
}

/** Scales `count` matrices to a mean diagonal of 1, of which `spread` is given to all directions. */
export function levelMatrices(matrices: usize, count: i32, spread: f64, channels: i32): void {
  const bytes = 16 * channels * channels;
  for (; count > 0; count--, matrices += bytes) {
    const level = traceOf(matrices, channels) / channels;
    const gain = f64x2.splat(level > 0 ? (1 - spread) / level : 0);
    for (let at = matrices; at < matrices + bytes; at += VECTOR)
      v128.store(at, f64x2.mul(gain, v128.load(at)));
    for (let at = matrices; at < matrices + bytes / 2; at += 8 * (channels + 1))
      store<f64>(at, load<f64>(at) + (level > 0 ? spread : 1));
  }
}

/**
 * Cholesky's lower triangular L with L·Lᴴ = matrix, for `count` matrices. No pivot lies below `least`. The
 * roots lie side by side, with `entryStep` bytes between entries and the imaginary parts after all real ones.
 */
export function rootMatrices(
  roots: usize,
  entryStep: i32,
  matrices: usize,
  count: i32,
  least: f64,
  channels: i32,
  scratch: usize,
): void {
  const part = 8 * channels * channels;
  for (; count > 0; count--, matrices += 2 * part, roots += 8) {
    for (let row = 0; row < channels; row++) {
      for (let column = 0; column <= row; column++) {
        const entry = row * channels + column;
        const own = scratch + 8 * entry;
        let re = load<f64>(matrices + 8 * entry),
          im = load<f64>(matrices + part + 8 * entry);
        let b = scratch + 8 * column * channels;
        for (let a = own - 8 * column; a < own; a += 8, b += 8) {
          re -= load<f64>(a) * load<f64>(b) + load<f64>(a + part) * load<f64>(b + part);
          im -= load<f64>(a + part) * load<f64>(b) - load<f64>(a) * load<f64>(b + part);
        }
        re = column < row ? re / load<f64>(b) : sqrt(max(re, least));
        im = column < row ? im / load<f64>(b) : 0;
        store<f64>(own, re);
        store<f64>(own + part, im);
        store<f64>(roots + entry * entryStep, re);
        store<f64>(roots + (entry + channels * channels) * entryStep, im);
      }
    }
  }
}
