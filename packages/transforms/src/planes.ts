// Work on the planes of a spectrogram, for the other @fasst packages.
export { Bands } from "./bands.js";
export { deferredStft, isDeferred } from "./deferred-stft.js";
export { framingOf } from "./framing.js";
export { createPlanes, hopSeconds } from "./grid.js";
export { lowBand, lowGrid } from "./low-band.js";
export { lowStft } from "./stft.js";
export { masked } from "./masked.js";
export { pooledCovariance } from "./pooled-covariance.js";
export { magnitudeOf, powerOf } from "./power.js";
export { regrid } from "./regrid.js";
export * from "./spatial-covariance.js";
export { stftPower } from "./stft-power.js";
