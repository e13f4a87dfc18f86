import { NOISE } from "@fasst/evidence/cues";
import { type Audio, breathe, FasstError } from "@fasst/tensor";
import { measureLevels } from "./prepare/inspect.js";
import { channelMapOf, planPreparation, type Preparation, prepare } from "./prepare/preparation.js";
import type { Recipe, RecipeOptions } from "./recipe.js";
import { silenceLike, viewOf } from "./samples.js";
import { type Cut, cutIntoSegments } from "./segments.js";

const BLOCK_SECONDS = 20;
/** A recording of up to so many samples, over all channels, is decoded only once. */
const MOST_HELD = 12e6;

type Blocks = AsyncIterable<Audio> | Iterable<Audio>;

/** What the passes before the first fit have found. */
export interface Surveyed {
  /** Reads the recording again. */
  open: () => Blocks;
  length?: number;
  preparation?: Preparation;
  survey?: unknown;
}

/** Looks at the whole recording: first for what carries no source, and then as the recipe asks. */
export async function surveyRecording<Options extends RecipeOptions>(
  source: () => Blocks,
  recipe: Recipe<Options>,
  options: Options,
  onCut: (cut: Cut) => void,
): Promise<Surveyed> {
  const found: Surveyed = { open: source };
  // In blocks that do not depend on those of the reader.
  async function* read(): AsyncGenerator<Cut> {
    const pauses = found.preparation?.pauses;
    for await (const cut of cutIntoSegments(found.open(), BLOCK_SECONDS, { pauses })) {
      await breathe(options.signal);
      const { audio, start, tail } = cut;
      checkChannels(recipe, audio);
      if (tail === 0) found.length = start + audio.channels[0].length;
      yield { ...cut, audio: viewOf(audio, 0, audio.channels[0].length - tail) };
      onCut(cut);
    }
  }

  if (recipe.prepares) {
    let held: Audio[] | undefined = [];
    const levels = await measureLevels(
      mapped(read(), ({ audio, start }) => {
        if ((start + audio.channels[0].length) * audio.channels.length > MOST_HELD)
          held = undefined;
        held?.push(audio);
        return audio;
      }),
    );
    const alone = levels.powers.map((_, channel) => [channel]);
    const tracks =
      recipe.prepares === "tracks" ? (recipe.stemChannels?.(options) ?? alone) : undefined;
    found.preparation = planPreparation(levels, {
      minChannels: recipe.minChannels,
      tracks: tracks && distinct(tracks, alone),
      seeksNoise: recipe.stemNames?.(options)?.includes(NOISE),
    });
    found.open = () => held ?? source();
  }

  const { preparation } = found;
  const prepared = ({ audio, start, isPause }: Cut): Audio => {
    const own = preparation ? prepare(audio, start, preparation) : audio;
    return isPause ? silenceLike(own, own.channels[0].length) : own;
  };
  found.survey = await recipe.survey?.(
    { [Symbol.asyncIterator]: () => mapped(read(), prepared) },
    { ...options, onProgress: undefined, channelMap: preparation && channelMapOf(preparation) },
  );
  return found;
}

/** Throws unless the recording has the channels that the recipe needs. */
export function checkChannels({ name, minChannels }: Recipe, { channels }: Audio): void {
  if (channels.length >= minChannels) return;
  throw new FasstError(
    `The recipe "${name}" needs at least ${minChannels} channels, but this recording has ` +
      `${channels.length}. If each microphone has a file, read them together, with --join or ` +
      '--recipe bleed. On mono, use "music", "room", "guided", "hints", "denoise" or "dereverb".',
  );
}

/** The tracks that share no channel with one before them, and lie within the recording. */
function distinct(
  tracks: readonly (readonly number[])[],
  channels: unknown[],
): (readonly number[])[] {
  return tracks.filter((track, at) =>
    track.every((channel) => channel in channels && !tracks.slice(0, at).flat().includes(channel)),
  );
}

async function* mapped(
  cuts: AsyncIterable<Cut>,
  change: (cut: Cut) => Audio,
): AsyncGenerator<Audio> {
  for await (const cut of cuts) yield change(cut);
}
