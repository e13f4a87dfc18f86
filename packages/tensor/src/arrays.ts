// Arithmetic on whole arrays, for the other @fasst packages.
export { applyGain } from "./apply-gain.js";
export { checkedPeak, energyOf, isSilent, peakOf } from "./audio.js";
export * from "./columns.js";
export { identity } from "./identity.js";
export { extended, once } from "./lazy.js";
export * from "./planes.js";
export { reverseAxes } from "./reverse-axes.js";
export * from "./vectors.js";
export { viterbi } from "./viterbi.js";
