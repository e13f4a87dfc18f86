import type { Evidence, Part, Place, SourceEvidence } from "@fasst/evidence";
import { fixedPower, fixedPowers, handOver, type Shares } from "@fasst/evidence/cues";
import type { Prediction } from "@fasst/schema";
import { type Audio, createTensor, type JobOptions, type Tensor } from "@fasst/tensor";
import { identity } from "@fasst/tensor/arrays";
import type { Covariance, Grid } from "@fasst/transforms";
import type { FoundTrack } from "./known/find.js";
import { analyse, type FoundSound, type Unexplained } from "./unexplained.js";

/** A sound that is taken out of a recording. One that was not found has only its name. */
export interface Taken
  extends
    Pick<SourceEvidence, "name" | "kind" | "isResidual">,
    Partial<Pick<FoundTrack, "leftOverIn">> {
  prediction?: Prediction;
  /** What that predicts. */
  predicted?: Audio;
  /** What it still has of the source with this name. */
  unexplainedIn?: (source: string) => Unexplained | undefined;
}

/** A sound whose unexplained share is the same in every source. */
export function takenFromAll(name: string, found?: FoundSound & Pick<Taken, "leftOverIn">): Taken {
  if (!found) return { name };
  const { prediction, predicted, unexplained, leftOverIn } = found;
  return { name, prediction, predicted, leftOverIn, unexplainedIn: () => unexplained };
}

/** The evidence that all of a recording is one source. */
export function whole(audio: Audio, name: string): Evidence {
  const { spectrogram, power } = analyse(audio);
  const value = identity(spectrogram.channels);
  const place = { mixing: "instantaneous", adapt: "fixed", value } as const;
  const { fitting, sources } = fixedPowers(asPower(spectrogram, power), [{ place, power }]);
  return {
    covariance: spectrogram,
    fitting,
    sources: [{ ...sources[0], name }],
    logLikelihood: [],
  };
}

/** A covariance with the mean `power` of a spectrogram, which spares computing that to measure its level. */
export function asPower(
  { sampleRate, transform, bins, frames }: Grid,
  power: Float64Array,
): Covariance {
  return { sampleRate, transform, bins, frames, channels: 1, layout: "hermitian", planes: [power] };
}

/**
 * Adds a source for each sound to the fitted evidence of what they leave. It has the sound's
 * prediction, and takes its unexplained share from all others. One that was not found is silent.
 */
export async function takeOut(
  evidence: Evidence,
  sounds: readonly Taken[],
  job: JobOptions,
): Promise<Evidence> {
  const added = sounds.map(({ name, kind, isResidual }) => ({ name, kind, isResidual, parts: [] }));
  const all = { ...evidence, sources: [...evidence.sources, ...added] };
  if (sounds.every(({ prediction }) => !prediction)) return all;
  const moved = await handOver(
    all,
    ({ name, parts }) => (parts.length > 0 ? sharesOf(name, sounds) : undefined),
    job,
  );
  const { channels, bins, frames } = evidence.covariance;
  const carrier = (): Part => ({
    place: placeIn([0], channels),
    spectrum: fixedPower(createTensor([bins, frames])),
  });
  const sources = moved.sources.map((source): SourceEvidence => {
    const prediction = sounds.find(({ name }) => name === source.name)?.prediction;
    // A limit on what a track may lose would give the sounds back to it.
    if (!prediction) return { ...source, othersShare: undefined };
    const [first = carrier(), ...others] = source.parts;
    return { ...source, parts: [{ ...first, prediction }, ...others] };
  });
  return { ...moved, sources, logLikelihood: evidence.logLikelihood };
}

/** The place that reaches only some of so many channels, each by itself. */
export function placeIn(own: readonly number[], count: number): Place {
  const value = createTensor([count, own.length], (at) =>
    Number(own[at % own.length] === Math.floor(at / own.length)),
  );
  return { mixing: "instantaneous", adapt: "fixed", value };
}

/** Each sound takes its share of what those before it have left of a source. */
function sharesOf(source: string, sounds: readonly Taken[]): Shares | undefined {
  const found = sounds.flatMap(({ name, unexplainedIn }) => {
    const own = unexplainedIn?.(source);
    return own ? { name, ...own } : [];
  });
  if (found.length === 0) return undefined;
  const {
    grid,
    share: { shape },
  } = found[0];
  const kept = createTensor(shape, 1);
  const of = new Map<string, Tensor>([[source, kept]]);
  for (const { name, share } of found)
    of.set(name, { shape, data: takeShare(kept.data, share.data) });
  return { grid, of, whole: found.findLast(({ whole }) => whole)?.whole };
}

function takeShare(kept: Float64Array, shares: Float64Array): Float64Array {
  const own = new Float64Array(shares.length);
  for (let at = 0; at < own.length; at++) kept[at] -= own[at] = kept[at] * shares[at];
  return own;
}
