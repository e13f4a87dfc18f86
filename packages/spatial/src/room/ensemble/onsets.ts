import { multiply } from "@fasst/kernels";
import { createTensor, type JobOptions } from "@fasst/tensor";
import { range, rowOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { lowBand, powerOf } from "@fasst/transforms/planes";
import { standardise } from "../align.js";
import { binHertz } from "../levels.js";
import { blendStrands, strandsOf } from "./strands.js";

/** Nearer frequencies than `apart` belong to the same partial, so they are no second witness. */
const HERTZ = { highest: 2000, apart: 20 };
/** What is left of a magnitude one frame later, as a note dies away. */
const DECAY = 0.6;
const SHARPNESS = 40;

/**
 * Swaps two images at each frequency whose onsets are more like the other's. A drum that rings passes
 * for a tone, but starts when the drums do.
 */
export async function sortByOnsets(
  pair: readonly Spectrogram[],
  job: JobOptions,
): Promise<Spectrogram[]> {
  const { bins, frames } = pair[0];
  const step = binHertz(pair[0]);
  const count = Math.min(bins, Math.round(HERTZ.highest / step));
  const powers = pair.map((image) => powerOf(lowBand(image, count)));
  const strands = strandsOf(powers, frames);
  const onsets = createTensor([strands.length, frames]);
  strands.forEach(({ magnitudes }, strand) => {
    const rises = magnitudes.map((own, n) =>
      Math.max(0, own - DECAY * magnitudes[Math.max(0, n - 1)]),
    );
    rowOf(onsets, strand).set(standardise(rises));
  });
  const likenesses = await multiply(onsets, onsets, { ...job, transposeB: true });

  /** How much better a strand suits its own image than the other, by its best witness there. */
  const loyaltyOf = (strand: number): number => {
    const row = rowOf(likenesses, strand);
    const best = [0, 0];
    for (let other = 0; other < row.length; other++) {
      if (Math.abs((other >> 1) - (strand >> 1)) * step <= HERTZ.apart) continue;
      // A weak strand is mostly what leaks from the strong one.
      best[other % 2] = Math.max(best[other % 2], row[other] * strands[other].share);
    }
    return strands[strand].share * (best[strand % 2] - best[1 - (strand % 2)]);
  };
  const beliefs = range(bins).flatMap((bin) => {
    const loyalty = bin < count ? loyaltyOf(2 * bin) + loyaltyOf(2 * bin + 1) : Infinity;
    const stays = 1 / (1 + Math.exp(-SHARPNESS * loyalty));
    return [stays, 1 - stays, 1 - stays, stays];
  });
  return blendStrands(pair, Float64Array.from(beliefs));
}
