import { above, soften, sumOf } from "@fasst/tensor/arrays";
import { noiseFloor } from "../levels.js";

/** How loud a stretch of a meeting is, and its noise. */
export interface Loudness {
  /** The F × N power. */
  readonly sharp: Float64Array;
  /** The same, a little smoothed. */
  readonly power: Float64Array;
  /** The mean power at each frequency. */
  readonly means: readonly number[];
  /** The power of the steady noise at each frequency. */
  readonly floor: readonly number[];
  /** For each frequency, from 0 to 1: how surely that floor is noise, and not just the ends of echoes. */
  readonly noisiness: readonly number[];
  /** Whether the noise is loud enough to mislead a fit. */
  readonly isNoisy: boolean;
}

const SOFTENING = 0.3;
/** The floor's share of the mean power, in a noise about 12 dB under the talkers. */
const NOISY_SHARE = 0.03;

/** Measures the noise under an F × N power. */
export function loudnessOf(sharp: Float64Array, frames: number): Loudness {
  const power = soften(sharp, frames, SOFTENING);
  const floor = noiseFloor(power, frames);
  const means = floor.map(
    (_, bin) => sumOf(power.subarray(bin * frames, (bin + 1) * frames)) / frames,
  );
  const noisiness = floor.map((noise, bin) => above(noise / means[bin] || 0, NOISY_SHARE, 2));
  return {
    sharp,
    power,
    means,
    floor,
    noisiness,
    isNoisy: sumOf(floor) > NOISY_SHARE * sumOf(means),
  };
}
