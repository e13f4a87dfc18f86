import { meanPower, spectralPower, type Spectrum } from "@fasst/estimator";
import type { Factor, Smoothing } from "@fasst/schema";
import { createTensor, type JobOptions, type Tensor } from "@fasst/tensor";
import type { Covariance, Grid } from "@fasst/transforms";
import type { Evidence, Part, Place } from "./evidence.js";

/** The noise under measured parts, as a share of each bin's mean power. */
export const NOISE_FLOOR = 1e-6;

/** The name of the residual source that stands for the noise of a room. */
export const BACKGROUND = "(background)";

/** The name of the source that takes the noise of all the others. */
export const NOISE = "noise";

const SMOOTHING = { bins: 2, frames: 1 };
const FREE_ITERATIONS = 12;
const LEAST_LEVEL = 1e-150;

/** A place, with a power of its own in every bin. */
export interface Image {
  /** Where it sits. */
  readonly place: Place;
  /** F × N. */
  readonly power: Float64Array;
}

/** The name of a source that nobody has named, by its index from 0. */
export function numberedName(index: number): string {
  return `source-${index + 1}`;
}

/** A numbered source for each part, under a faint and constant noise. */
export function evidenceOfParts(
  covariance: Covariance,
  parts: readonly Part[],
  iterations?: number,
): Evidence {
  const data = meanPower(covariance).map((power) => NOISE_FLOOR * power);
  return {
    covariance,
    sources: parts.map((part, at) => ({ name: numberedName(at), parts: [part] })),
    fitting: {
      noisePsd: { shape: [covariance.bins], data },
      // Strong noise, or sources made equally loud, would undo what has been measured.
      estimation: {
        ...(iterations !== undefined && { iterations }),
        noise: "none",
        noiseEnd: NOISE_FLOOR,
        matchScale: false,
      },
    },
  };
}

/** Sources that have their powers for good. */
export function fixedPowers(covariance: Covariance, images: readonly Image[]): Evidence {
  const shape = [covariance.bins, covariance.frames];
  const parts = images.map(({ place, power: data }) => ({
    place,
    spectrum: fixedPower({ shape, data }),
  }));
  return evidenceOfParts(covariance, parts);
}

/** Sources whose powers are free, but for a mean over neighbouring bins. */
export function freePowers(
  covariance: Covariance,
  images: readonly Image[],
  { smoothing = SMOOTHING, iterations = FREE_ITERATIONS }: FreePowerOptions = {},
): Evidence {
  const shape = [covariance.bins, covariance.frames];
  const parts = images.map(({ place, power: data }): Part => ({
    place,
    spectrum: { factors: [], power: { adapt: "free", smoothing, value: { shape, data } } },
  }));
  return evidenceOfParts(covariance, parts, iterations);
}

/** How free powers are fitted. */
export interface FreePowerOptions {
  /** Default: 2 bins and 1 frame either way. */
  smoothing?: Smoothing;
  /** Default: 12. */
  iterations?: number;
}

/** The spectrum that is this F × N power and no other. */
export function fixedPower(value: Tensor): Spectrum {
  return { factors: [], power: { adapt: "fixed", value } };
}

/** The summed F × N power of parts. */
export function powerOfParts(parts: readonly Part[], job: JobOptions): Promise<Tensor> {
  return spectralPower(
    parts.map(({ spectrum }) => spectrum),
    job,
  );
}

/** {@link powerOfParts} that must not be changed, since it may be a part's own plane. */
export async function readPower(parts: readonly Part[], job: JobOptions): Promise<Tensor> {
  const [{ factors, power }] = parts.map(({ spectrum }) => spectrum);
  const isBare = parts.length === 1 && factors.length === 0 && !power?.smoothing;
  return isBare && power ? power.value : powerOfParts(parts, job);
}

/** The factors of `patterns`, times the fixed detail that brings their sum to a measured `power`. */
export async function withDetail(
  patterns: readonly Spectrum[],
  power: Tensor,
  job: JobOptions,
): Promise<Spectrum[]> {
  const bare = patterns.map(({ factors }) => ({ factors }));
  const value = await spectralPower(bare, job);
  toDetail(value.data, power.data);
  return bare.map(({ factors }) => ({ ...fixedPower(value), factors }));
}

/** Turns the `levels` of patterns into what brings them to `power`, which is 0 where they are. */
export function toDetail(levels: Float64Array, power: Float64Array): void {
  for (let at = 0; at < levels.length; at++)
    levels[at] = levels[at] > LEAST_LEVEL ? power[at] / levels[at] : 0;
}

/** Free spectral patterns and their activations, all drawn by `draw`. */
export function freeFactor({ bins, frames }: Grid, patterns: number, draw: () => number): Factor {
  return {
    frequencyBlobs: { adapt: "free", value: createTensor([bins, patterns], draw) },
    timeWeights: { adapt: "free", value: createTensor([patterns, frames], draw) },
  };
}
