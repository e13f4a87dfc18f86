export { type Audio, FasstError, type JobOptions } from "@fasst/tensor";
export { evaluate } from "./evaluate.js";
export { imageSdr } from "./sdr.js";
export type * from "./types.js";
