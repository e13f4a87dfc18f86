export {
  type JoinOptions,
  joinTracks,
  type PlacedTrack,
  type Take,
  type TrackSource,
} from "@fasst/takes";
export { type Microphones, microphonesOf } from "./microphones.js";
export { type CleanBlock, removeBleed, type RemoveBleedOptions } from "./remove-bleed.js";
