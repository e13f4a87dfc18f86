export type { Audio, Tensor } from "@fasst/tensor";
export type { Grid, Transform } from "@fasst/transforms";
export { type Fault, ModelError } from "./fault.js";
export type { DictionaryLoader, ResolveOptions } from "./load.js";
export type {
  Adapt,
  ChannelGains,
  ConstraintSettings,
  Estimation,
  Factor,
  FactorMatrix,
  FrequencyBlobs,
  LocalPower,
  MatrixName,
  MixtureModel,
  ModelStem,
  Parameter,
  PowerPrior,
  Prediction,
  PredictionGains,
  Smoothing,
  SpatialComponent,
  SpectralComponent,
} from "./model.js";
export { panGains } from "./pan.js";
export { resolveModel } from "./resolve.js";
export { serializeModel, type SerializeOptions } from "./serialize.js";
export { type Steering, steeringMixing } from "./steering.js";
export type * from "./template.js";
export { checkModel, type Names, parseModel, validateModel } from "./validate.js";
