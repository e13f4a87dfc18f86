import type { Factor } from "@fasst/schema";
import { createTensor, type Random, type Tensor } from "@fasst/tensor";
import { addScaled, columnSums, normaliseColumns, rowOf, rowSums } from "@fasst/tensor/arrays";

/**
 * A start for an NMF of `target`: `count` random variations of its mean spectrum, each averaged with
 * a pattern of `earlier` if some have been learnt before.
 */
export function startPatterns(
  target: Tensor,
  count: number,
  random: Random,
  earlier?: Tensor,
): Factor {
  const [bands, frames] = target.shape;
  const fresh = createTensor([bands, count]);
  rowSums(target.data, bands).forEach((sum, band) => rowOf(fresh, band).fill(sum));
  vary(fresh.data, random);
  const own = normaliseColumns(fresh);
  const value = createTensor(fresh.shape);
  for (const { data } of [own, earlier ? normaliseColumns(earlier) : own])
    addScaled(value.data, 0.5, data.subarray(0, value.data.length));

  const levels = columnSums(target).map((level) => level / count);
  const weights = createTensor([count, frames]);
  for (let pattern = 0; pattern < count; pattern++) weights.data.set(levels, pattern * frames);
  vary(weights.data, random);
  return {
    frequencyBlobs: { adapt: "free", value },
    timeWeights: { adapt: "free", value: weights },
  };
}

function vary(values: Float64Array, random: Random): void {
  for (let at = 0; at < values.length; at++) values[at] *= 0.5 + random.uniform();
}
