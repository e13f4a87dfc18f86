// What recipes listen for before all else. It is no part of the public API.
export { type EarlyMemory, listenFirst, tellOfRoom, type Wanted } from "./first.js";
export { type Taken, takeOut, whole } from "./take-out.js";
export { bleedOf, evidenceOfTracks, findRoomOfTracks, inEachTrack, type Track } from "./tracks.js";
