// What the other @fasst packages share. It is no part of the public API.
export { checkConstraintOptions } from "./constraint-options.js";
export { parseJson } from "./json.js";
export { MATRIX_NAMES, spatialIndex } from "./model.js";
export { childPath, type Report } from "./fault.js";
export { schemaFaults } from "./schema-faults.js";
export { suggest } from "./suggest.js";
export { spreadMixing } from "./fill.js";
export { diffuseMixing } from "./pan.js";
export { factorsOf, initsOf, parametersOf } from "./parameters.js";
export { STATE_MODELS } from "./rules/constraint.js";
export { readTemplate } from "./validate.js";
export { fingerprintOf, isOfAnotherRecording } from "./fingerprint.js";
export { createTimeBlobs, type TimeBlobOptions } from "./time-blobs.js";
