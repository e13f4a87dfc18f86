import type { Mixture, Runtime } from "@fasst/kernels/operations";
import type { MixtureModel, Parameter } from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { FasstError } from "@fasst/tensor";
import { sumOf } from "@fasst/tensor/arrays";
import type { Covariance } from "@fasst/transforms";
import type { Use } from "./constraint-uses.js";
import { inDomain } from "./domain.js";
import { bindMixing, type MixingBinding } from "./mixing-bindings.js";
import { meanPower, type Noise, planNoise } from "./noise.js";
import type { Settings } from "./options.js";
import { type Source, Sources } from "./sources.js";

/** A model that is being fitted to a recording. Its tensors lag behind until `store`. */
export interface FitState {
  readonly model: MixtureModel;
  readonly settings: Settings;
  readonly sources: Sources;
  readonly mixture: Mixture;
  readonly mixingBindings: readonly MixingBinding[];
  /** p(f), the recording's mean power in the model's domain. */
  readonly power: Float64Array;
  readonly noise: Noise;
}

/** Initialises the constraints of `model`, which the fit will change, and loads it with the recording. */
export function loadState(
  runtime: Runtime,
  recording: Covariance,
  model: MixtureModel,
  uses: readonly Use[],
  settings: Settings,
): FitState {
  const { spatialComponents, spectralComponents, demixing, domain } = model;
  const { channels } = recording;
  if (demixing) checkDiagonal(recording, settings);
  for (const spatial of spatialComponents)
    if (spatial.mixing === "convolutive") makeComplex(spatial);
  if (demixing) makeComplex(demixing);

  const list = listSources(model, channels);
  const sources = new Sources(list, spectralComponents, recording, uses);
  const mixingBindings = bindMixing(uses, recording, sources.see);
  sources.load(runtime);

  const { covariance, magnitudes } = inDomain(recording, domain);
  const power = meanPower(covariance);
  const noise = planNoise(power, model, settings);
  const loaded = list.map(({ spatial }, index) => ({ spatial, spectra: sources.spectra[index] }));
  const mixture = runtime.fitMixture(
    { channels, sources: loaded, demixing },
    {
      layout: covariance.layout,
      planes: covariance.planes,
      level: sumOf(power) / power.length,
      magnitudes,
      update: settings.update,
      smoothing: settings.smoothing,
      noiseSeed: settings.noise === "inject" ? settings.seed : undefined,
      asksEnergy: mixingBindings.length > 0,
      learnsNoise: settings.noise === "learn",
    },
  );
  sources.mixture = mixture;
  return { model, settings, sources, mixture, mixingBindings, power, noise };
}

/** Each spatial component with its spectral ones. */
export function listSources(model: MixtureModel, channels: number): Required<Source>[] {
  const { spatialComponents, spectralComponents, demixing, domain } = model;
  return spatialComponents.map((spatial, index) => ({
    spatial,
    components: spectralComponents.filter((component) => spatialIndex(model, component) === index),
    rank: demixing ? channels : domain === "magnitude" ? 1 : spatial.value.shape[1],
  }));
}

/** Copies the free parameters to the model's tensors. */
export function store({ mixture, sources }: FitState): void {
  mixture.store();
  for (const spectra of sources.spectra) spectra.store();
}

/** Copies the free parameters from the model's tensors. */
export function reload({ mixture, sources }: FitState): void {
  for (const spectra of sources.spectra) spectra.reload();
  mixture.reload();
}

/** Gives a free parameter room for imaginary parts. */
export function makeComplex(parameter: Parameter): void {
  const { adapt, value } = parameter;
  if (adapt === "free")
    parameter.value = { ...value, imag: value.imag ?? new Float64Array(value.data.length) };
}

function checkDiagonal({ layout }: Covariance, { noise, smoothing, update }: Settings): void {
  const obstacle =
    (layout !== "vector" && 'a covariance of layout "hermitian". Pass the STFT itself') ||
    (noise === "inject" && 'the noise mode "inject". Choose another') ||
    (smoothing && "smoothed covariances. Smooth the sources' power instead") ||
    (update === "em" && 'the update "em". Give "mm", or leave it out');
  if (obstacle) throw new FasstError(`A model with "demixing" cannot be fitted with ${obstacle}.`);
}
