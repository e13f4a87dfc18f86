import type { MixtureModel, SpatialComponent } from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { createTensor, FasstError, type JobOptions, type Tensor } from "@fasst/tensor";
import { copy } from "./copy.js";
import { spectralPower } from "./fit-power.js";

/**
 * The mean of several fits of one model to one recording, whose errors partly cancel. It has the
 * mixing and predictions of the first, and each spectral component is a fixed `power`. Components are paired by
 * their order, so each must stand for the same source in every fit.
 */
export async function averageModels(
  fits: readonly MixtureModel[],
  job: JobOptions = {},
): Promise<MixtureModel> {
  const first = fits.at(0);
  if (!first || fits.some((fit) => outline(fit) !== outline(first))) {
    throw new FasstError(
      "Only fits of one model can be averaged. Give at least one, all with the same transform, domain and components.",
    );
  }
  const mean = copy({ ...first, spectralComponents: [] as MixtureModel["spectralComponents"] });
  for (const [index, component] of first.spectralComponents.entries()) {
    const source = spatialIndex(first, component);
    let value: Tensor | undefined;
    for (const fit of fits) {
      const power = await spectralPower([fit.spectralComponents[index]], job);
      value ??= createTensor(power.shape);
      if (power.data.length !== value.data.length)
        throw new FasstError("The fits differ in length. Give fits of one recording.");
      const [own, wanted] = [fit, first].map((model) =>
        gainsOf(model.spatialComponents[source], power.shape[0]),
      );
      addRows(
        value,
        power,
        own.map((gain, bin) => gain / (wanted[bin] || Infinity) / fits.length),
      );
    }
    const { name, spatial, prediction } = component;
    const power = value && { adapt: "fixed" as const, value };
    mean.spectralComponents.push({
      ...(name !== undefined && { name }),
      spatial,
      factors: [],
      power,
      ...(prediction && { prediction: copy(prediction) }),
    });
  }
  return mean;
}

function outline(model: MixtureModel): string {
  const { transform, domain = "power", spatialComponents, spectralComponents } = model;
  const owners = spectralComponents.map((component) => spatialIndex(model, component));
  return JSON.stringify([
    transform.type,
    transform.windowLength,
    domain,
    spatialComponents.length,
    owners,
  ]);
}

/** The gain in power of a spatial component in each bin. Fits share it out differently with v. */
export function gainsOf(
  { mixing, blockFrames, value: { shape, data, imag } }: SpatialComponent,
  bins: number,
): Float64Array {
  const hasBins = mixing === "convolutive" || (mixing === "diagonal" && shape.length > 1);
  const blocks = blockFrames ? shape[shape.length - 1] : 1;
  const gains = new Float64Array(hasBins ? bins : 1);
  data.forEach((real, at) => {
    const gain = mixing === "diagonal" ? real : real ** 2 + (imag?.[at] ?? 0) ** 2;
    gains[Math.floor(at / blocks) % gains.length] += gain / blocks;
  });
  return hasBins ? gains : new Float64Array(bins).fill(gains[0]);
}

function addRows(sum: Tensor, { shape: [bins, frames], data }: Tensor, gains: Float64Array): void {
  for (let bin = 0, at = 0; bin < bins; bin++)
    for (let frame = 0; frame < frames; frame++, at++) sum.data[at] += gains[bin] * data[at];
}
