import type { Cue, SearchOptions } from "@fasst/evidence";
import { numberedName } from "@fasst/evidence/cues";
import type { Audio } from "@fasst/tensor";
import { digestOf } from "../digest.js";
import { type CountOptions, withSilentSources } from "../pans.js";
import { type Census, type CensusOptions, takeCensus } from "./meeting/census.js";
import { measureMeeting, type Meeting } from "./meeting/meeting-model.js";
import { countTalkers } from "./meeting/stays.js";
import { countInRoom, measureRoom } from "./room-model.js";

/** What one stretch in a room hands to the next. */
type Memory = Pick<Meeting, "memory"> & Partial<Pick<Meeting, "mixings">>;

/** Who is in a room: talkers who take turns, or so many sources that sound at the same time. */
interface Presence {
  census?: Census;
  count?: number;
}

type RoomCueOptions = CountOptions & Pick<CensusOptions, "compareVoices">;

const DIGEST_SECONDS = 30;

/** Counts the sources of a whole recording, and places them if they take turns. */
export async function surveyRoom(
  blocks: AsyncIterable<Audio> | Audio[],
  options: RoomCueOptions & SearchOptions,
): Promise<Presence> {
  const census = await takeCensus(blocks, options);
  const count = census ? countTalkers(census.stays) : options.sources;
  if (count !== undefined) return { census, count };
  const digest = await digestOf(blocks, DIGEST_SECONDS);
  return { count: digest && (await countInRoom(digest, options)) };
}

/** Finds how each source in a room reaches the microphones. */
export const placesInRoom: Cue<RoomCueOptions, Memory, Presence> = {
  name: "places in a room",
  cost: 3,

  survey: surveyRoom,

  async listen(audio, options, { start, survey = {}, memory: earlier, note, warn }) {
    const { census, count: sources = options.sources } = survey;
    if (!census) {
      const found = await measureRoom(audio, { ...options, sources, memory: earlier?.memory });
      const { evidence, memory, heard } = found;
      const seconds = evidence.covariance.transform.windowLength / audio.sampleRate;
      if (!earlier && evidence.sources.length > 1) {
        note(`Taken for ${heard} that sound at the same time.`);
        note(`Window chosen: ${Math.round(1000 * seconds)} ms.`);
      }
      if (options.sources === undefined && !earlier)
        note(`Sources counted: ${evidence.sources.length}.`);
      return { evidence, memory: { memory } };
    }

    const meeting = await measureMeeting(audio, census, {
      ...options,
      start,
      mixings: earlier?.mixings,
    });
    const { evidence, turns, mixings, memory } = meeting;
    note("Taken for a meeting, in which talkers take turns.");
    if (options.sources === undefined) note(`Sources counted: ${sources}.`);
    const labels = turns.map((turn) => ({
      name: numberedName(turn.talker),
      start: start + turn.start,
      end: start + turn.end,
    }));
    return {
      evidence: { ...withSilentSources(evidence, options, warn), labels },
      memory: { memory, mixings },
    };
  },
};
