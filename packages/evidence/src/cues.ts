// What FASST's own cues and kinds of hint build their evidence with.
export { partsOf } from "./build-model.js";
export { makeRoomForConstraints, settled } from "./constrain.js";
export { correct, likeShares, measureShares } from "./correct.js";
export { fitMagnitudes } from "./crowd.js";
export { handOver, type Shares } from "./hand-over.js";
export { hearTogether, isDirection, isPresent, placesOf, type Sound, teachingOf } from "./heard.js";
export { predictionOf } from "./passed-on.js";
export * from "./powers.js";
export { firmestWeight } from "./shares.js";
export type { Patterns, SpectraJob } from "./fit-together.js";
