import { fitPower, spectralPower, type Spectrum } from "@fasst/estimator";
import type { Parameter } from "@fasst/schema";
import { MATRIX_NAMES } from "@fasst/schema/internal";
import type { JobOptions, Tensor } from "@fasst/tensor";
import { addScaled, rootsOf, sumOf } from "@fasst/tensor/arrays";

/** How to start spectra from a power. */
export interface StartSpectraOptions extends JobOptions {
  /** Default: 20. */
  iterations?: number;
}

/**
 * Copies of `components` whose free matrices have been fitted to an F × N `power`, as a start for
 * estimation. The roots of the matrices are fitted to the magnitudes by the Kullback-Leibler
 * divergence, in which neither the few loudest bins nor the faint ones decide, and then squared.
 * Constraints are kept, but not applied.
 */
export async function startSpectra<Component extends Spectrum>(
  power: Tensor,
  components: readonly Component[],
  { iterations = 20, threads, precision, signal }: StartSpectraOptions = {},
): Promise<Component[]> {
  const job = { threads, precision, signal };
  const roots = components.map((component) => {
    const { factors, power } = mapMatrices(component, ({ value }) => rootOf(value));
    return unconstrained({ factors, power });
  });
  const fit = await fitPower(rootOf(power), roots, { ...job, iterations, divergence: "kl" });
  const started = components.map((component, index) => {
    const [before, after] = [roots[index], fit.components[index]].map(matricesOf);
    return mapMatrices(component, ({ value }, matrix) => {
      const [start, end] = [before[matrix].value.data, after[matrix].value.data];
      // What the fit has left alone comes back bit for bit.
      const data = value.data.map((own, at) => (end[at] === start[at] ? own : end[at] * end[at]));
      return { shape: value.shape, data };
    });
  });
  // A sum of squares falls short of the square of the sum.
  const reached = sumOf((await spectralPower(started, job)).data);
  for (const component of started) {
    const { data } = matricesOf(component).findLast(isWhollyFree)?.value ?? {};
    if (data && reached > 0) addScaled(data, sumOf(power.data) / reached - 1, data);
  }
  return started;
}

/** The matrices of a component's factors in their order, and then its `power`. */
export function matricesOf({ factors, power }: Spectrum): Parameter[] {
  const matrices = factors.flatMap((factor) => MATRIX_NAMES.map((name) => factor[name]));
  return [...matrices, power].filter((matrix) => matrix !== undefined);
}

/** Whether every entry of a matrix may change. */
export function isWhollyFree(matrix: Parameter): boolean {
  return matrix.adapt === "free" && !("freeColumns" in matrix);
}

/** A copy of `component` with new values, made in the order of {@link matricesOf}. */
export function mapMatrices<Component extends Spectrum>(
  component: Component,
  valueOf: (matrix: Parameter, index: number) => Tensor,
): Component {
  const copy = { ...component, factors: component.factors.map((factor) => ({ ...factor })) };
  for (const factor of copy.factors)
    for (const name of MATRIX_NAMES) if (factor[name]) factor[name] = { ...factor[name] };
  if (copy.power) copy.power = { ...copy.power };
  matricesOf(copy).forEach((matrix, index) => (matrix.value = valueOf(matrix, index)));
  return copy;
}

/** Takes the constraints off a copy, but for those on time weights whose type is `kept`. */
export function unconstrained(copy: Spectrum, kept?: (type: string) => boolean): Spectrum {
  for (const factor of copy.factors) {
    if (!kept?.(factor.constraint?.type ?? "nmf")) delete factor.constraint;
    for (const matrix of [factor.frequencyBlobs, factor.frequencyWeights, factor.timeBlobs])
      delete matrix?.constraint;
  }
  return copy;
}

function rootOf({ shape, data }: Tensor): Tensor {
  return { shape, data: rootsOf(data) };
}
