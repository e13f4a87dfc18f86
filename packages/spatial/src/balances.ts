import {
  addProducts,
  addScaled,
  multiplyInto,
  soften,
  sumOf,
  toShares,
} from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";

const CELLS = 90;
const STEPS = 10;
/** No source is ruled out at any angle, since two that sound at once show between their pans. */
const ANYWHERE = 0.05;

/**
 * Refines each source's F × N share of a stereo mix in place, by the balance of each bin. A source
 * learns its balances from all frequencies together, which takes far fewer marked frames than a place
 * at every frequency does.
 */
export function refineByBalances({ planes, frames }: Spectrogram, shares: Float64Array[]): void {
  const cells = new Uint8Array(planes[0].length);
  const weights = new Float64Array(frames);
  // Each source's shares, summed by frame and angle, are all that the angles need to be learnt from.
  const priors = shares.map(() => new Float64Array(frames * CELLS));
  for (let first = 0; first < cells.length; first += frames) {
    const own = cells.subarray(first, first + frames);
    findCells(own, weights, planes, first);
    priors.forEach((sums, source) => addToCells(sums, own, weights, shares[source], first));
  }
  const masses = new Float64Array(frames * CELLS);
  for (const prior of priors) addScaled(masses, 1, prior);
  let densities: Float64Array[] = shares.map(() => new Float64Array(CELLS).fill(1));
  for (let step = 0; step < STEPS; step++) {
    densities = countAngles(priors, masses, densities).map((count) => {
      const smooth = soften(count, CELLS, 0.5);
      const total = sumOf(smooth) || 1;
      return smooth.map((value) => value / total + ANYWHERE / CELLS);
    });
  }
  shares.forEach((share, source) => weighByCells(share, cells, densities[source]));
  toShares(shares);
}

/** The cell of each angle of the row that starts at `first`, and the size of its sound. */
function findCells(
  cells: Uint8Array,
  weights: Float64Array,
  planes: readonly Float64Array[],
  first: number,
): void {
  const [leftRe, leftIm, rightRe, rightIm] = planes;
  for (let frame = 0, at = first; frame < cells.length; frame++, at++) {
    const right = Math.sqrt(rightRe[at] * rightRe[at] + rightIm[at] * rightIm[at]);
    weights[frame] = right + Math.sqrt(leftRe[at] * leftRe[at] + leftIm[at] * leftIm[at]);
    if (right > 0) cells[frame] = Math.min(CELLS - 1, (CELLS * right) / weights[frame]);
  }
}

function addToCells(
  sums: Float64Array,
  cells: Uint8Array,
  weights: Float64Array,
  share: Float64Array,
  first: number,
): void {
  for (let frame = 0; frame < cells.length; frame++)
    sums[frame * CELLS + cells[frame]] += weights[frame] * share[first + frame];
}

/** How much of the `masses` each source has at each angle, by its prior times its density there. */
function countAngles(
  priors: readonly Float64Array[],
  masses: Float64Array,
  densities: readonly Float64Array[],
): Float64Array[] {
  const [counts, parts] = [0, 1].map(() => priors.map(() => new Float64Array(CELLS)));
  const scales = new Float64Array(CELLS);
  for (let first = 0; first < masses.length; first += CELLS) {
    const inFrame = (all: Float64Array): Float64Array => all.subarray(first, first + CELLS);
    parts.forEach((part, source) => multiplyInto(part, inFrame(priors[source]), densities[source]));
    toShares(parts, 0, scales).forEach((part, source) =>
      addProducts(counts[source], part, inFrame(masses)),
    );
  }
  return counts;
}

function weighByCells(share: Float64Array, cells: Uint8Array, density: Float64Array): void {
  for (let at = 0; at < share.length; at++) share[at] *= density[cells[at]];
}
