import { columnSums, soften, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import type { Tracks } from "./tracks.js";

/** Runs of this many frames go to three fits in turn, so that one note seldom reaches all. */
const RUN_FRAMES = 16;
/** Tracks from one recorder often share an offset or a rumble, and nothing else. */
const LOWEST_HERTZ = 35;
/** At equal gains, a path that passes more than this runs towards the source, and is no bleed. */
const STRONGEST_PATH = 0.7;
/** Of a track's mean power. Without this floor, a few frames of silence can outweigh all others. */
const QUIETEST = 0.03;

/**
 * The energy in a source's track, whose F × N `power` is given, that is a filtered copy of each other track,
 * as a mean over its channels. With the tracks' `gains`, only what arrives weakened counts. If it
 * `heedsSilence`, a track that is ever silent while another sounds has nothing of that one.
 */
export function measureLeaks(
  spectrogram: Spectrogram,
  tracks: Tracks,
  { source, power }: { source: number; power: Float64Array },
  { gains, heedsSilence = false }: { gains?: readonly number[]; heedsSilence?: boolean } = {},
): number[] {
  const weights = weighQuiet(power, spectrogram.frames, heedsSilence ? 0 : QUIETEST);
  return tracks.map((others, other) => {
    if (other === source) return 0;
    const balance = gains ? gains[source] / gains[other] : 0;
    const energies = tracks[source].map((to) =>
      Math.max(...others.map((from) => leakedEnergy(spectrogram, from, to, weights, balance))),
    );
    return sumOf(energies) / energies.length;
  });
}

/** Bleed shows where a track is quiet. */
function weighQuiet(power: Float64Array, frames: number, quietest: number): Float64Array {
  const weights = soften(power, frames, 1);
  // Digital silence is an edit, and says nothing of the room. Nor do the fades beside it.
  const levels = columnSums({ shape: [power.length / frames, frames], data: power });
  const isCut = levels.map((_, at) =>
    Number(levels.subarray(Math.max(0, at - 2), at + 3).includes(0)),
  );
  for (let first = 0; first < weights.length; first += frames)
    invertRow(weights, first, isCut, quietest);
  return weights;
}

function invertRow(levels: Float64Array, first: number, isCut: Float64Array, share: number): void {
  const frames = isCut.length;
  let sum = 0;
  for (let at = first; at < first + frames; at++) sum += levels[at];
  const floor = (share * sum) / frames;
  for (let frame = 0, at = first; frame < frames; frame++, at++)
    levels[at] = isCut[frame] > 0 ? 0 : 1 / (levels[at] + floor || Infinity);
}

/** For each of three fits Σ w·|x|², and the real and imaginary parts of Σ w·y·x*. Then Σ |x|². */
const SUMS = { scale: 0, re: 3, im: 6, energy: 9 };

/**
 * The filter is fitted three times, to different frames, and only what the fits agree on counts.
 * `balance` is the gain of the channel `to` over that of `from`, or 0 if that is not known.
 */
function leakedEnergy(
  { planes, bins, frames, sampleRate }: Spectrogram,
  from: number,
  to: number,
  weights: Float64Array,
  balance: number,
): number {
  const pair = [2 * from, 2 * from + 1, 2 * to, 2 * to + 1].map((plane) => planes[plane]);
  const sums = new Float64Array(SUMS.energy + 1);
  let leaked = 0;
  for (let bin = Math.ceil((2 * LOWEST_HERTZ * (bins - 1)) / sampleRate); bin < bins; bin++) {
    sumRow(sums, pair, weights, bin * frames, frames);
    leaked += agreedEnergy(sums, frames, balance);
  }
  return leaked;
}

function sumRow(
  sums: Float64Array,
  pair: readonly Float64Array[],
  weights: Float64Array,
  start: number,
  frames: number,
): void {
  const xRe = pair[0],
    xIm = pair[1],
    yRe = pair[2],
    yIm = pair[3];
  const run = Math.max(1, Math.min(RUN_FRAMES, Math.floor(frames / 3)));
  let energy = 0;
  for (let fit = 0; fit < 3; fit++) {
    let scale = 0,
      real = 0,
      imag = 0;
    for (let first = fit * run; first < frames; first += 3 * run) {
      for (let at = start + first, end = start + Math.min(frames, first + run); at < end; at++) {
        const re = xRe[at],
          im = xIm[at],
          weight = weights[at];
        const power = re * re + im * im;
        energy += power;
        scale += weight * power;
        real += weight * (yRe[at] * re + yIm[at] * im);
        imag += weight * (yIm[at] * re - yRe[at] * im);
      }
    }
    sums[SUMS.scale + fit] = scale;
    sums[SUMS.re + fit] = real;
    sums[SUMS.im + fit] = imag;
  }
  sums[SUMS.energy] = energy;
}

function agreedEnergy(sums: Float64Array, frames: number, balance: number): number {
  const path = median(agreement(sums, 0, 1), agreement(sums, 1, 2), agreement(sums, 2, 0));
  // Where `from` never leads, what they share has come from `to`.
  const lead = (3 * median(sums[SUMS.scale], sums[SUMS.scale + 1], sums[SUMS.scale + 2])) / frames;
  const isBleed = !balance || (Math.abs(path) < STRONGEST_PATH * balance && lead * balance > 1);
  return isBleed ? path * sums[SUMS.energy] : 0;
}

function agreement(sums: Float64Array, a: number, b: number): number {
  const { scale, re, im } = SUMS;
  const product = sums[re + a] * sums[re + b] + sums[im + a] * sums[im + b];
  return product / (sums[scale + a] * sums[scale + b]) || 0;
}

function median(a: number, b: number, c: number): number {
  return Math.max(Math.min(a, b), Math.min(Math.max(a, b), c));
}
