import type { Samples } from "@fasst/tensor/arrays";

/** When a waveform sounds, in samples, and how loudly. */
export interface Hit {
  readonly start: number;
  readonly gain: number;
}

/** The positive local maxima of a signal, in its order. */
export interface Peaks {
  readonly starts: readonly number[];
  readonly gains: Float64Array;
}

export function peaksOf(values: Samples): Peaks {
  const starts: number[] = [];
  const gains = new Float64Array(values.length >> 1);
  for (let start = 1; start < values.length - 1; start++) {
    const gain = values[start];
    if (gain > 0 && gain > values[start - 1] && gain >= values[start + 1])
      gains[starts.push(start) - 1] = gain;
  }
  return { starts, gains: gains.subarray(0, starts.length) };
}

/** Up to `count` peaks above `least`, from the highest down. Each rules out those within `gap` of it. */
export function highest({ starts, gains }: Peaks, gap: number, count: number, least = 0): Hit[] {
  const left = gains.slice();
  const hits: Hit[] = [];
  while (hits.length < count) {
    const best = indexOfHighest(left, least);
    if (best < 0) break;
    const start = starts[best];
    hits.push({ start, gain: left[best] });
    for (let at = best; at >= 0 && starts[at] >= start - gap; at--) left[at] = 0;
    for (let at = best; at < left.length && starts[at] < start + gap; at++) left[at] = 0;
  }
  return hits;
}

/** −1 if no value is above `least`. */
export function indexOfHighest(values: Float64Array, least: number): number {
  let best = -1;
  for (let at = 0; at < values.length; at++) {
    if (values[at] <= least) continue;
    least = values[at];
    best = at;
  }
  return best;
}
