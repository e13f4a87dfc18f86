import type { Heard } from "@fasst/evidence";
import { firmestWeight, placesOf } from "@fasst/evidence/cues";
import { howMixed } from "@fasst/spatial/cues";
import { createTensor, type Tensor } from "@fasst/tensor";
import { addProducts, addScaled, rowOf, times } from "@fasst/tensor/arrays";
import type { Region } from "../hints.js";
import type { HintKind } from "../kind.js";
import { checkRange } from "../ranges.js";
import { describeCells } from "../regions/features.js";
import { guessShare, type Lessons } from "../regions/guess.js";
import { type Marks, rasterise, withImplied } from "../regions/marks.js";
import { sampleCells } from "../regions/sample.js";

/** What a box counts in itself, and what is learnt from it counts elsewhere. */
const WEIGHT = { marked: 3, learnt: 0.1 };
/** The same, as multiples of the weight of a cue that the boxes correct. */
const CORRECTING = { marked: 10, learnt: 0.3 };
/** How far a box overrules the guess in it. One that teaches holds other sound too. */
const BOX_TRUST = { teaching: 0.7, correcting: 0.95 };

/**
 * In its boxes a source has about the share that is marked. Elsewhere it is expected where the sound
 * looks as it does in them.
 */
export const regions: HintKind<Region[], Map<string, Lessons>> = {
  field: "regions",
  corrects: true,
  check(boxes, report) {
    boxes.forEach(({ seconds, hertz }, at) => {
      checkRange(seconds, `[${at}].seconds`, report);
      if (hertz) checkRange(hertz, `[${at}].hertz`, report);
    });
  },
  apply(hinted, { spectrogram, audio, start, memory }) {
    // The pan of each cell is among the features.
    const isSpatial = spectrogram.channels === 2 && howMixed(audio, spectrogram) === "pans";
    const taught = new Map<string, Lessons>();
    for (const heard of placesOf(hinted.map(({ source }) => source))) {
      const { sources, bands } = heard;
      const cells = { features: describeCells(heard), frames: spectrogram.frames };
      const energy = energyOf(heard);
      const firmest = firmestWeight(sources);
      const weights = {
        trust: firmest > 1 ? BOX_TRUST.correcting : BOX_TRUST.teaching,
        marked: Math.max(WEIGHT.marked, CORRECTING.marked * firmest),
        learnt: Math.max(WEIGHT.learnt, CORRECTING.learnt * firmest),
      };
      const all = withImplied(
        sources.map(({ hints }) => rasterise(hints.regions ?? [], spectrogram, bands, start)),
      );
      sources.forEach((source, index) => {
        const { name } = source.hints;
        const marks = all[index];
        const earlier = memory?.get(name);
        const marked = times(marks.area, energy);
        const own = times(marked, marks.share).data;
        const foreign = marked.data;
        addScaled(foreign, -1, own);
        const lessons = {
          own: sampleCells(cells, own, earlier?.own),
          foreign: sampleCells(cells, foreign, earlier?.foreign),
          any: sampleCells(cells, energy.data, earlier?.any),
        };
        taught.set(name, lessons);
        const isTaught = source.hints.regions !== undefined || sources.length === 2;
        const guess = isTaught ? guessShare(lessons, cells, bands) : undefined;
        source.evidence.push({ ...weigh(marks, guess, weights), isSpatial });
      });
    }
    return taught;
  },
};

function energyOf({ magnitude, bands }: Heard): Tensor {
  const energy = createTensor([bands.count, magnitude.shape[1]]);
  bands.eachBin((band, bin) =>
    addProducts(rowOf(energy, band), rowOf(magnitude, bin), rowOf(magnitude, bin)),
  );
  return energy;
}

function weigh(
  { area, share: marked }: Marks,
  guess: Float64Array | undefined,
  weights: typeof WEIGHT & { trust: number },
): { share: Tensor; weight: Tensor } {
  const [share, weight] = [createTensor(area.shape), createTensor(area.shape)];
  for (let at = 0; at < share.data.length; at++) {
    const trust = weights.trust * area.data[at];
    share.data[at] = guess ? guess[at] + trust * (marked.data[at] - guess[at]) : marked.data[at];
    weight.data[at] = (guess ? weights.learnt : 0) + weights.marked * area.data[at];
  }
  return { share, weight };
}
