export type { LiveOptions, Microphones } from "./options.js";
export { createLiveSeparator } from "./separator.js";
export type { LiveSeparator, LiveStem } from "./stream.js";
