import { bestAssignment, breathe, type Random } from "@fasst/tensor";
import { addScaled, dot, range, sumOf } from "@fasst/tensor/arrays";

/** How active each source is: in each frame, or in each bin of an F × N plane. */
export type Activities = Float64Array[];

const STARTS = 4;
const SAMPLE_STEP = 4;
const GLOBAL_PASSES = 6;
// Shares of the whole band.
const NEIGHBOURHOODS = [1 / 2, 1 / 4, 1 / 8, 1 / 16];
const LEAST_NORM = 1e-9;

/**
 * Reorders the sources at each frequency of their F × N `masks`, so that their activities agree across
 * frequencies: first with the mean over the whole band, from several starts, then with ever closer neighbours
 * (after Sawada, Araki and Makino, 2011).
 */
export async function alignBins(
  masks: Activities,
  frames: number,
  random: Random,
  signal?: AbortSignal,
): Promise<Activities> {
  const rows = rowsOf(masks, frames);
  const shapes = rowsOf(
    masks.map((mask) => mask.slice()),
    frames,
  ).map((bin) => bin.map(standardise));
  const centres = await findCentres(
    shapes.filter((_, bin) => bin % SAMPLE_STEP === 0),
    random,
    signal,
  );
  let orders = shapes.map((bin) => match(centres, bin));
  const aligned = masks.map(({ length }) => new Float64Array(length));
  const reorder = (bins: readonly Activities[]): void =>
    orders.forEach((order, bin) =>
      order.forEach((from, source) => aligned[source].set(bins[bin][from], bin * frames)),
    );
  for (const share of NEIGHBOURHOODS) {
    await breathe(signal);
    reorder(shapes);
    const others = aligned.map((own) => {
      const sums = sumNeighbours(own, frames, share);
      addScaled(sums, -1, own);
      return sums;
    });
    orders = rowsOf(others, frames).map((rest, bin) => match(rest, shapes[bin]));
  }
  reorder(rows);
  return aligned;
}

/** The activities that most of these frequencies agree on. */
async function findCentres(
  sample: readonly Activities[],
  random: Random,
  signal?: AbortSignal,
): Promise<Activities> {
  let best = { centres: sample[0], agreement: -Infinity };
  for (let start = 0; start < STARTS; start++) {
    await breathe(signal);
    let centres = sample[Math.floor(sample.length * random.uniform())];
    for (let pass = 0, last = NaN; pass < GLOBAL_PASSES; pass++) {
      const sums = centres.map(({ length }) => new Float64Array(length));
      for (const bin of sample)
        match(centres, bin).forEach((from, source) => addScaled(sums[source], 1, bin[from]));
      const agreement = sumOf(sums.map((sum) => Math.sqrt(dot(sum, sum))));
      if (agreement === last) break;
      [centres, last] = [sums.map(standardise), agreement];
      if (agreement > best.agreement) best = { centres, agreement };
    }
  }
  return best.centres;
}

/** For each frequency of an F × N plane, the sum of the `share` of all frequencies that lies around it. */
export function sumNeighbours(plane: Float64Array, frames: number, share: number): Float64Array {
  const reach = frames * Math.ceil(((plane.length / frames) * share) / 2);
  const sums = new Float64Array(plane.length);
  for (let at = 0; at < Math.min(plane.length, reach + frames); at += frames)
    addScaled(sums.subarray(0, frames), 1, plane.subarray(at, at + frames));
  slide(sums, plane, frames, reach);
  return sums;
}

function slide(sums: Float64Array, plane: Float64Array, frames: number, reach: number): void {
  const { length } = plane;
  for (let at = frames; at < length; at++) {
    const entering = at + reach < length ? plane[at + reach] : 0;
    const leaving = at >= reach + frames ? plane[at - reach - frames] : 0;
    sums[at] = sums[at - frames] + entering - leaving;
  }
}

/** For each frequency, a view of each plane's row. */
function rowsOf(planes: Activities, frames: number): Activities[] {
  return range(planes[0].length / frames).map((bin) =>
    planes.map((plane) => plane.subarray(bin * frames, (bin + 1) * frames)),
  );
}

/** Which activity of a bin goes with each of the centres, whose means are 0. */
function match(centres: Activities, bin: Activities): number[] {
  return bestAssignment(
    centres.map((centre) => {
      const size = Math.sqrt(dot(centre, centre)) + LEAST_NORM;
      return bin.map((activity) => dot(centre, activity) / size);
    }),
  );
}

/** Gives `values` the mean 0 and the norm 1, in place. */
export function standardise(values: Float64Array): Float64Array {
  const mean = sumOf(values) / values.length;
  for (let at = 0; at < values.length; at++) values[at] -= mean;
  const scale = 1 / (Math.sqrt(dot(values, values)) + LEAST_NORM);
  for (let at = 0; at < values.length; at++) values[at] *= scale;
  return values;
}
