import { combine, createDrafts } from "@fasst/evidence";
import {
  hearTogether,
  isPresent,
  likeShares,
  placesOf,
  powerOfParts,
  type Shares,
  type SpectraJob,
} from "@fasst/evidence/cues";
import type { Tensor } from "@fasst/tensor";
import { times, toShares } from "@fasst/tensor/arrays";
import type { SourceDraft } from "./kind.js";
import { isUndescribed } from "./said.js";
import { learnFromTurns } from "./turns/turns.js";

const REST = "(rest)";
/** It must hold its own against the stems, which count 1 each. */
const WEIGHT = 4;

/**
 * The stems of a recipe claim all the sound between them. So a new source whose hints give it no
 * share is first told from the rest by those hints alone, and the stems keep what it leaves.
 */
export async function admitNewcomers(
  sources: readonly SourceDraft[],
  found: Required<Shares>,
  job: SpectraJob,
): Promise<void> {
  const isNew = (source: SourceDraft): boolean =>
    source.hints.stem === undefined &&
    source.evidence.length === 0 &&
    !isUndescribed(source.hints) &&
    isPresent(source);
  for (const heard of placesOf(sources.filter(isNew))) {
    const { spectrogram, sources: all } = heard;
    const newcomers = all.filter(isNew);
    if (newcomers.length === all.length) continue;
    const [rest] = createDrafts(spectrogram, [{ name: REST, hints: { name: REST }, solos: [] }]);
    const trial: SourceDraft[] = [
      ...newcomers.map((source) => ({ ...source, evidence: [], place: undefined })),
      rest,
    ];
    await learnFromTurns(hearTogether(heard, trial), false, job);
    const measured = await combine(
      { covariance: spectrogram, sources: trial },
      { ...job, isDetailed: true },
    );
    const shares: Tensor[] = [];
    for (const { parts } of measured.sources)
      shares.push(likeShares(await powerOfParts(parts, job), found));
    toShares(shares.map(({ data }) => data));

    newcomers.forEach(({ evidence }, at) => evidence.push({ share: shares[at], weight: WEIGHT }));
    for (const { name, evidence } of all) {
      const claim = evidence.find(({ share }) => share === found.of.get(name));
      if (claim) claim.share = times(claim.share, shares[newcomers.length]);
    }
  }
}
