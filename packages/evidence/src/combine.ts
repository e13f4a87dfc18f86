import { spectralPower, type Spectrum } from "@fasst/estimator";
import { cholesky, type JobOptions, type Tensor } from "@fasst/tensor";
import { identity, rootsOf, soften, times } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { Bands, binCovariance, directionOf } from "@fasst/transforms/planes";
import type { Draft, Evidence, Heard, Part, Place } from "./evidence.js";
import { mapBlobs } from "./factors.js";
import { isDirection, isPresent, placesOf } from "./heard.js";
import { withDetail } from "./powers.js";
import { beliefsOf, divide, firmestWeight } from "./shares.js";
import { fitSpectra, type FittedSpectra, type SpectraJob } from "./spectra.js";

const SHARPNESS = 1.5;
const QUIET = { noise: "none", noiseEnd: 1e-7, matchScale: false } as const;
const ITERATIONS = { magnitude: 2, power: 1, places: 3 };
const SPREAD = 0.02;
const SOFTENING = 0.3;

/** How to combine evidence. */
export interface CombineOptions extends SpectraJob {
  /** Gives each source a power for every bin, also where its patterns would do. @internal */
  isDetailed?: boolean;
}

/**
 * Weighs all that is known of each source against the rest, and measures the sources by the result.
 * Each gets its patterns, fitted under the evidence. Where evidence or directions say more than
 * patterns can hold, a fixed power holds that detail.
 */
export async function combine(
  { covariance, sources, labels }: Evidence<Draft>,
  job: CombineOptions,
): Promise<Evidence> {
  const places = placesOf(sources.filter(isPresent));
  const isInvertible =
    places.length === 1
      ? sources.every(({ place }) => !isDirection(place))
      : places.length <= covariance.channels && sources.every(({ place }) => isDirection(place));
  const isDetailed = job.isDetailed === true || !isInvertible || firmestWeight(sources) >= 1;

  const parts = new Map<Draft, Part[]>();
  for (const place of places) {
    const heard = { ...place, sources: place.sources.filter(isPresent) };
    const measured = await measure(heard, await fitSpectra(heard, job), isDetailed, job);
    heard.sources.forEach((source, at) => parts.set(source, measured[at]));
  }
  const iterations = places.length > 1 ? ITERATIONS.places : ITERATIONS.power;
  return {
    covariance,
    labels,
    sources: sources.map((source) => {
      const { name, constraints, kind, isResidual } = source;
      return { name, constraints, kind, isResidual, parts: parts.get(source) ?? [] };
    }),
    fitting: isDetailed
      ? { estimation: { ...QUIET, iterations } }
      : {
          domain: "magnitude",
          sharpness: SHARPNESS,
          estimation: { ...QUIET, iterations: ITERATIONS.magnitude },
        },
  };
}

/** The parts of each source that is heard at a place. */
async function measure(
  heard: Heard,
  fitted: readonly FittedSpectra[],
  isDetailed: boolean,
  job: JobOptions,
): Promise<Part[][]> {
  const { sources, spectrogram, magnitude } = heard;
  const bands = new Bands(spectrogram);
  const needsPlace = spectrogram.channels > 1 && sources.some(({ place }) => !place);
  const isDivided = needsPlace || (isDetailed && sources.length > 1);
  const shares = isDivided ? await sharesOf(heard, fitted, job) : [];
  const power = isDetailed && {
    shape: magnitude.shape,
    data: soften(times(magnitude.data, magnitude.data), spectrogram.frames, SOFTENING),
  };
  const parts: Part[][] = [];
  for (const [at, { components, prior }] of fitted.entries()) {
    // Each source has a place of its own, so that it has the source's name and can move alone.
    const place = { ...(sources[at].place ?? placeOf(spectrogram, shares[at])) };
    const pull = (): Pick<Spectrum, "prior"> | undefined =>
      prior && {
        prior: {
          power: times(bands.spread(prior.share), magnitude),
          weight: bands.spread(prior.weight),
        },
      };
    const spectra = power
      ? await withDetail(components, isDivided ? times(shares[at], power) : power, job)
      : components.map(({ factors }) => ({ factors, ...pull() }));
    parts.push(spectra.map((spectrum) => ({ place, spectrum })));
  }
  return parts;
}

/** Each source's share by its fitted magnitudes and by the evidence. */
async function sharesOf(
  { sources, spectrogram }: Heard,
  fitted: readonly FittedSpectra[],
  job: JobOptions,
): Promise<Tensor[]> {
  const bands = new Bands(spectrogram);
  // Free patterns know only bands. If the evidence does too, bins would tell no more.
  const isCoarse = sources.every(
    ({ spectra, evidence, band }) =>
      spectra.length === 0 &&
      !band.includes(0) &&
      evidence.every(({ share }) => share.shape[0] === bands.count),
  );
  const axis = (matrix: Tensor): Tensor => (isCoarse ? bands.pool(matrix) : bands.spread(matrix));
  const levels: Tensor[] = [];
  for (const { components } of fitted) {
    const onAxis = components.map(({ factors }) => ({
      factors: mapBlobs(factors, (blobs) => ({ ...blobs, value: axis(blobs.value) })),
    }));
    const { shape, data } = await spectralPower(onAxis, job);
    levels.push({ shape, data: times(data, rootsOf(data)) });
  }
  const beliefs = beliefsOf(sources, levels, axis);
  return divide(levels, beliefs, 1).map((share) => bands.spread(share));
}

/** A place of full rank, the same at all frequencies: that of the bins which a source dominates. */
function placeOf(spectrogram: Spectrogram, share?: Tensor): Place {
  const { channels } = spectrogram;
  const covariance =
    share && channels > 1
      ? binCovariance(spectrogram, 0, times(share.data, share.data)).data
      : identity(channels).data;
  const real = { shape: [channels, channels], data: covariance, imag: covariance.map(() => 0) };
  const { shape, data } = cholesky(directionOf(real, SPREAD));
  const value = { shape, data: data.map((gain) => gain / Math.sqrt(channels)) };
  return { mixing: "instantaneous", adapt: "fixed", value };
}
