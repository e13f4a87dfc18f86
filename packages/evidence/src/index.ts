export { buildModel, fitEvidence } from "./build-model.js";
export { combine, type CombineOptions } from "./combine.js";
export type * from "./cue.js";
export type * from "./evidence.js";
export { createDrafts } from "./heard.js";
