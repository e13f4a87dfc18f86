// Tells a talker's consonants from clatter, by their direct sound. Formulas: docs/methods-places.md#a-meeting
import { createTensor, type Tensor } from "@fasst/tensor";
import { blur, over, range, times } from "@fasst/tensor/arrays";
import type { Grid, Spectrogram } from "@fasst/transforms";
import { binHertz } from "../levels.js";
import { strongestDelay } from "./delays.js";
import type { Loudness } from "./loudness.js";

/** How far to either side the direct sound is averaged, and then each frame's agreement with it. */
const REACH_HERTZ = { direct: 1000, agreement: 700 };
/** Below these frequencies the echoes drown the direct sound, and above them it decides. */
const RAMP_HERTZ = { from: 700, to: 2500 };
/** A band with less of its bins above the noise than this shows no direction. */
const LEAST_CLARITY = 0.03;
/** A frame is all the talker's at this share of their best agreement. Even at none, the fit may give it back. */
const FULL_AGREEMENT = 0.8;
const MOST_DOUBT = 0.97;

/**
 * For each bin, from 0 to 1: how well the band around it agrees with the direct sound of a talker. `loud` is
 * the F × N weight of a bin, `solo` says which frames are the talker's, and `sums` are of the directions under both.
 */
export function directnessOf(
  grid: Spectrogram,
  sums: Float64Array,
  { loud, sharp, power }: { loud: Float64Array } & Pick<Loudness, "sharp" | "power">,
  solo: Float64Array,
): Float64Array {
  const { bins, frames } = grid;
  const shape = [bins, frames];
  const around = (data: Float64Array): Float64Array =>
    blur({ shape, data }, Math.round(REACH_HERTZ.agreement / binHertz(grid)), 0).data;
  const phases = new Float64Array(loud.length);
  // Neighbouring microphones are the likeliest to be close enough.
  for (const row of range(grid.channels).slice(1))
    addAgreement(phases, grid.planes.slice(2 * row - 2), directSound(sums, row, grid));
  const weights = over({ shape, data: loud }, { shape, data: sharp }).data;
  const [agreement, clarity] = [phases, power].map((plane) => around(times(weights, plane)));
  for (let bin = 0, row = 0; bin < bins; bin++, row += frames) {
    const own = agreement.subarray(row, row + frames);
    let best = 1e-9;
    for (let n = 0; n < frames; n++) {
      own[n] = Math.max(0, own[n] / (clarity[row + n] + LEAST_CLARITY));
      best = Math.max(best, own[n] * solo[n]);
    }
    const rise = (bin * binHertz(grid) - RAMP_HERTZ.from) / (RAMP_HERTZ.to - RAMP_HERTZ.from);
    const ramp = Math.max(0, Math.min(1, rise));
    for (let n = 0; n < frames; n++) {
      const fit = Math.min(1, own[n] / (FULL_AGREEMENT * best));
      own[n] = 1 - ramp * MOST_DOUBT * (1 - fit * fit);
    }
  }
  return agreement;
}

/** Of the cross-spectrum of a channel and the one before it, only the phase of what arrives near its strongest delay. */
function directSound(sums: Float64Array, row: number, grid: Grid): Float64Array {
  const { channels, bins } = grid;
  const [size, hertz] = [channels ** 2, binHertz(grid)];
  const entry = row * channels + row - 1;
  const cross = createTensor([bins, 2], (at) => sums[at * size + entry]);
  const delay = strongestDelay(cross.data, { first: 0, step: hertz });
  const mean = blur(delayed(cross, -delay * hertz), Math.round(REACH_HERTZ.direct / hertz), 0);
  const { data } = delayed(mean, delay * hertz);
  return data.map((part, at) => part / (Math.hypot(data[at & ~1], data[at | 1]) || 1));
}

/** Adds how far the first two channels of `planes` have the F × 2 `phases` between them, times their power. */
function addAgreement(
  out: Float64Array,
  [bRe, bIm, aRe, aIm]: readonly Float64Array[],
  phases: Float64Array,
): void {
  const frames = (2 * out.length) / phases.length;
  for (let bin = 0, at = 0; at < out.length; bin++) {
    const re = 2 * phases[2 * bin],
      im = 2 * phases[2 * bin + 1];
    for (const end = at + frames; at < end; at++) {
      const real = aRe[at] * bRe[at] + aIm[at] * bIm[at];
      out[at] += re * real + im * (aIm[at] * bRe[at] - aRe[at] * bIm[at]);
    }
  }
}

/** An F × 2 complex spectrum, turned by so many cycles from each bin to the next. */
function delayed({ shape, data }: Tensor, cycles: number): Tensor {
  return createTensor(shape, (at) => {
    const [angle, re, im] = [2 * Math.PI * cycles * (at >> 1), data[at & ~1], data[at | 1]];
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    return at % 2 === 0 ? re * cos - im * sin : re * sin + im * cos;
  });
}
