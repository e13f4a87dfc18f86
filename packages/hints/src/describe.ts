import { combine, type Evidence, type Share } from "@fasst/evidence";
import type { Shares } from "@fasst/evidence/cues";
import { howMixed, keepFrames, locateSources } from "@fasst/spatial/cues";
import { type Audio, createRandom } from "@fasst/tensor";
import type { HintsMemory } from "./compilation.js";
import { type DraftOptions, draftSources } from "./draft.js";
import type { SourceHints } from "./hints.js";
import type { HintContext } from "./kind.js";
import { admitNewcomers } from "./newcomers.js";

const PROGRESS = { drafted: 0.5, combined: 0.85 };

export type Telling = Pick<HintContext, "note" | "warn">;

export interface Followed {
  evidence: Evidence;
  memory: HintsMemory;
}

/** Measures the sources by their hints alone. */
export async function describe(
  audio: Audio,
  hints: readonly SourceHints[],
  options: DraftOptions,
  telling: Telling,
  mayLocate = true,
): Promise<Followed & { shares?: Required<Shares> }> {
  const { context, memory, kept, resumed, shares, labels } = await draftSources(
    audio,
    hints,
    options,
    telling,
  );
  const { sources, spectrogram, seed } = context;
  const { constraints, threads, precision, signal, onProgress } = options;
  const job = { constraints, threads, precision, signal };
  if (shares) await admitNewcomers(sources, shares, { ...job, random: createRandom(seed) });
  onProgress?.(PROGRESS.drafted);

  const isLocated = mayLocate && needsPlaces(context);
  const evidence = await combine(
    { covariance: spectrogram, sources: [...sources], labels },
    {
      ...{ ...job, random: createRandom(seed), isDetailed: isLocated },
      ...{ patterns: kept.patterns, resumed: resumed?.patterns },
    },
  );
  onProgress?.(PROGRESS.combined);
  if (!isLocated) return { evidence, memory, shares };

  const located = await locateSources(evidence, sources, {
    isPanned: spectrogram.channels === 2 && howMixed(audio, spectrogram) !== "room",
    ...{ kept: kept.frames, threads, precision, signal },
  });
  kept.frames = keepFrames(spectrogram, sources, kept.frames ?? []);
  return { evidence: located, memory };
}

/** Whether places that nobody gave are worth finding, frequency by frequency. */
export function needsPlaces({ sources, spectrogram: { channels } }: HintContext): boolean {
  if (channels === 1 || sources.length === 1 || sources.some(({ place }) => place)) return false;
  const shares = sources.flatMap(({ evidence }) => evidence);
  const isFirm = ({ weight, isSpatial }: Share): boolean =>
    !isSpatial && typeof weight === "number" && weight > 1;
  return channels > 2 || shares.some(isFirm) || !shares.some(({ isSpatial }) => isSpatial);
}
