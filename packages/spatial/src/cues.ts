// The cues of place, for @fasst/hints and @fasst/recipes.
export { closeMicrophones, type CloseOptions, type Microphones } from "./bleed/cue.js";
export { type CountOptions, pans } from "./pans.js";
export { placesInRoom, surveyRoom } from "./room/cue.js";
export { keepFrames, type KeptFrame } from "./room/kept-frames.js";
export { locateSources } from "./room/locate.js";
export { howMixed } from "./how-mixed.js";
export { findImages, type PannedImage } from "./images.js";
export { soundsAt } from "./sounds.js";
