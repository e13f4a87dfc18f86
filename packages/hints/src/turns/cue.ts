import type { Cue } from "@fasst/evidence";
import { numberedName } from "@fasst/evidence/cues";
import { characterOf } from "@fasst/spatial/internal";
import { type Audio, FasstError } from "@fasst/tensor";
import { dot, range } from "@fasst/tensor/arrays";
import { surveyVoices, type Voices } from "@fasst/voices";
import type { HintsMemory } from "../compilation.js";
import { describe } from "../describe.js";
import type { SourceHints } from "../hints.js";
import { VOICES } from "./talkers.js";

/** How much of a recording is tested for music, and the least that can tell. */
const TESTED = { blocks: 12, leastSeconds: 5 };
/** Talk may have a jingle, or a song at its start. */
const MOST_MUSIC = 0.9;

/** Finds who speaks when on one microphone, and measures each talker as if those turns had been marked. */
export const turnsByVoice: Cue<{ sources?: number }, HintsMemory, Voices | undefined> = {
  name: "turns by voice",
  cost: 4,

  survey: (blocks, { sources, signal }) =>
    surveyVoices(unlessMusic(blocks), { talkers: sources, signal }),

  async listen(audio, options, { start, overlap, survey, memory: earlier, note, warn }) {
    const { sources: wanted, signal } = options;
    // Without a survey, the first stretch with speech in it must do.
    const voices =
      (earlier?.[VOICES] as Voices | undefined) ??
      survey ??
      (await surveyVoices(unlessMusic([audio]), { talkers: wanted ?? (earlier && 1), signal }));
    const count = wanted ?? voices?.talkers ?? 1;
    const talkers = range(count).map((at): SourceHints => ({
      name: numberedName(at),
      ...(voices || at === 0 ? { kind: "speech" } : { plays: [] }),
    }));
    if (!voices) warn("No speech was found, so all the sound is in the first stem.");
    else note("Taken for talkers on one microphone, who were told apart by their voices.");
    if (wanted === undefined && !earlier) note(`Sources counted: ${count}.`);

    const { seed, threads, precision, onProgress } = options;
    const memory = { ...earlier, [VOICES]: voices };
    const told = { start, overlap, memory, seed, threads, precision, signal, onProgress };
    return describe(audio, talkers, told, { note, warn });
  },
};

/** The same blocks, and at their end an error if they were music. */
async function* unlessMusic(blocks: AsyncIterable<Audio> | Iterable<Audio>): AsyncIterable<Audio> {
  let [music, all, tested] = [0, 0, 0];
  for await (const block of blocks) {
    const [samples] = block.channels;
    if (samples.length >= TESTED.leastSeconds * block.sampleRate && tested++ < TESTED.blocks) {
      const energy = dot(samples, samples);
      all += energy;
      if (characterOf(block).isMusic) music += energy;
    }
    yield block;
  }
  if (music <= MOST_MUSIC * all) return;
  throw new FasstError(
    "On one microphone only talkers can be told apart by their number, and this sounds like " +
      'music. Use the recipe "music", or give hints: of the kind "speech" if it is talk after all.',
  );
}
