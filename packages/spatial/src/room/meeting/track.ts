// A talker's mixing, as it changes while they move. Formulas: docs/methods-places.md#a-meeting
import type { Place } from "@fasst/evidence";
import type { OuterSums } from "@fasst/kernels/operations";
import type { Tensor } from "@fasst/tensor";
import { addScaled, dot, range, sumOf } from "@fasst/tensor/arrays";
import type { Grid } from "@fasst/transforms";
import { fullRankMixing, hopSeconds } from "@fasst/transforms/planes";
import type { Activities } from "../align.js";
import { binHertz } from "../levels.js";
import { directionsIn } from "../seats.js";

/** A block's covariance has as many numbers as 2·I frames, so more channels get longer blocks. */
const BLOCK_FRAMES_PER_CHANNEL = 4;
/** How much another block teaches: by its nearness in time, by being in the same seat, and in any case. */
const TEACHING = { nearSeconds: 1, sameSeat: 0.1, always: 0.001 };
/**
 * A talker moves who drifts by this much, or speaks for so long from other seats than their usual one. With
 * more channels, one covariance has room for more poses, and a block teaches less.
 */
const LEAST = { driftPerChannel: 0.15, secondsElsewhere: 0.5 };
const DRIFT_HERTZ = { lowest: 200, highest: 2000, step: 16 };
/** A small array tells low sounds apart by its weakest directions, which more loading would drown. */
const LOADING = 1e-6;

/**
 * The mixing of a talker, or one for each block of frames if they move. The F × N `weights` say how much each
 * bin teaches of it, and `seated` how surely they speak from each seat in each frame.
 */
export function trackTalker(
  outer: OuterSums,
  grid: Grid,
  weights: Float64Array,
  seated: Activities,
): Pick<Place, "value" | "blockFrames"> {
  const { channels, bins, frames } = grid;
  const blockFrames = BLOCK_FRAMES_PER_CHANNEL * channels;
  const blocks = Math.ceil(frames / blockFrames);
  const sums = outer.sums(weights, blockFrames);
  const lessons = lessonsOf(seated, blockFrames, blockFrames * hopSeconds(grid));
  const seconds = seated.map((own) => sumOf(own) * hopSeconds(grid));
  const moves =
    sumOf(seconds) - Math.max(...seconds) > LEAST.secondsElsewhere ||
    driftOf(sums, grid, lessons) > LEAST.driftPerChannel * channels;
  const blends = moves ? lessons : [new Float64Array(blocks).fill(1)];
  const value = mixingOf(blend(sums, 2 * channels ** 2, blends), channels);
  if (!moves) return { value };
  return { blockFrames, value: { ...value, shape: [channels, channels, bins, blocks] } };
}

/** The mixing of full rank whose covariances are the matrices of `sums`, at a mean diagonal of 1. */
export function mixingOf(sums: Float64Array, channels: number): Tensor {
  return fullRankMixing(directionsIn(sums, channels, LOADING));
}

/** For each block, how much each block teaches of it. */
function lessonsOf(seated: Activities, blockFrames: number, blockSeconds: number): Float64Array[] {
  const blocks = range(Math.ceil(seated[0].length / blockFrames));
  const nearness = (one: number, other: number): number =>
    Math.exp((-Math.abs(one - other) * blockSeconds) / TEACHING.nearSeconds);
  const spoken = seated.map((own) =>
    Float64Array.from(blocks, (at) =>
      sumOf(own.subarray(at * blockFrames, (at + 1) * blockFrames)),
    ),
  );
  // A block without speech has the seats of the nearest ones with some.
  const seats = blocks.map((block) => {
    const around = Float64Array.from(blocks, (other) => nearness(block, other) ** 2);
    const amounts = Float64Array.from(spoken, (own) => dot(own, around) + 1e-30);
    return amounts.map((amount) => amount / sumOf(amounts));
  });
  return blocks.map((block) =>
    Float64Array.from(
      blocks,
      (other) =>
        nearness(block, other) +
        TEACHING.sameSeat * dot(seats[block], seats[other]) +
        TEACHING.always,
    ),
  );
}

/** For each bin and each of `blends`, the sum of the blocks' matrices of `size` numbers under those weights. */
function blend(sums: Float64Array, size: number, blends: readonly Float64Array[]): Float64Array {
  const blocks = blends[0].length;
  const bins = sums.length / (blocks * size);
  const out = new Float64Array(bins * blends.length * size);
  for (let bin = 0, from = 0; bin < bins; bin++) {
    for (let block = 0; block < blocks; block++, from += size) {
      // In most blocks the talker is silent.
      if (sums[from] === 0 && sums[from + size / 2 - 1] === 0) continue;
      for (let at = 0, to = bin * blends.length * size; at < blends.length; at++, to += size) {
        const gain = blends[at][block];
        for (let entry = 0; entry < size; entry++) out[to + entry] += gain * sums[from + entry];
      }
    }
  }
  return out;
}

/** The correlation between how a block differs from the talker's mean, and how the blocks around it do. */
function driftOf(sums: Float64Array, grid: Grid, lessons: readonly Float64Array[]): number {
  const [blocks, size] = [lessons.length, 2 * grid.channels ** 2];
  const [first, last, step] = [DRIFT_HERTZ.lowest, DRIFT_HERTZ.highest, DRIFT_HERTZ.step].map(
    (hertz) => Math.ceil(hertz / binHertz(grid)),
  );
  const traceOf = (matrix: Float64Array): number =>
    sumOf(range(grid.channels).map((channel) => matrix[channel * (grid.channels + 1)]));
  const [near, all] = [lessons, lessons.map((row) => row.map(() => 1))].map((rows) =>
    rows.map((row, block) => row.with(block, 0)),
  );
  let [agreement, spread, change] = [0, 0, 0];
  for (let bin = first; bin < Math.min(last, grid.bins); bin += step) {
    const own = sums.slice(bin * blocks * size, (bin + 1) * blocks * size);
    const guesses = [own, blend(own, size, near), blend(own, size, all)];
    for (let at = 0; at < own.length; at += size) {
      const matrices = guesses.map((guess) => guess.subarray(at, at + size));
      const traces = matrices.map(traceOf);
      if (!traces.every((trace) => trace > 0)) continue;
      const [seen, local, usual] = matrices;
      addScaled(seen, -traces[0] / traces[2], usual);
      addScaled(local, -traces[1] / traces[2], usual);
      agreement += dot(seen, local) / traces[1];
      change += dot(seen, seen) / traces[0];
      spread += (dot(local, local) * traces[0]) / traces[1] ** 2;
    }
  }
  return agreement / Math.sqrt(spread * change);
}
