import type { Audio } from "@fasst/tensor";
import { addScaled, columnSums, rowOf, sumOf } from "@fasst/tensor/arrays";
import type { Grid } from "@fasst/transforms";
import { hopSeconds } from "@fasst/transforms/planes";
import type { FittedPrediction } from "@fasst/estimator/operations";
import { bandsOf, type FoundSound, lingering, localPower, lowRatio } from "../unexplained.js";
import { aloneIn } from "./alone.js";

const BAND_EDGES = [250, 500, 1000, 2000, 4000, 8000];
/** What follows the track dies away in this time, by 60 dB. */
const DECAY_SECONDS = 0.2;
/** The share of the bins in which nothing else is taken to sound. */
const QUIETEST = { wired: 0.05, aloud: 0.1 };
/** The share of a frame's mean power that a loudspeaker's distortion is expected to spread over all bins. */
const SPREAD = 0.03;
const MOST_SHARE = 0.98;

/**
 * What a codec or a loudspeaker has added to a track: noise whose power follows the prediction's. While
 * a loudspeaker plays and nobody talks, that is all there is. `aloud` is then the track as it was played.
 */
export function leftOver(
  { predicted, rest }: Pick<FittedPrediction, "predicted" | "rest">,
  aloud?: Audio,
): FoundSound["unexplained"] {
  const { grid, power } = localPower(rest, true);
  const { bins, frames } = grid;
  const shape = [bins, frames];
  const keep = 1e-6 ** (hopSeconds(grid) / DECAY_SECONDS);
  const heard = localPower(predicted).power;
  const noise = lingering(heard, frames, 0, keep);
  let least: Float64Array = new Float64Array(frames);
  if (aloud) {
    const usual = lingering(atUsualGain(heard, localPower(aloud).power, frames), frames, 0, keep);
    spreadOver(usual, grid);
    const played = spreadOver(noise, grid);
    const spread = noise.slice();
    // Distortion grows faster than the level.
    const distortion = noise.map((value, at) => value * played[at % frames] ** 2);
    for (const guide of [noise, distortion]) scaleUnder(guide, power, grid, QUIETEST.aloud);
    for (let at = 0; at < noise.length; at++) noise[at] = Math.max(noise[at], distortion[at]);
    least = aloneIn({ left: power, played: spread, usual, noise }, grid);
  } else scaleUnder(noise, power, grid, QUIETEST.wired);
  return { grid, share: { shape, data: sharesOf(noise, power, least) } };
}

/** Brings each row of `track` to the energy of that of `heard`, and raises it to that where it is less. */
function atUsualGain(heard: Float64Array, track: Float64Array, frames: number): Float64Array {
  for (let row = 0; row < heard.length; row += frames) {
    const [own, whole] = [heard, track].map((plane) => sumOf(plane.subarray(row, row + frames)));
    const gain = whole > 0 ? own / whole : 0;
    for (let at = row; at < row + frames; at++) track[at] = Math.max(heard[at], gain * track[at]);
  }
  return track;
}

/** Adds some of each frame's power to all its bins, and returns what the frames had. */
function spreadOver(power: Float64Array, { bins, frames }: Grid): Float64Array {
  const plane = { shape: [bins, frames], data: power };
  const sums = columnSums(plane);
  for (let bin = 0; bin < bins; bin++) addScaled(rowOf(plane, bin), SPREAD / bins, sums);
  return sums;
}

/** Scales each band of `guide` until it is above `power` in the share `quantile` of its bins. */
function scaleUnder(guide: Float64Array, power: Float64Array, grid: Grid, quantile: number): void {
  const { frames } = grid;
  for (const band of bandsOf(grid, BAND_EDGES)) {
    const level = lowRatio(power, guide, frames, band, quantile);
    for (let at = band[0] * frames; at < (band[0] + band.length) * frames; at++) guide[at] *= level;
  }
}

function sharesOf(noise: Float64Array, power: Float64Array, least: Float64Array): Float64Array {
  const shares = new Float64Array(power.length);
  for (let row = 0; row < power.length; row += least.length) {
    for (let frame = 0, at = row; frame < least.length; frame++, at++)
      shares[at] = Math.min(MOST_SHARE, Math.max(least[frame], noise[at] / (power[at] || 1)));
  }
  return shares;
}
