// Mixtures of complex angular central Gaussians at one frequency, on the rows of directions.ts. The density of
// a direction z under a covariance R is 1 / q^I, with the form q = zᴴ·R⁻¹·z·(det R)^(1/I).
import { VECTOR } from "../lanes";
import {
  coarsened,
  fillRow,
  highDoubles,
  laneSums,
  LEAST_WEIGHT,
  lowDoubles,
  storeTwo,
  toWeights,
  twoOf,
} from "../rows";

/** Silence has this form under every covariance. */
const LEAST_FORM: f32 = 1e-12;
/** Next to the highest density, none is lower than this. */
const LEAST_DENSITY: f32 = 1e-12;
const LEAST_PRIOR: f32 = 1e-6;

/**
 * The row of forms, from a root of R for each block of frames, laid out as by `rootMatrices`. `scratch` holds
 * 32·I² bytes.
 */
export function angularForms(
  forms: usize,
  directions: usize,
  roots: usize,
  entryStep: i32,
  channels: i32,
  frames: i32,
  blockFrames: i32,
  span: i32,
  scratch: usize,
): void {
  for (let first = 0; first < frames; first += blockFrames, roots += 8) {
    storeWhitener(scratch, roots, entryStep, channels);
    const bytes = 4 * min(blockFrames, frames - first);
    storeNorms(forms + 4 * first, directions + 4 * first, scratch, channels, bytes, span);
  }
}

/** forms = |whitener·z|², for `bytes` rounded up to two vectors. */
function storeNorms(
  forms: usize,
  directions: usize,
  whitener: usize,
  channels: i32,
  bytes: i32,
  span: i32,
): void {
  for (let at = 0; at < bytes; at += 2 * VECTOR) {
    let low = f32x4.splat(LEAST_FORM),
      high = low;
    for (let row = 0, gain = whitener; row < channels; row++) {
      let lowRe = f32x4.splat(0),
        lowIm = lowRe,
        highRe = lowRe,
        highIm = lowRe;
      for (let column = 0, z = directions + at; column <= row; column++, z += 2 * span, gain += 8) {
        const re = v128.load32_splat(gain),
          im = v128.load32_splat(gain, 4);
        let zRe = v128.load(z),
          zIm = v128.load(z + span);
        lowRe = f32x4.add(lowRe, f32x4.sub(f32x4.mul(re, zRe), f32x4.mul(im, zIm)));
        lowIm = f32x4.add(lowIm, f32x4.add(f32x4.mul(re, zIm), f32x4.mul(im, zRe)));
        zRe = v128.load(z, VECTOR);
        zIm = v128.load(z + span, VECTOR);
        highRe = f32x4.add(highRe, f32x4.sub(f32x4.mul(re, zRe), f32x4.mul(im, zIm)));
        highIm = f32x4.add(highIm, f32x4.add(f32x4.mul(re, zIm), f32x4.mul(im, zRe)));
      }
      low = f32x4.add(low, f32x4.add(f32x4.mul(lowRe, lowRe), f32x4.mul(lowIm, lowIm)));
      high = f32x4.add(high, f32x4.add(f32x4.mul(highRe, highRe), f32x4.mul(highIm, highIm)));
    }
    v128.store(forms + at, low);
    v128.store(forms + at, high, VECTOR);
  }
}

/** The lower triangle of root⁻¹, scaled to a determinant of 1, as pairs of singles. The doubles go behind it. */
function storeWhitener(out: usize, root: usize, step: i32, channels: i32): void {
  const part = step * channels * channels;
  const inverse = out + 16 * channels * channels;
  let determinant = 1.0;
  for (let at = 0; at < part; at += step * (channels + 1)) determinant *= load<f64>(root + at);
  const scale = Math.pow(determinant, 1.0 / channels);
  for (let row = 0; row < channels; row++) {
    const pivot = v128.load64_splat(root + step * row * (channels + 1));
    for (let column = 0; column <= row; column++, out += 8) {
      let re = column == row ? scale : 0.0,
        im = 0.0;
      for (let inner = column; inner < row; inner++) {
        const a = root + step * (row * channels + inner);
        const b = inverse + 16 * (inner * channels + column);
        re -= load<f64>(a) * load<f64>(b) - load<f64>(a + part) * load<f64>(b, 8);
        im -= load<f64>(a) * load<f64>(b, 8) + load<f64>(a + part) * load<f64>(b);
      }
      const entry = f64x2.div(f64x2(re, im), pivot);
      v128.store(inverse + 16 * (row * channels + column), entry);
      v128.store64_lane(out, f32x4.demote_f64x2_zero(coarsened(entry)), 0);
    }
  }
}

/** out = weights·shares / forms: what each frame counts in the next covariance. */
export function angularWeights(
  out: usize,
  weights: usize,
  shares: usize,
  forms: usize,
  span: i32,
): void {
  const least = f32x4.splat(LEAST_WEIGHT);
  for (let at = 0; at < span; at += VECTOR) {
    const product = f32x4.mul(v128.load(weights + at), v128.load(shares + at));
    const counted = v128.and(product, f32x4.gt(product, least));
    const weight = f32x4.div(counted, v128.load(forms + at));
    v128.store(out + at, v128.and(weight, f32x4.gt(weight, least)));
  }
}

/** shares_j ∝ priors_j / forms_j^exponent, which add up to 1. Each has a row for each of `sources`. */
export function angularShares(
  shares: usize,
  priors: usize,
  forms: usize,
  sources: i32,
  exponent: i32,
  span: i32,
): void {
  const faint = f32x4.splat(LEAST_DENSITY);
  const leastPrior = f32x4.splat(LEAST_PRIOR);
  const end = sources * span;
  for (let first = 0; first < span; first += VECTOR) {
    let best = v128.load(forms + first);
    for (let at = first + span; at < end; at += span)
      best = f32x4.pmin(best, v128.load(forms + at));
    let sum = f32x4.splat(0);
    for (let at = first; at < end; at += span) {
      const ratio = f32x4.pmax(faint, f32x4.div(best, v128.load(forms + at)));
      let density = ratio;
      for (let factor = 1; factor < exponent; factor++)
        density = f32x4.pmax(faint, f32x4.mul(density, ratio));
      density = f32x4.mul(density, f32x4.add(v128.load(priors + at), leastPrior));
      v128.store(shares + at, density);
      sum = f32x4.add(sum, density);
    }
    sum = f32x4.div(f32x4.splat(1), sum);
    for (let at = first; at < end; at += span)
      v128.store(shares + at, f32x4.mul(sum, v128.load(shares + at)));
  }
}

/** shares_j = priors_j = starts_j / Σ starts, from doubles that are `startStep` bytes apart. Forms start at 1. */
export function startClusters(
  shares: usize,
  priors: usize,
  forms: usize,
  starts: usize,
  startStep: i32,
  sources: i32,
  frames: i32,
  span: i32,
): void {
  const end = starts + sources * startStep;
  fillRow(forms, 1, sources * span);
  for (let first = 0; 4 * first < span; first += 4) {
    let low = f64x2.splat(1e-300),
      high = low;
    for (let start = starts; start < end; start += startStep) {
      low = f64x2.add(low, twoOf(start, first, frames));
      high = f64x2.add(high, twoOf(start, first + 2, frames));
    }
    for (let start = starts, at = 4 * first; start < end; start += startStep, at += span) {
      const share = toWeights(
        f64x2.div(twoOf(start, first, frames), low),
        f64x2.div(twoOf(start, first + 2, frames), high),
      );
      v128.store(shares + at, share);
      v128.store(priors + at, share);
    }
  }
}

/** Gives every frame of a prior the mean of the `shares`. */
export function evenPrior(prior: usize, shares: usize, frames: i32, span: i32): void {
  let sums = f32x4.splat(0);
  let frame = 0;
  for (; frame + 4 <= frames; frame += 4) sums = f32x4.add(sums, v128.load(shares + 4 * frame));
  let sum = f64x2.extract_lane(laneSums(sums, sums), 0);
  for (; frame < frames; frame++) sum += load<f32>(shares + 4 * frame);
  fillRow(prior, (sum / frames) as f32, span);
}

/** out = trust·shares + (1 − trust) / sources, as doubles. */
export function finishCluster(
  out: usize,
  shares: usize,
  trust: usize,
  sources: i32,
  frames: i32,
): void {
  const even = f32x4.splat(1 / (sources as f32));
  for (let first = 0; first < frames; first += 4) {
    const weight = v128.load(trust + 4 * first);
    const rest = f32x4.mul(f32x4.sub(f32x4.splat(1), weight), even);
    const share = f32x4.add(f32x4.mul(weight, v128.load(shares + 4 * first)), rest);
    storeTwo(out, first, frames, lowDoubles(share));
    storeTwo(out, first + 2, frames, highDoubles(share));
  }
}

/** powers_j = kept·powers_j + (1 − kept)·shares_j·Σ powers, in doubles that are `powerStep` bytes apart. */
export function shareOutPowers(
  powers: usize,
  powerStep: i32,
  shares: usize,
  kept: f64,
  sources: i32,
  frames: i32,
  span: i32,
): void {
  const end = powers + sources * powerStep;
  for (let first = 0; first < frames; first += 2) {
    let total = f64x2.splat(0);
    for (let own = powers; own < end; own += powerStep)
      total = f64x2.add(total, twoOf(own, first, frames));
    total = f64x2.mul(total, f64x2.splat(1 - kept));
    for (let own = powers, at = shares + 4 * first; own < end; own += powerStep, at += span) {
      const before = f64x2.mul(f64x2.splat(kept), twoOf(own, first, frames));
      const share = lowDoubles(v128.load64_zero(at));
      storeTwo(own, first, frames, f64x2.add(before, f64x2.mul(share, total)));
    }
  }
}

/**
 * out = Π_f (least + salience·Σ_j gains_j·shares_j + (1 − salience)·shares_last), for each frame. Every bin has a row of
 * `salience`, and one of `shares` for each of `sources`. `out` has doubles for a whole row, and `scratch` one row.
 */
export function mixtureLikelihood(
  out: usize,
  shares: usize,
  salience: usize,
  gains: usize,
  least: f64,
  sources: i32,
  bins: i32,
  span: i32,
  scratch: usize,
): void {
  const floor = f32x4.splat(least as f32);
  for (let at = 0; at < 2 * span; at += VECTOR) v128.store(out + at, f64x2.splat(1));
  for (; bins > 0; bins--, salience += span) {
    fillRow(scratch, 0, span);
    for (let source = 0; source < sources; source++, shares += span) {
      const gain = load<f64>(gains + 8 * source) as f32;
      for (let at = 0; gain > 0 && at < span; at += VECTOR) {
        const term = f32x4.mul(f32x4.splat(gain), v128.load(shares + at));
        v128.store(scratch + at, f32x4.add(v128.load(scratch + at), term));
      }
    }
    for (let at = 0, to = out; at < span; at += VECTOR, to += 2 * VECTOR) {
      const rest = v128.load(shares - span + at);
      const excess = f32x4.mul(v128.load(salience + at), f32x4.sub(v128.load(scratch + at), rest));
      const factor = f32x4.add(f32x4.add(floor, rest), excess);
      v128.store(to, f64x2.mul(v128.load(to), lowDoubles(factor)));
      v128.store(to, f64x2.mul(v128.load(to, VECTOR), highDoubles(factor)), VECTOR);
    }
  }
}
