import type { Kernels } from "../generated/kernels.js";
import type { Operand } from "../runtime/operand.js";
import type { Component, SourcePower } from "./source-power.js";

/** What both kinds of filter are told. */
export interface FilterSettings {
  readonly noise: Float64Array;
  readonly sharpness: number;
}

/** Writes to `out` the power of some components of `source`, times v^(sharpness − 1). */
export function sharpenedPower(
  kernels: Kernels,
  source: SourcePower,
  {
    out,
    sharpness,
    components = source.components,
  }: { out: Operand; sharpness: number; components?: readonly Component[] },
): void {
  const { others, all } = source.planes;
  source.sumInto(kernels, out, components);
  if (sharpness === 1) return;
  const isWhole =
    components.length === source.components.length &&
    components.every((component) => source.components.includes(component));
  const whole = isWhole ? out : source.sum(kernels, others, all);
  kernels.multiplyByPower({ out, part: out, whole, exponent: sharpness - 1, columns: all.count });
}
