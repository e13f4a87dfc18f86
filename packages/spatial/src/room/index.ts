export { type Census, type CensusOptions, takeCensus } from "./meeting/census.js";
export {
  createMeetingModel,
  type MeetingOptions,
  type MeetingStart,
} from "./meeting/meeting-model.js";
export type { Turn } from "./meeting/turns.js";
export type { RoomMemory } from "./memory.js";
export { createRoomModel, type RoomOptions, type RoomStart } from "./room-model.js";
export type { Seat } from "./seats.js";
