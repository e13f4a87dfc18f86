// What the other @fasst packages compute with. It is no part of the public API.
export { analyseChannel, suitsKernels, synthesiseChannel } from "./short-time.js";
export type { Plane } from "./formulas/plane.js";
export { type PlaneSpace, withPlanes } from "./formulas/space.js";
export { analysePlanes, synthesisePlanes } from "./formulas/spectra.js";
export { BlockSpectra } from "./phase-search.js";
export { type Directions, type Weighted, withDirections } from "./directions.js";
export { analyseBins, type BinChoice } from "./some-bins.js";
export { type Nearest, nearestRows } from "./nearest.js";
export { type Predictor, withPredictors } from "./predictor.js";
export { inPrecision, NeedsDouble } from "./range.js";
export { correlate, median } from "./sliding.js";
export { withRuntime } from "./with-runtime.js";
export type * from "./types.js";
export { openOnlineRuntime } from "./online/runtime.js";
export { onlyIf } from "./online/steps.js";
export type * from "./online/types.js";
export { analysePower } from "./formulas/frame-power.js";
