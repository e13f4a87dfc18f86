import {
  type Fault,
  type MixtureModel,
  ModelError,
  type ModelTemplate,
  type Names,
} from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import type { Audio, JobOptions } from "@fasst/tensor";
import { computeCovariance } from "@fasst/transforms";
import { asMixing } from "./demixed.js";
import { levelsOf, perUnitOfMixing } from "./levels.js";

// Masks that were computed in single precision may overshoot a little.
const MOST_SHARE = 1.001;

/** Turns the shares that `mask` inits have loaded into `model` into powers, in place. */
export async function applyMasks(
  model: MixtureModel,
  template: ModelTemplate,
  audio: Audio,
  { modelName, ...job }: Names & JobOptions,
): Promise<void> {
  const masks = model.spectralComponents.flatMap((component, index) => {
    const written = template.spectralComponents[index];
    const spatial = model.spatialComponents[spatialIndex(model, component)];
    return (["power", "prior"] as const).flatMap((key) => {
      const plane = key === "power" ? component.power?.value : component.prior?.power;
      const path = `spectralComponents[${index}].${key}.init`;
      return plane && written[key]?.init?.type === "mask" ? [{ plane, spatial, path }] : [];
    });
  });
  if (masks.length === 0) return;
  const faults = masks.flatMap(({ plane, path }): Fault[] => {
    const share = plane.data.find((value) => value > MOST_SHARE);
    const message = `is a mask, but holds ${share}. Give shares from 0 to 1, or use "npy" for powers.`;
    return share === undefined ? [] : [{ path, message }];
  });
  if (faults.length > 0) throw new ModelError(faults, modelName);

  const levels = levelsOf(await computeCovariance(audio, model.transform, job), model.domain);
  for (const { plane, spatial } of masks)
    perUnitOfMixing(levels, asMixing(spatial, model.demixing)).data.forEach(
      (level, at) => (plane.data[at] *= level),
    );
  // Matching would make all sources equally loud, whatever their masks say.
  model.estimation = { matchScale: false, ...model.estimation };
}
