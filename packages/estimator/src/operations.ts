// For the other @fasst packages. It is no part of the public API.
export { applyChannelGains } from "./channel-gains.js";
export { findSettingsFaults } from "./constraint-uses.js";
export { fitPrediction, type FittedPrediction } from "./fit-prediction.js";
