// Sources that nobody has given spectra get free patterns.
import { startPatterns } from "@fasst/dictionaries/internal";
import type { Spectrum } from "@fasst/estimator";
import type { Factor } from "@fasst/schema";
import type { Tensor } from "@fasst/tensor";
import { sumOf } from "@fasst/tensor/arrays";
import type { Bands } from "@fasst/transforms/planes";
import type { Draft } from "./evidence.js";
import { gated } from "./factors.js";
import { fit, fitTogether, type SpectraJob } from "./fit-together.js";
import type { Member } from "./members.js";

export const PATTERNS = 10;
export const ITERATIONS = { alone: 8, together: 15 };

/** One random start of sources that all have free patterns: each alone to its target, then together to `magnitude`, if it is given. */
export async function fitFree(
  members: Member[],
  magnitude: Tensor | undefined,
  bands: Bands,
  run: number,
  job: SpectraJob,
): Promise<Spectrum[][]> {
  const resumed = members.map(({ source }) => job.resumed?.get(source.name)?.[run]);
  const effort = resumed.every(Boolean) ? 0.5 : 1;
  const starts: Spectrum[][] = [];
  for (const [index, { source, target, prior }] of members.entries()) {
    const start = freePatterns(
      source,
      startPatterns(target, PATTERNS, job.random),
      bands,
      resumed[index],
    );
    const [[alone]] = await fit(target, [[start]], effort * ITERATIONS.alone, job);
    starts.push([{ ...alone, prior }]);
  }
  return magnitude
    ? fitTogether(members, magnitude, starts, Math.ceil(effort * ITERATIONS.together), job)
    : starts;
}

/** `fresh` with the zeros of its source, added to what an earlier fit had found. */
export function freePatterns(
  source: Draft,
  fresh: Factor,
  bands: Bands,
  resumed?: Factor,
): Spectrum {
  const band = bands.pool({ shape: [bands.bins, 1], data: source.band }).data;
  // A tenth of a fresh start lets the patterns return to where the last fit had driven them out.
  const revive = (key: "frequencyBlobs" | "timeWeights"): Factor["timeWeights"] => {
    const { shape, data } = fresh[key].value;
    const old = resumed?.[key].value.data;
    if (!old) return fresh[key];
    const gain = (0.1 * sumOf(old)) / (sumOf(data) || 1) || 1;
    return {
      adapt: "free",
      value: { shape, data: data.map((value, at) => old[at] + gain * value) },
    };
  };
  const factor = { frequencyBlobs: revive("frequencyBlobs"), timeWeights: revive("timeWeights") };
  return { factors: gated([factor], { band, activity: source.activity }, "zeros") };
}
