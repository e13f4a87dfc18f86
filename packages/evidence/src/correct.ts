// Corrects the stems of a recipe by what hints say of them.
import { separateSpectral } from "@fasst/separator";
import { type Audio, createTensor, type JobOptions, type Tensor } from "@fasst/tensor";
import { times, toShares, total } from "@fasst/tensor/arrays";
import { type Grid, stft } from "@fasst/transforms";
import { Bands, magnitudeOf } from "@fasst/transforms/planes";
import { Axis } from "./axis.js";
import { buildModel } from "./build-model.js";
import type { Evidence, SourceEvidence } from "./evidence.js";
import { handOver, type Shares } from "./hand-over.js";
import { powerOfParts } from "./powers.js";

// A source keeps a bin in which it loses less than the first of these parts of its share, as two fits
// never quite agree. It gives up all of one in which it loses the second.
const LOSS = { least: 0.4, full: 0.75 };
// Where no source gains, the sound goes to the others by their shares.
const TIE_BREAK = 1e-3;
const UNASKED = "(unasked)";

/** The share that each source has of the magnitude in each bin or band of an STFT, once it is filtered out. */
export async function measureShares(
  audio: Audio,
  evidence: Evidence,
  grid: Grid,
  on: Axis["on"],
  { threads, precision, signal }: JobOptions,
): Promise<Required<Shares>> {
  const model = buildModel(evidence);
  const stems = model.stems.filter(({ components }) => components.length > 0);
  const images = await separateSpectral(audio, model, {
    groups: stems.map(({ components }) => components),
    residual: "drop",
    ...{ threads, precision, signal },
  });
  const axis = new Axis(new Bands(grid), on);
  const levels = images.map((image) =>
    axis.bring(magnitudeOf(stft(image, grid.transform.windowLength))),
  );
  const whole = total(levels);
  toShares(levels.map(({ data }) => data));
  const { sampleRate, transform, channels, bins, frames } = grid;
  return {
    grid: { sampleRate, transform, channels, bins, frames },
    of: new Map(stems.map(({ name }, at) => [name, levels[at]])),
    whole,
  };
}

/**
 * Corrects what was `found`, whose shares were `before`, wherever what is `said` clearly disagrees.
 * The sources are then those that are said. One that was only found goes to the others. A track takes
 * the sound of another place only if it is among those `described` by more than their stem.
 */
export async function correct(
  found: Evidence,
  before: Required<Shares>,
  said: Evidence,
  described: ReadonlySet<string>,
  job: JobOptions,
): Promise<Evidence> {
  const after = new Map<string, Tensor>();
  for (const { name, parts } of said.sources)
    if (parts.length > 0) after.set(name, likeShares(await powerOfParts(parts, job), before));
  toShares([...after.values()].map(({ data }) => data));
  const isUnasked = (name: string): boolean =>
    !described.has(name) && found.sources.some((one) => one.name === name && one.isTrack);
  const partsFor = ({ name }: SourceEvidence): Shares => {
    const parts = [...lossesOf(name, before.of, after, said)];
    const stray = parts.filter(([taker]) => taker !== name && isUnasked(taker));
    const of = new Map(parts.filter((part) => !stray.includes(part)));
    if (stray.length > 0) of.set(UNASKED, total(stray.map(([, part]) => part)));
    const own = before.of.get(name);
    return { grid: before.grid, of, whole: own && times(own, before.whole) };
  };
  const unasked = { name: UNASKED, parts: [], isResidual: true };
  const moved = await handOver({ ...found, sources: [...found.sources, unasked] }, partsFor, job);
  const sources = said.sources.map(({ name, constraints, kind }) => ({
    ...{ name, kind, parts: [] },
    ...moved.sources.find((source) => source.name === name),
    // A limit on what a track may lose would undo what the user asks for.
    ...((described.has(name) || constraints) && { othersShare: undefined }),
    constraints,
  }));
  const residual = moved.sources.filter((one) => one.isResidual);
  return { ...moved, sources: [...sources, ...residual], logLikelihood: found.logLikelihood };
}

/** An F × N plane on the bins or the bands that some shares are on. */
export function likeShares(plane: Tensor, { grid, whole }: Required<Shares>): Tensor {
  return whole.shape[0] === grid.bins ? plane : new Bands(grid).pool(plane);
}

/** The part of each bin of a source that each of the sources gets, unless it gets nothing. */
function lossesOf(
  name: string,
  before: Shares["of"],
  after: Shares["of"],
  said: Evidence,
): Map<string, Tensor> {
  const parts = new Map<string, Tensor>();
  const own = before.get(name);
  if (!own) return parts;
  const { shape, data: had } = own;
  const none = new Float64Array(had.length);
  const takers = [...after.keys()].filter((other) => other !== name);
  const [shares, earlier] = [after, before].map((all) =>
    takers.map((taker) => all.get(taker)?.data ?? none),
  );
  const has = after.get(name)?.data ?? none;
  const kept = said.sources.some((one) => one.name === name) ? createTensor(shape, 1) : undefined;
  const taken: (Tensor | undefined)[] = [];
  const gains = new Float64Array(takers.length);
  for (let at = 0; at < had.length; at++) {
    const loss = kept ? 1 - has[at] / had[at] : 1;
    if (!(loss > LOSS.least)) continue;
    let sum = 0;
    for (let taker = 0; taker < gains.length; taker++) {
      const share = shares[taker][at];
      sum += gains[taker] = Math.max(0, share - earlier[taker][at]) + TIE_BREAK * share;
    }
    if (sum === 0 && kept) continue;
    const moved = Math.min(1, (loss - LOSS.least) / (LOSS.full - LOSS.least));
    if (kept) kept.data[at] = 1 - moved;
    for (let taker = 0; taker < gains.length; taker++) {
      const part = sum > 0 ? gains[taker] / sum : 1 / gains.length;
      if (part > 0) (taken[taker] ??= createTensor(shape)).data[at] = moved * part;
    }
  }
  if (kept) parts.set(name, kept);
  taken.forEach((part, taker) => part && parts.set(takers[taker], part));
  return parts;
}
