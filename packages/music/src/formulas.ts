// Formulas that several cues share.
import {
  analysePlanes,
  type Plane,
  type PlaneSpace,
  synthesisePlanes,
} from "@fasst/kernels/operations";
import type { Factor } from "@fasst/schema";
import { addScaled, nearestPowerOfTwo, type Samples, sumOf } from "@fasst/tensor/arrays";
import { framingOf } from "@fasst/transforms/planes";

/** The real and the imaginary plane of one channel's STFT. */
export type Spectra = readonly Plane[];

export function sum(planes: readonly Plane[]): Plane {
  return planes.reduce((all, plane) => all.plus(plane));
}

/** Re(one·other*) */
export function inPhase([re, im]: Spectra, [otherRe, otherIm]: Spectra): Plane {
  return re.times(otherRe).plusProduct(im, otherIm);
}

/** The summed power of some channels. */
export function powerOf(channels: readonly Spectra[]): Plane {
  return sum(channels.map((spectra) => inPhase(spectra, spectra)));
}

/** A blur in which each entry counts by its positive weight. */
export function weightedMean(values: Plane, weights: Plane, bands: number, frames: number): Plane {
  return values.space.keep(() =>
    values.times(weights).blur(bands, frames).over(weights.blur(bands, frames)),
  );
}

/** `gain` times the patterns of a factor, each at its level in each frame. */
export function productOf(
  space: PlaneSpace,
  { frequencyBlobs, timeWeights }: Factor,
  gain = 1,
): Plane {
  // The estimator may have moved the level from one matrix to the other.
  const unit = nearestPowerOfTwo(sumOf(frequencyBlobs.value.data));
  const patterns = space.load(frequencyBlobs.value, 1 / unit);
  return space.load(timeWeights.value, gain * unit).mixedBy(patterns);
}

/** The STFT of `gain` times some samples. */
export function toSpectra(
  space: PlaneSpace,
  samples: Samples,
  windowLength: number,
  gain = 1,
): Spectra {
  const framing = framingOf(windowLength, Math.ceil((2 * samples.length) / windowLength));
  const window = new Float64Array(windowLength);
  addScaled(window, gain, framing.window);
  return analysePlanes(space, samples, { ...framing, window, edgeGain: gain * framing.edgeGain });
}

/** The samples of `spectra` under `gains`: a hop for each frame, or the first `length` of them. */
export function toSamples(spectra: Spectra, gains?: Plane, length?: number): Float64Array {
  const [{ rows, columns }] = spectra;
  const samples = new Float64Array(length ?? columns * (rows - 1));
  const parts = gains ? spectra.map((part) => part.times(gains)) : spectra;
  synthesisePlanes(samples, parts, framingOf(2 * (rows - 1), columns));
  return samples;
}
