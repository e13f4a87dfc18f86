import { buildModel, type Cue, fitEvidence } from "@fasst/evidence";
import { numberedName, partsOf } from "@fasst/evidence/cues";
import { carryOver, createMultichannelNmf } from "@fasst/priors";
import type { MixtureModel } from "@fasst/schema";
import { computeCovariance, windowLengthFor } from "@fasst/transforms";
import { numbered, recipe } from "./from-cues.js";
import type { RecipeOptions } from "./recipe.js";

const WINDOW_MS = 64;
const PATTERNS = 4;
const ITERATIONS = 200;
const SOURCES = 3;

/** Fits free directions and patterns from a random start, or from those of the stretch before. */
const randomStart: Cue<RecipeOptions, MixtureModel> = {
  name: "random start",
  cost: 20,
  async listen(audio, options, { memory }) {
    const { sources = SOURCES, iterations = ITERATIONS, seed } = options;
    const windowLength = windowLengthFor(WINDOW_MS, audio.sampleRate);
    const covariance = await computeCovariance(audio, { type: "stft", windowLength }, options);
    const fresh = createMultichannelNmf(covariance, { sources, patterns: PATTERNS, seed });
    const start = partsOf(memory ? carryOver(memory, fresh) : fresh).map((part, at) => {
      // While a source rests, a free direction would wander off to another source and stay there.
      if (memory) part.place.adapt = "fixed";
      return { name: numberedName(at), parts: [part] };
    });
    const evidence = await fitEvidence({ covariance, sources: start }, { ...options, iterations });
    return { evidence, memory: buildModel(evidence) };
  },
};

/** Multichannel NMF from a random start: the example of the FASST user guide. */
export const nmf = recipe({
  name: "nmf",
  summary: "The FASST user guide's example: a few panned instruments, from a random start",
  minChannels: 1,
  minSeconds: 0,
  segmentSeconds: 60,
  stems: ({ sources = SOURCES }) => numbered({ sources }),
  cues: [randomStart],
});
