// What the evidence makes of each source of a place before any spectra are fitted.
import type { Factor, PowerPrior } from "@fasst/schema";
import { createTensor, type Tensor } from "@fasst/tensor";
import { addScaled, multiplyInto, rowOf } from "@fasst/tensor/arrays";
import { Axis } from "./axis.js";
import type { Draft, Heard } from "./evidence.js";
import { gated } from "./factors.js";
import { Division } from "./shares.js";

/** A prior stronger than this only bends the patterns. */
export const MOST_PRIOR_WEIGHT = 2;
/** What an even division counts against evidence, before anything is fitted. */
const EVEN_TRUST = 0.01;

/** One source in the fit of its place. All but `given` is on bands. */
export interface Member {
  source: Draft;
  /** The spectra that its hints gave, with its zeros. */
  given: Factor[][];
  /** The magnitudes that it is believed to have before the fit. */
  target: Tensor;
  /** The evidence as a prior on each of its components. */
  prior?: PowerPrior & { weight: Tensor };
}

/** Divides the magnitudes of a place by its evidence alone. With `pulls`, the members get priors too. */
export function membersOf(
  { bands, pooled }: Heard,
  sources: readonly Draft[],
  pulls: boolean,
): Member[] {
  const { shape } = pooled;
  const axis = new Axis(bands, "bands");
  const division = new Division(sources, axis, EVEN_TRUST);
  const hasPriors = pulls && sources.length > 1 && division.beliefs.some(Boolean);
  const members = sources.map((source): Member => {
    const given = source.spectra.map((factors) => gated(factors, source));
    const target = createTensor(shape);
    if (!hasPriors) return { source, given, target };
    const power = given.length > 1 ? createTensor(shape) : target;
    return { source, given, target, prior: { power, weight: createTensor(shape) } };
  });

  const gains = sources.map(({ band }) => axis.bring({ shape: [band.length, 1], data: band }).data);
  const gates = sources.map(({ activity }) => activity.slice());
  const pull = pullOf(division, shape[1]);
  for (let band = 0; band < bands.count; band++) {
    gates.forEach((gate, at) => addScaled(gate.fill(0), gains[at][band], sources[at].activity));
    division.divide(band, gates);
    members.forEach(({ given, target, prior }, at) => {
      multiplyInto(rowOf(target, band), division.shares[at], rowOf(pooled, band));
      if (!prior) return;
      pull(rowOf(prior.weight, band), at, given.length > 1);
      if (prior.power !== target)
        addScaled(rowOf(prior.power, band), 1 / given.length, rowOf(target, band));
    });
  }
  return members;
}

/**
 * Writes how hard the components of a source are pulled towards their part of its share. Where it is not
 * known how a share is divided, among components or among sources, the pull holds only as far as that
 * share is small.
 */
function pullOf(
  { beliefs, shares }: Division,
  frames: number,
): (out: Float64Array, source: number, isSplit: boolean) => void {
  const stated = beliefs.filter((belief) => belief !== undefined);
  const unstated = shares.filter((_, source) => !beliefs[source]);
  const [none, others, meanWeight] = [0, 1, 2].map(() => new Float64Array(frames));
  return (out, source, isSplit) => {
    const belief = beliefs[source];
    if (belief) {
      const isWhole = !isSplit && belief.own === belief.most;
      return writePull(out, belief.weight, isWhole ? none : belief.most);
    }
    for (const sum of [others, meanWeight]) sum.fill(0);
    for (const { weight } of stated) addScaled(meanWeight, 1 / stated.length, weight);
    if (isSplit || unstated.length > 1) for (const share of unstated) addScaled(others, 1, share);
    writePull(out, meanWeight, others);
  };
}

function writePull(out: Float64Array, weight: Float64Array, undivided: Float64Array): void {
  for (let at = 0; at < out.length; at++) {
    const certainty = 1 - undivided[at];
    out[at] = certainty * certainty * Math.min(MOST_PRIOR_WEIGHT, weight[at]);
  }
}
