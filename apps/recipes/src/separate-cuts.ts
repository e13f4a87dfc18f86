import { type Audio, breathe } from "@fasst/tensor";
import { isSilent } from "@fasst/tensor/arrays";
import { createLane, type Lane, type LaneOptions, LANES } from "./lane.js";
import type { Fit, Recipe, RecipeOptions } from "./recipe.js";
import { levelOf, silenceLike } from "./samples.js";
import { type Cut, cutIntoSegments, type CutOptions, longestCut } from "./segments.js";
import type { SeparatedBlock, SeparateOptions } from "./separate-stream.js";
import { checkChannels, type Surveyed } from "./survey.js";

/** In fewer segments than this, a second lane would cost more to start than it saves. */
const SEGMENTS_FOR_LANES = 2.5;

/** Where a cut lies in its recording, in samples. */
export interface Extent extends Pick<Cut, "start" | "tail"> {
  length: number;
}

/** A cut that has been dealt with. Digital silence gets no block. */
export interface Outcome<Result extends Fit> extends Extent {
  /** No samples, with the rate, channels and precision of the recording. */
  format: Audio;
  block?: SeparatedBlock<Result>;
}

/**
 * Cuts a recording into segments and separates each, in order. If the recipe allows it, those of a long
 * recording go to the lanes in turn. Lanes on other threads work while this one reads and writes.
 */
export async function* separateCuts<Options extends RecipeOptions, Result extends Fit>(
  { open, length: total = 0, preparation, survey }: Surveyed,
  recipe: Recipe<Options, Result>,
  options: Options & SeparateOptions & LaneOptions<Result>,
  onProgress: (extent: Extent, fraction: number) => void,
): AsyncGenerator<Outcome<Result>> {
  const isWhole = recipe.segmentSeconds === Infinity;
  const seconds = isWhole ? Infinity : (options.segmentSeconds ?? recipe.segmentSeconds);
  const cutting: CutOptions = {
    mostSamples: options.segmentSeconds === undefined ? recipe.segmentSamples : undefined,
    overlapSeconds: recipe.overlapSeconds,
    pauses: preparation?.pauses,
  };
  const findings = { preparation, survey };
  const lanes: Lane<Result>[] = [];
  const pending: Promise<Outcome<Result>>[] = [];
  let [turns, ahead] = [0, 0];
  try {
    for await (const cut of cutIntoSegments(open(), seconds, cutting)) {
      await breathe(options.signal);
      const { audio, start, tail } = cut;
      checkChannels(recipe, audio);
      const extent = { start, tail, length: audio.channels[0].length };
      const outcome = { ...extent, format: silenceLike(audio, 0) };
      const isLong = total > SEGMENTS_FOR_LANES * longestCut(audio, seconds, cutting);
      const count = isLong && recipe.sideBySide?.(options) ? LANES : 1;
      while (lanes.length < count) {
        const elsewhere = count > 1 ? options.openLane?.(options, findings) : undefined;
        if (elsewhere) ahead++;
        lanes.push(elsewhere ?? createLane(recipe, options, findings));
      }

      // Levels only serve to compare segments, which a short recording is spared.
      const level = start === 0 && tail === 0 ? Number(!isSilent(audio)) : levelOf(audio);
      if (level > 0 || isWhole) {
        const lane = turns++ % count;
        const turn = { cut, level, isAlone: tail === 0 && lane === 0 };
        const block = lanes[lane].separate(turn, (fraction) => onProgress(extent, fraction));
        const done = block.then((own) => ({ ...outcome, block: own }));
        // A failure is thrown when its turn comes.
        done.catch(() => {});
        pending.push(done);
      } else pending.push(Promise.resolve(outcome));
      // With one more cut than there are lanes, a lane finds its next when it is done.
      yield* pending.splice(0, Math.max(0, pending.length - ahead));
    }
    yield* pending.splice(0);
  } finally {
    for (const lane of lanes) await lane.close?.();
  }
}
