// A talker's mixing, as it changes while they move. Formulas: docs/methods-places.md#a-meeting
import type { Place } from "@fasst/evidence";
import type { Weighted } from "@fasst/kernels/operations";
import type { Tensor } from "@fasst/tensor";
import { dot, range, sumOf } from "@fasst/tensor/arrays";
import type { Grid } from "@fasst/transforms";
import { hopSeconds } from "@fasst/transforms/planes";
import type { Activities } from "../align.js";
import { binHertz } from "../levels.js";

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
 * The mixing of a talker, or one for each block of frames if they move. The directions are weighted by how much
 * each `teaches` of it, and `seated` says how surely the talker speaks from each seat in each frame.
 */
export function trackTalker(
  teaches: Weighted,
  grid: Grid,
  seated: Activities,
): Pick<Place, "value" | "blockFrames"> {
  const { channels } = grid;
  const blockFrames = BLOCK_FRAMES_PER_CHANNEL * channels;
  const blends = lessonsOf(seated, blockFrames, blockFrames * hopSeconds(grid));
  const seconds = seated.map((own) => sumOf(own) * hopSeconds(grid));
  const moves =
    sumOf(seconds) - Math.max(...seconds) > LEAST.secondsElsewhere ||
    driftOf(teaches, grid, blockFrames, blends) > LEAST.driftPerChannel * channels;
  if (!moves) return { value: mixingOf(teaches, grid) };
  return { blockFrames, value: teaches.mixing(channels * LOADING, { blockFrames, blends }) };
}

/** The mixing of full rank whose covariances are those of some directions, at a mean diagonal of 1. */
export function mixingOf(directions: Weighted, { channels }: Grid): Tensor {
  return directions.mixing(channels * LOADING);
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

/** The correlation between how a block differs from the talker's mean, and how the blocks around it do. */
function driftOf(
  teaches: Weighted,
  grid: Grid,
  blockFrames: number,
  lessons: readonly Float64Array[],
): number {
  const [first, last, step] = [DRIFT_HERTZ.lowest, DRIFT_HERTZ.highest, DRIFT_HERTZ.step].map(
    (hertz) => Math.ceil(hertz / binHertz(grid)),
  );
  const count = Math.ceil((Math.min(last, grid.bins) - first) / step);
  if (count < 1) return 0;
  const [near, all] = [lessons, lessons.map((row) => row.map(() => 1))].map((rows) =>
    rows.map((row, block) => row.with(block, 0)),
  );
  const [seen, local, usual] = [undefined, near, all].map((blends) =>
    teaches.sums({ blockFrames, blends }, { first, step, count }),
  );
  return correlateChanges(seen, local, usual, grid.channels);
}

/** How the changes of direction from `usual` to `seen` go with those to `local`, over all their matrices. */
function correlateChanges(
  seen: Float64Array,
  local: Float64Array,
  usual: Float64Array,
  channels: number,
): number {
  const size = 2 * channels ** 2;
  let agreement = 0,
    spread = 0,
    change = 0;
  for (let first = 0; first < seen.length; first += size) {
    const weight = traceOf(seen, first, channels),
      localTrace = traceOf(local, first, channels),
      usualTrace = traceOf(usual, first, channels);
    if (!(weight > 0 && localTrace > 0 && usualTrace > 0)) continue;
    for (let at = first; at < first + size; at++) {
      const mean = usual[at] / usualTrace;
      const own = seen[at] / weight - mean,
        around = local[at] / localTrace - mean;
      agreement += weight * own * around;
      change += weight * own * own;
      spread += weight * around * around;
    }
  }
  return agreement / Math.sqrt(spread * change);
}

function traceOf(matrices: Float64Array, first: number, channels: number): number {
  let trace = 0;
  for (let row = 0; row < channels; row++) trace += matrices[first + row * (channels + 1)];
  return trace;
}
