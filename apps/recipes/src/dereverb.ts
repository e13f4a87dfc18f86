import { recipe } from "./from-cues.js";

/** Takes the late reverberation of a room out of a recording. */
export const dereverb = recipe({
  name: "dereverb",
  summary: "Speech or music in a room that rings: the dry sound, and the reverberation",
  minChannels: 1,
  segmentSeconds: 25,
  dereverb: true,
  skips: true,
  stems: () => [{ name: "dry" }],
  cues: [
    {
      name: "dry",
      cost: 0,
      listen: async (audio) => ({
        evidence: (await import("@fasst/predictions/cues")).whole(audio, "dry"),
      }),
    },
  ],
});
