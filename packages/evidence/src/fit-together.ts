import type { FitPowerOptions, Spectrum } from "@fasst/estimator";
import type { Factor } from "@fasst/schema";
import type { Random, Tensor } from "@fasst/tensor";
import { fitMagnitudes } from "./crowd.js";
import type { Member } from "./members.js";

/** The free patterns of each source by name, on bands: one factor for each random start. */
export type Patterns = Map<string, Factor[]>;

/** What a fit of spectra draws on, and goes on from. */
export interface SpectraJob extends Pick<
  FitPowerOptions,
  "threads" | "precision" | "signal" | "constraints"
> {
  /** Draws the random starts. */
  random: Random;
  /** Those of a fit to go on from. @internal */
  resumed?: Patterns;
  /** Receives those of this fit. @internal */
  patterns?: Patterns;
}

/** {@link fit} under the constraints on each source's time weights, which help to tell sources apart. */
export async function fitTogether(
  members: Member[],
  magnitude: Tensor,
  starts: Spectrum[][],
  iterations: number,
  job: SpectraJob,
): Promise<Spectrum[][]> {
  const mapFirst = (
    all: Spectrum[][],
    change: (source: number, part: number) => Factor["constraint"],
  ): Spectrum[][] =>
    all.map((components, source) =>
      components.map(({ factors: [first, ...others], ...rest }, part) => {
        const { constraint: _constraint, ...factor } = first;
        const constraint = change(source, part);
        return { ...rest, factors: [{ ...factor, ...(constraint && { constraint }) }, ...others] };
      }),
    );
  const constrained = mapFirst(starts, (source, part) => {
    const { constraint, timeWeights } = starts[source][part].factors[0];
    const said = members[source].source.constraints?.find(
      ({ on }) => (on ?? "timeWeights") === "timeWeights",
    );
    return (
      constraint ??
      (said && timeWeights.adapt === "free"
        ? { type: said.type, options: said.options }
        : undefined)
    );
  });
  // `buildModel` puts them on again, for the last fit.
  const fitted = await fit(magnitude, constrained, iterations, job);
  return mapFirst(fitted, (source, part) => starts[source][part].factors[0].constraint);
}

/** Fits the sum of all the sources' components to `target`. */
export async function fit(
  target: Tensor,
  sources: Spectrum[][],
  iterations: number,
  job: SpectraJob,
): Promise<Spectrum[][]> {
  const components = await fitMagnitudes(target, sources.flat(), { ...job, iterations });
  return sources.map(({ length }) => components.splice(0, length));
}
