import type { Cue, Evidence } from "@fasst/evidence";
import { numberedName } from "@fasst/evidence/cues";
import { range } from "@fasst/tensor/arrays";
import { digestOf } from "./digest.js";
import { type Direction, findDirections, isClear, withoutChance } from "./directions.js";
import { measurePanned } from "./panned-model.js";

/** How many sources a cue is to find. */
export interface CountOptions {
  /** Default: it counts them. */
  sources?: number;
}

const DIGEST_SECONDS = 40;

/** Finds the directions of panned sources, from left to right, and what comes from each. */
export const pans: Cue<CountOptions, Direction[], Direction[] | undefined> = {
  name: "pans",
  cost: 9,

  async survey(blocks, { sources }) {
    const digest = await digestOf(blocks, DIGEST_SECONDS);
    return digest && withoutChance(findDirections(digest, { sources }));
  },

  async listen(audio, options, { survey, memory, note, warn }) {
    // Without a survey, a direction that does not show yet is kept for a source that enters later.
    const directions =
      survey ?? findDirections(audio, { sources: options.sources, previous: memory });
    const evidence = await measurePanned(audio, directions, options);
    directions.forEach((direction, at) => {
      evidence.sources[at].angle = direction.angle;
      if (!isClear(direction)) note(`No clear direction was found for ${numberedName(at)}.`);
    });
    if (options.sources === undefined && !memory) note(`Sources counted: ${directions.length}.`);
    return { evidence: withSilentSources(evidence, options, warn), memory: directions };
  },
};

/** The evidence with as many sources as were asked for. Those that were not found are silent. */
export function withSilentSources(
  evidence: Evidence,
  { sources = 0 }: CountOptions,
  warn: (sentence: string) => void,
): Evidence {
  const found = evidence.sources.filter(({ isResidual }) => !isResidual).length;
  if (found >= sources) return evidence;
  warn(`Only ${found} of the ${sources} sources were found. The other stems are silent.`);
  const absent = range(sources)
    .slice(found)
    .map((at) => ({ name: numberedName(at), parts: [] }));
  return { ...evidence, sources: [...evidence.sources, ...absent] };
}
