import type { MixtureModel } from "@fasst/schema";
import { FasstError } from "@fasst/tensor";
import { addScaled, rowSums } from "@fasst/tensor/arrays";
import type { Covariance } from "@fasst/transforms";
import { inDomain } from "./domain.js";

/** The ways in which the noise σ may change during estimation. */
export const NOISE_MODES = ["anneal", "none", "inject", "learn"] as const;

/**
 * - `anneal`: falls from the start to the end spectrum.
 * - `none`: stays at the end spectrum, as a numerical floor.
 * - `inject`: as `anneal`, and noise of that power is added to the data.
 * - `learn`: is estimated, from the start spectrum, and never falls below the end spectrum.
 */
export type NoiseMode = (typeof NOISE_MODES)[number];

/** A power for each of the F bins, or one number that multiplies the recording's {@link meanPower}. */
export type NoiseSpectrum = number | ArrayLike<number>;

const DEFAULT_NOISE_START = 1e-2;
const DEFAULT_NOISE_END = 1e-4;

// Silent bands and silent recordings still need a covariance that can be inverted.
const LEAST_SHARE_OF_MEAN = 1e-10;
const LEAST_POWER = 1e-72;
const POWER_OF_SILENCE = 1e-40;
const LEAST_NOISE_SHARE = 1e-12;

/**
 * p(f), the recording's power in each bin, averaged over frames and channels. A silent band gets
 * 1e-10 of the mean over all bins.
 */
export function meanPower({ planes, layout, channels, bins, frames }: Covariance): Float64Array {
  const isVector = layout === "vector";
  const power = new Float64Array(bins);
  for (const plane of planes.filter((_, index) => isVector || index % (channels + 1) === 0)) {
    addScaled(power, 1 / (channels * frames), rowSums(plane, bins, isVector));
  }
  const mean = power.reduce((sum, value) => sum + value) / bins;
  if (!Number.isFinite(mean)) {
    throw new FasstError(
      "The covariance holds NaN or infinite values. Compute it from finite samples of ordinary size.",
    );
  }
  const least = mean > 0 ? Math.max(LEAST_SHARE_OF_MEAN * mean, LEAST_POWER) : POWER_OF_SILENCE;
  return power.map((value) => Math.max(value, least));
}

/** `spectrum` as F positive powers. `name` is the option that gave it. */
function resolveNoise(name: string, spectrum: NoiseSpectrum, power: Float64Array): Float64Array {
  if (typeof spectrum !== "number" && spectrum.length !== power.length) {
    throw new FasstError(
      `${name} has ${spectrum.length} values. Give one for each of the ${power.length} bins.`,
    );
  }
  return power.map((own, bin) => {
    const given = typeof spectrum === "number" ? spectrum : spectrum[bin];
    if (!(given >= 0 && given < Infinity))
      throw new FasstError(`${name} holds ${given}. Give finite powers of 0 or more.`);
    return Math.max(typeof spectrum === "number" ? given * own : given, LEAST_NOISE_SHARE * own);
  });
}

/** σ, and the spectra between which it moves. */
export interface Noise {
  readonly current: Float64Array;
  readonly start: Float64Array;
  readonly end: Float64Array;
}

/** The noise of a fit to a recording whose mean power is `power`. */
export function planNoise(
  power: Float64Array,
  { noisePsd, estimation }: MixtureModel,
  settings: {
    noise: NoiseMode;
    noiseStart?: NoiseSpectrum;
    noiseEnd?: NoiseSpectrum;
    warmStart?: boolean;
  },
): Noise {
  const end = resolveNoise(
    "noiseEnd",
    settings.noiseEnd ?? estimation?.noiseEnd ?? DEFAULT_NOISE_END,
    power,
  );
  const byDefault = settings.warmStart
    ? (noisePsd?.data ?? end)
    : (estimation?.noiseStart ?? DEFAULT_NOISE_START);
  const start = resolveNoise("noiseStart", settings.noiseStart ?? byDefault, power);
  return { current: (settings.noise === "learn" ? start : end).slice(), start, end };
}

/** The σ with which a model separates: its `noisePsd` made positive, or what a fit would end with. */
export function modelNoise(model: MixtureModel, covariance: Covariance): Float64Array {
  const spectrum = model.noisePsd?.data ?? model.estimation?.noiseEnd ?? DEFAULT_NOISE_END;
  return resolveNoise(
    "noisePsd",
    spectrum,
    meanPower(inDomain(covariance, model.domain).covariance),
  );
}
