import type { Cue } from "@fasst/evidence";
import { type CountOptions, placesInRoom } from "@fasst/spatial/cues";
import type { Audio } from "@fasst/tensor";
import { numbered, recipe } from "./from-cues.js";

/** Several microphones show where each source is. One shows only how it sounds. */
async function cueFor({ channels }: Audio): Promise<Cue<CountOptions>> {
  return channels.length > 1 ? placesInRoom : (await import("@fasst/hints/cues")).turnsByVoice;
}

const placesOrVoices: Cue<CountOptions> = {
  name: placesInRoom.name,
  cost: placesInRoom.cost,
  async survey(blocks, options) {
    const reading = blocks[Symbol.asyncIterator]();
    const first = await reading.next();
    await reading.return?.();
    if (first.done) return undefined;
    // The voices say which places are one talker's.
    const { compareVoices } = await import("@fasst/voices");
    const told = { ...options, compareVoices };
    return (await cueFor(first.value)).survey?.(blocks, told);
  },
  listen: async (audio, options, stretch) => (await cueFor(audio)).listen(audio, options, stretch),
};

/** Talkers or instruments in a room, or talkers on one microphone. */
export const room = recipe({
  name: "room",
  summary: "Talkers or instruments in a room, heard by two or more microphones, or talkers on one",
  minChannels: 1,
  segmentSeconds: 40,
  // Four channels at 48 kHz then stay under 1 GB.
  segmentSamples: 4e6,
  // Segments hand on what they have learnt, so they overlap only to fade.
  overlapSeconds: 1.5,
  stems: numbered,
  cues: [placesOrVoices],
});
