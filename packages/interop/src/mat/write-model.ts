import type { Factor, ModelTemplate } from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { FasstError, type Tensor } from "@fasst/tensor";
import { identity } from "@fasst/tensor/arrays";
import { checkWritable, type FormatLimits } from "../refuse.js";
import { CONSTRAINTS } from "./words.js";
import { type MatData, writeMatFile } from "./write-file.js";

const MAT_LIMITS: FormatLimits = {
  name: "FASST 1.0's mix_str",
  checkFactor({ constraint }, path, refuse) {
    if (constraint && !Object.values<string>(CONSTRAINTS).includes(constraint.type))
      refuse(`${path}.constraint`, `constraint "${constraint.type}"`);
  },
};

/** A .mat file with the `mix_str` of FASST 1.0, but for its `Cx`. */
export function writeMatModel(
  template: ModelTemplate,
  compress: boolean,
  onWarning: (message: string) => void,
): Promise<Uint8Array> {
  const model = checkWritable(template, MAT_LIMITS);
  if (template.sampleRate === undefined)
    throw new FasstError(
      "FASST 1.0's mix_str needs a sample rate, and this model has none. Give one.",
    );
  const { sampleRate, transform, noisePsd, spatialComponents, spectralComponents } = model;
  const [channels] = spatialComponents[0].value.shape;
  if (channels > 2)
    onWarning(`This model has ${channels} channels, but FASST 1.0 runs only one or two.`);
  const mixture = structure({
    transf: transform.type,
    fs: sampleRate,
    wlen: transform.windowLength,
    ...(noisePsd && { Noise_PSD: { ...noisePsd, shape: [noisePsd.data.length, 1] } }),
    spat_comps: spatialComponents.map(({ name, mixing, adapt, value }) =>
      structure({
        ...(name && { name }),
        time_dep: "indep",
        mix_type: mixing === "convolutive" ? "conv" : "inst",
        frdm_prior: adapt,
        params: value,
      }),
    ),
    spec_comps: spectralComponents.map((component) =>
      structure({
        ...(component.name && { name: component.name }),
        spat_comp_ind: spatialIndex(model, component) + 1,
        factors: component.factors.map(factorStructure),
      }),
    ),
  });
  return writeMatFile("mix_str", mixture, compress);
}

function factorStructure(factor: Factor): MatData {
  const { frequencyBlobs, frequencyWeights, timeWeights, timeBlobs, constraint } = factor;
  const { type = "nmf", probabilities, stateGains } = constraint ?? {};
  const freeColumns = frequencyBlobs.freeColumns?.map((column) => column + 1);
  return structure({
    FB: frequencyBlobs.value,
    FW: frequencyWeights?.value ?? identity(frequencyBlobs.value.shape[1]),
    TW: timeWeights.value,
    TB: timeBlobs?.value,
    FB_frdm_prior: freeColumns ? "part_fixed" : frequencyBlobs.adapt,
    FW_frdm_prior: frequencyWeights?.adapt ?? "fixed",
    TW_frdm_prior: timeWeights.adapt,
    TB_frdm_prior: timeBlobs?.adapt,
    ...(freeColumns && { FB_free_col_inds: row(freeColumns) }),
    TW_constr: type.toUpperCase(),
    ...(probabilities && {
      TW_DP_params:
        probabilities.value.shape.length > 1 ? probabilities.value : row(probabilities.value.data),
      TW_DP_frdm_prior: probabilities.adapt,
    }),
    ...(stateGains && { TW_all: stateGains }),
  });
}

function row(values: ArrayLike<number>): Tensor {
  return { shape: [1, values.length], data: Float64Array.from(values) };
}

function structure(fields: Record<string, MatData>): MatData {
  return new Map(Object.entries(fields));
}
