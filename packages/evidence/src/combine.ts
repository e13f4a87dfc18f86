import type { Draft, Evidence, Part } from "./evidence.js";
import type { SpectraJob } from "./fit-together.js";
import { isDirection, isPresent, placesOf } from "./heard.js";
import { measure, SHARPNESS } from "./measure.js";
import { firmestWeight } from "./shares.js";
import { fitSpectra } from "./spectra.js";

/** The last fit gains nothing above these. Details are exact already, and there it would only blur them. */
const FITTED_HERTZ = { details: 2700, patterns: 8000 };
const QUIET = { noise: "none", noiseEnd: 1e-7, matchScale: false } as const;
const ITERATIONS = { magnitude: 2, power: 1, places: 3 };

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
  for (const heard of places) {
    const present = heard.sources.filter(isPresent);
    const fitted = await fitSpectra(heard, present, job);
    const measured = await measure(heard, present, fitted, { ...job, isDetailed });
    present.forEach((source, at) => parts.set(source, measured[at]));
  }
  const iterations = places.length > 1 ? ITERATIONS.places : ITERATIONS.power;
  const top = isDetailed ? FITTED_HERTZ.details : FITTED_HERTZ.patterns;
  const isAbove = ({ band, heard }: Draft): boolean =>
    band.findIndex(Boolean) * heard.bands.spacing >= top;
  return {
    covariance,
    labels,
    fitsUpToHertz: sources.some(isAbove) ? undefined : top,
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
