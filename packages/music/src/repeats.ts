import type { Plane } from "@fasst/kernels/operations";
import { range, type Samples } from "@fasst/tensor/arrays";

const REPEATS = 5;
/** Frames are compared in bands this many times as wide, which is faster, and lets a sound match itself at another pitch. */
const POOLED_BANDS = 8;
/** A nearer frame is the same event. */
const LEAST_GAP_SECONDS = 0.2;

/** For each frame of `plane`, the median of the frames elsewhere that are most like it (REPET-SIM). */
export function medianOfRepeats(plane: Plane, frameRate: number): Plane {
  const { space } = plane;
  const repeats = space.measure(() =>
    findRepeats(likenessOf(plane).entries(), LEAST_GAP_SECONDS * frameRate),
  );
  const [a, b, c, d, e] = repeats.map((frames) => plane.atFrames(frames));
  // The least and the greatest of four cannot be the median of five.
  const low = a.atMost(b).atLeast(c.atMost(d));
  const high = a.atLeast(b).atMost(c.atLeast(d));
  return low.atMost(high).atLeast(low.atLeast(high).atMost(e)).keep();
}

/** N × N: how much each frame is like each other. Their neighbours count too, so that an attack matches an attack. */
function likenessOf(plane: Plane): Plane {
  const edges = range(Math.ceil(plane.rows / POOLED_BANDS) + 1).map((row) => POOLED_BANDS * row);
  const roots = plane.root().pooled(edges).keep();
  const products = roots.weighedBy(roots);
  const [before, after] = ([-1, 1] as const).map((side) => products.shifted(side).neighbour(side));
  const own = plane.space.row(roots.squared().columnSums());
  const norms = own.neighbour(-1).plus(own).plus(own.neighbour(1)).raised(0.5);
  return before.plus(products).plus(after).over(norms).keep();
}

/** For each rank, the frame that has it among the matches of each frame. */
function findRepeats(likeness: Samples[], gap: number): Int32Array[] {
  const repeats = range(REPEATS).map(() => new Int32Array(likeness.length));
  const [peaks, heights] = [new Int32Array(REPEATS), new Float64Array(REPEATS)];
  for (let frame = 0; frame < likeness.length; frame++) {
    const count = findPeaks(peaks, heights, likeness[frame], frame, gap);
    for (let rank = 0; rank < REPEATS; rank++)
      repeats[rank][frame] = count > 0 ? peaks[rank % count] : frame;
  }
  return repeats;
}

/** Writes the frames of the highest peaks at least `gap` from `own`, and tells how many there are. */
function findPeaks(
  peaks: Int32Array,
  heights: Float64Array,
  likeness: Samples,
  own: number,
  gap: number,
): number {
  const last = likeness.length - 1;
  let count = 0;
  let least = -Infinity;
  heights.fill(least);
  for (let frame = 0; frame <= last; frame++) {
    const value = likeness[frame];
    if (value <= least || Math.abs(frame - own) < gap) continue;
    if (value < likeness[Math.max(0, frame - 1)] || value < likeness[Math.min(last, frame + 1)])
      continue;
    let rank = REPEATS - 1;
    for (; rank > 0 && heights[rank - 1] < value; rank--) {
      peaks[rank] = peaks[rank - 1];
      heights[rank] = heights[rank - 1];
    }
    peaks[rank] = frame;
    heights[rank] = value;
    least = heights[REPEATS - 1];
    count++;
  }
  return Math.min(count, REPEATS);
}
