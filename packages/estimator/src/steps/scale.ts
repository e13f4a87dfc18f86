// Formulas: docs/model.md#scale
import type { Values } from "@fasst/kernels/operations";
import type { SpatialComponent } from "@fasst/schema";
import { MATRIX_NAMES } from "@fasst/schema/internal";
import type { Tensor } from "@fasst/tensor";
import { dot, nearestPowerOfTwo, sumOf } from "@fasst/tensor/arrays";
import type { Spectrum } from "../constraint.js";
import { type FitState, reload, store } from "../state.js";

// Scale drifts between parameters far too slowly to leave the range of doubles in this time.
const ITERATIONS_BETWEEN_RESCALINGS = 256;

/** Gives each source the recording's mean power, as far as its free parameters allow. */
export function matchScale(state: FitState): void {
  const { model, sources, power } = state;
  const wanted = sumOf(power) / power.length;
  model.spatialComponents.forEach((spatial, source) => {
    const gain = wanted / (meanGain(spatial) * sources.spectra[source].mean());
    if (!(gain > 0 && gain < Infinity)) return;
    if (isMovable(spatial))
      return scale(spatial.value, spatial.mixing === "diagonal" ? gain : Math.sqrt(gain));
    for (const component of sources.list[source].components) scaleComponent(state, component, gain);
  });
  reload(state);
}

function scaleComponent({ sources }: FitState, component: Spectrum, gain: number): void {
  const candidates = whollyFree(component);
  const plain = candidates.find((parameter) => !sources.bindingOf.has(parameter));
  if (plain) return scale(plain.value, gain);
  for (const parameter of candidates) {
    const binding = sources.bindingOf.get(parameter);
    if (!binding || binding.constraint.on === "group" || !binding.constraint.scaled) continue;
    scale(parameter.value, gain);
    return binding.constraint.scaled(binding.members[0].context, gain);
  }
}

/** Keeps the parameters of a long fit in range. */
export function rescaleNowAndThen(state: FitState, iteration: number): void {
  if (iteration % ITERATIONS_BETWEEN_RESCALINGS > 0) return;
  storeRescaled(state);
  reload(state);
}

/**
 * Copies the fit to the model's tensors. There it brings each source's free, unconstrained
 * parameters near 1, but for the last of each component, which takes up their scale. Powers of two
 * leave every product exactly as it was.
 */
export function storeRescaled(state: FitState): void {
  const { model, sources } = state;
  store(state);
  model.spatialComponents.forEach((spatial, source) => {
    const { components } = sources.list[source];
    const movable = components.map((component) =>
      whollyFree(component).filter((parameter) => !sources.bindingOf.has(parameter)),
    );
    // A prior holds v to its own scale.
    const mixingMoves =
      isMovable(spatial) &&
      movable.every((parameters, index) => parameters.length > 0 && !components[index].prior);
    const amplitude = mixingMoves ? nearestPowerOfTwo(Math.sqrt(meanGain(spatial))) : 1;
    scale(
      spatial.value,
      spatial.mixing === "diagonal" ? 1 / (amplitude * amplitude) : 1 / amplitude,
    );
    for (const parameters of movable) passOnScale(parameters, amplitude * amplitude);
  });
}

function passOnScale(parameters: readonly Values[], carried: number): void {
  parameters.forEach(({ value }, index) => {
    if (index === parameters.length - 1) return scale(value, carried);
    const size = nearestPowerOfTwo(Math.sqrt(meanSquare(value)));
    scale(value, 1 / size);
    carried *= size;
  });
}

function isMovable({ adapt, constraint }: SpatialComponent): boolean {
  return adapt === "free" && !constraint;
}

/** The mean gain in power of a spatial component's entries. */
function meanGain({ mixing, value }: SpatialComponent): number {
  return mixing === "diagonal" ? sumOf(value.data) / value.data.length : meanSquare(value);
}

/** The parameters of a component that are free in all their entries, in the order of their product. */
function whollyFree({ factors, power }: Spectrum): Values[] {
  const matrices = factors.flatMap((factor) =>
    MATRIX_NAMES.flatMap((name): Values | [] => factor[name] ?? []),
  );
  return [...matrices, ...(power ? [power] : [])].filter(isWhollyFree);
}

function isWhollyFree({ adapt, freeColumns, value }: Values): boolean {
  return adapt === "free" && (!freeColumns || new Set(freeColumns).size === value.shape[1]);
}

function meanSquare({ data, imag }: Tensor): number {
  return (dot(data, data) + (imag ? dot(imag, imag) : 0)) / data.length;
}

function scale({ data, imag }: Tensor, gain: number): void {
  if (gain === 1) return;
  for (const part of imag ? [data, imag] : [data]) {
    for (let index = 0; index < part.length; index++) part[index] *= gain;
  }
}
