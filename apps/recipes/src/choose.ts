import { findDirections } from "@fasst/spatial";
import { howMixed, surveyRoom } from "@fasst/spatial/cues";
import { characterOf } from "@fasst/spatial/internal";
import { type Audio, breathe, type JobOptions } from "@fasst/tensor";
import { isSilent } from "@fasst/tensor/arrays";
import { measureLevels } from "./prepare/inspect.js";
import { planPreparation, prepare } from "./prepare/preparation.js";
import type { RecipeOptions } from "./recipe.js";
import { levelOf } from "./samples.js";
import { cutIntoSegments } from "./segments.js";

const EXCERPT_SECONDS = 20;
/** So many excerpts with music or talk are heard, or fewer if only places matter, among so many at most. */
const EXCERPTS = { heard: 4, placed: 3, most: 45 };
const MOST_SAMPLES = 4e6;
const LEAST_SPEECH = 0.2;
/** A direction that is weaker than this, next to the clearest, is no talker's. */
const LEAST_TALKER = 0.05;
/** An excerpt this far (25 dB) below the loudest holds only what goes on in the background. */
const FAINT = 0.06;

/** A recipe that suits a recording. */
export interface RecipeChoice {
  /** Its name, for `loadRecipe`. */
  name: "music" | "denoise" | "panned" | "room";
  /** Why, in a sentence. */
  reason: string;
}

/**
 * The name of the recipe that tells the sources of a recording apart by where they are: `panned` if
 * its channels differ in level alone or as those of a produced song do, else `room`. Some seconds with sound in them are enough. Silence
 * gets `panned`, which returns silence.
 */
export function chooseRecipe(audio: Audio): "panned" | "room" {
  if (audio.channels.length < 2) return "room";
  const mixing = isSilent(audio) ? "pans" : howMixed(audio);
  // Talkers straight ahead of two microphones show no delay either, but nobody adds effects to talk.
  return mixing === "pans" || (mixing === "effects" && characterOf(audio).isMusic)
    ? "panned"
    : "room";
}

/**
 * The recipe for a recording of any length, as the command chooses it: for a song, for one voice in
 * noise, or for several sources, whose number `sources` may give. It listens to 80 s with sound in
 * them, in the first quarter of an hour. For a recording in memory, pass `[audio]`.
 */
export async function chooseRecipeFor(
  blocks: AsyncIterable<Audio> | Iterable<Audio>,
  { sources, ...job }: Pick<RecipeOptions, "sources" | "signal" | "threads"> = {},
): Promise<RecipeChoice> {
  const excerpts = await listen(
    blocks,
    sources === undefined ? EXCERPTS.heard : EXCERPTS.placed,
    job,
  );
  const [loudest] = excerpts.toSorted((one, other) => other.level - one.level);
  const isMono = !loudest || loudest.audio.channels.length === 1;
  const byPlace = (): RecipeChoice => {
    if (isMono) {
      const reason = loudest?.isMusic
        ? "It is mono, so only talkers can be told apart. It sounds like music, though, for which " +
          "the recipe music or hints will do better."
        : "It is mono, so only their voices tell its talkers apart.";
      return { name: "room", reason };
    }
    return chooseRecipe(loudest.audio) === "panned"
      ? {
          name: "panned",
          reason:
            howMixed(loudest.audio) === "pans"
              ? "The channels differ in level alone."
              : "The channels differ as those of a studio mix do.",
        }
      : { name: "room", reason: "The channels differ as microphones in a room do." };
  };
  if (sources !== undefined) return byPlace();

  const talk = excerpts.filter(({ isTalk }) => isTalk).map(({ audio }) => audio);
  const songs = excerpts.filter(({ isMusic }) => isMusic);
  if (songs.length > 0 && songs.length >= talk.length)
    return { name: "music", reason: "It sounds like music." };
  if (talk.length === 0) return { name: "music", reason: "No talk is heard in it." };

  const { compareVoices, hasSeveralVoices } = await import("@fasst/voices");
  const placed = isMono ? undefined : byPlace();
  const places =
    placed?.name === "panned"
      ? Math.max(
          ...talk.map(
            (audio) =>
              findDirections(audio).filter(({ strength }) => strength > LEAST_TALKER).length,
          ),
        )
      : placed && (await surveyRoom(talk, { ...job, compareVoices })).count;
  if (placed && places !== undefined && places > 1)
    return { name: placed.name, reason: `Several people talk. ${placed.reason}` };
  if (isMono && (await hasSeveralVoices(talk, job)))
    return { name: "room", reason: "Several people talk into one microphone." };
  return { name: "denoise", reason: "One voice is heard, so all else is taken for noise." };
}

interface Excerpt {
  audio: Audio;
  level: number;
  isMusic: boolean;
  isTalk: boolean;
}

/** The first excerpts that hold more than a steady noise, without what carries no source. */
async function listen(
  blocks: AsyncIterable<Audio> | Iterable<Audio>,
  wanted: number,
  { signal }: JobOptions,
): Promise<Excerpt[]> {
  let excerpts: Excerpt[] = [];
  let count = 0;
  for await (const { audio: whole } of cutIntoSegments(blocks, EXCERPT_SECONDS, {
    mostSamples: MOST_SAMPLES,
  })) {
    await breathe(signal);
    const audio = prepare(whole, 0, planPreparation(await measureLevels([whole])));
    const { isMusic, speech } = characterOf(audio);
    const own = {
      audio: whole,
      level: levelOf(audio),
      isMusic,
      isTalk: !isMusic && speech > LEAST_SPEECH,
    };
    const loudest = Math.max(own.level, ...excerpts.map(({ level }) => level));
    const hasSource = [...excerpts, own].some((one) => one.isMusic || one.isTalk);
    excerpts = [...excerpts, own].filter(
      (one) =>
        one.level > FAINT * loudest &&
        (hasSource ? one.isMusic || one.isTalk : one.level === loudest),
    );
    if (excerpts.length === wanted || ++count === EXCERPTS.most) break;
  }
  if (excerpts.length === 0) return [];
  // A channel may be dead in one excerpt and not in the next, so all are prepared alike.
  const routing = planPreparation(await measureLevels(excerpts.map(({ audio }) => audio)));
  return excerpts.map((one) => ({
    ...one,
    audio: prepare(one.audio, 0, { ...routing, silences: [] }),
  }));
}
