import {
  type FactorTemplate,
  type Fault,
  type MixtureModel,
  ModelError,
  type ModelTemplate,
  type ParameterTemplate,
} from "@fasst/schema";
import { MATRIX_NAMES } from "@fasst/schema/internal";

/** Records that the format has no place for `what`, found at `path`. */
export type Refuse = (path: string, what: string, remedy?: string) => void;

/** What one format lacks, beyond what both of the original formats lack. */
export interface FormatLimits {
  name: string;
  checkModel?(model: ModelTemplate, refuse: Refuse): void;
  checkFactor(factor: FactorTemplate, path: string, refuse: Refuse): void;
}

const KEEP = "Keep the model as .json.";

/** Throws with everything in `model` that the format cannot hold. What passes has all its values. */
export function checkWritable(model: ModelTemplate, format: FormatLimits): MixtureModel {
  const faults: Fault[] = [];
  const refuse: Refuse = (path, what, remedy = "Remove it, or keep the model as .json.") =>
    faults.push({ path, message: `cannot be written: ${format.name} has no ${what}. ${remedy}` });
  const checkValue = (parameter: ParameterTemplate | undefined, path: string): void => {
    if (parameter?.init)
      refuse(`${path}.init`, "values left open", "Fit the model to a recording first.");
  };

  format.checkModel?.(model, refuse);
  if (model.domain === "magnitude") refuse("domain", "model of magnitudes", KEEP);
  if (model.demixing) refuse("demixing", "jointly diagonal model", KEEP);
  if (model.gains) refuse("gains", "gains that change with time", KEEP);
  if ((model.sharpness ?? 1) !== 1) refuse("sharpness", "sharpened filter");
  if ((model.starts ?? 1) !== 1) refuse("starts", "mean of several fits");
  model.spatialComponents.forEach((component, index) => {
    const path = `spatialComponents[${index}]`;
    checkValue(component, path);
    if (component.blockFrames) refuse(`${path}.blockFrames`, "time-varying mixing");
    if (component.constraint) refuse(`${path}.constraint`, "constraint on the mixing");
  });
  model.spectralComponents.forEach(({ power, prediction }, index) => {
    if (prediction) refuse(`spectralComponents[${index}].prediction`, "prediction", KEEP);
    const path = `spectralComponents[${index}].power`;
    checkValue(power, path);
    // Any other power has become a factor.
    if (power?.value) refuse(`${path}.smoothing`, "smoothed power");
  });
  model.spectralComponents.forEach(({ factors }, index) =>
    factors.forEach((factor, position) => {
      const path = `spectralComponents[${index}].factors[${position}]`;
      for (const name of MATRIX_NAMES) {
        checkValue(factor[name], `${path}.${name}`);
        const type = factor[name]?.constraint?.type ?? "nmf";
        if (type !== "nmf")
          refuse(`${path}.${name}.constraint`, `constraint "${type}" on a matrix`);
      }
      checkValue(factor.constraint?.probabilities, `${path}.constraint.probabilities`);
      for (const key of ["options", "state"] as const) {
        if (Object.keys(factor.constraint?.[key] ?? {}).length > 0)
          refuse(`${path}.constraint.${key}`, `${key} for a constraint`);
      }
      format.checkFactor(factor, path, refuse);
    }),
  );
  if (faults.length > 0) throw new ModelError(faults);
  return model as MixtureModel;
}
