// Weighs the evidence on each source's share. It goes row by row, so that it needs no planes of its own.
import type { Tensor } from "@fasst/tensor";
import { addProducts, addScaled, multiplyInto, range, toShares } from "@fasst/tensor/arrays";
import type { Axis } from "./axis.js";
import type { Draft, Share } from "./evidence.js";

/** No claim is ever left with nothing, even where the beliefs of others add up to more than all. */
const LEAST_LEFT = 1e-6;

/** All the evidence on one source, in one row. */
export interface Belief {
  /** The sum of the weights. */
  readonly weight: Float64Array;
  /** The weighted mean of the shares, of which it may have only a part. */
  readonly most: Float64Array;
  /** The same of its own part. It is `most` itself, unless the levels divide one of the shares. */
  readonly own: Float64Array;
}

type Rows = (row: number) => Float64Array;

/** A share, and who has it. */
interface Claim {
  share: Rows;
  weight: Rows;
  holders: number[];
  /** The holders' own shares, if each has some. They then divide it, and else the levels do. */
  guides?: Rows[][];
}

/** Divides one row after another among the sources of a place. */
export class Division {
  /** Those of the last row, for each source that has evidence. */
  readonly beliefs: readonly (Belief | undefined)[];
  /** Those of the last row. They add up to 1. */
  readonly shares: readonly Float64Array[];
  readonly #claims: readonly Claim[];
  readonly #parts: readonly Float64Array[];
  readonly #left: Float64Array;
  readonly #scales: Float64Array;

  /** `trust` is what the levels count against the evidence. */
  constructor(
    sources: readonly Draft[],
    axis: Axis,
    readonly trust: number,
  ) {
    const row = (): Float64Array => new Float64Array(sources[0].activity.length);
    this.#claims = claimsOf(sources, axis);
    this.beliefs = sources.map(({ evidence }, source) => {
      if (evidence.length === 0) return undefined;
      const isWhole = this.#claims.every(
        ({ holders, guides }) => guides ?? (holders.length === 1 || !holders.includes(source)),
      );
      const most = row();
      return { weight: row(), most, own: isWhole ? most : row() };
    });
    this.shares = sources.map(row);
    this.#parts = sources.map(row);
    [this.#left, this.#scales] = [row(), row()];
  }

  /**
   * Each source first takes what it is believed to have, as far as the belief outweighs `trust`, and
   * what is left is divided by the `levels`. A level of 0 gets nothing.
   */
  divide(row: number, levels: readonly Float64Array[]): void {
    const { beliefs, shares, trust } = this;
    const [parts, left] = [this.#parts, this.#left];
    this.#believe(row, levels);
    left.fill(1);
    beliefs.forEach((belief, source) => {
      parts[source].set(levels[source]);
      shares[source].fill(0);
      if (belief) take(shares[source], parts[source], left, belief, trust);
    });
    toShares(parts, 0, this.#scales);
    shares.forEach((share, source) => addLeft(share, parts[source], left));
    toShares(shares, 0, this.#scales);
  }

  #believe(row: number, levels: readonly Float64Array[]): void {
    const stated = this.beliefs.filter((belief) => belief !== undefined);
    for (const { weight, most, own } of stated) for (const sum of [weight, most, own]) sum.fill(0);
    for (const claim of this.#claims) {
      const [share, weight] = [claim.share(row), claim.weight(row)];
      const parts = claim.holders.length > 1 ? this.#split(claim, row, levels) : [share];
      claim.holders.forEach((source, at) => {
        const belief = this.beliefs[source] as Belief;
        addScaled(belief.weight, 1, weight);
        addProducts(belief.most, weight, claim.guides ? parts[at] : share);
        if (belief.own !== belief.most) addProducts(belief.own, weight, parts[at]);
      });
    }
    for (const { weight, most, own } of stated) {
      toMeans(most, weight);
      if (own !== most) toMeans(own, weight);
    }
  }

  /** Each holder's part of a share that several have. */
  #split(
    { share, holders, guides }: Claim,
    row: number,
    levels: readonly Float64Array[],
  ): Float64Array[] {
    const parts = this.#parts.slice(0, holders.length);
    parts.forEach((part, at) => {
      part.fill(0);
      for (const guide of guides?.[at].map((rows) => rows(row)) ?? [levels[holders[at]]])
        addScaled(part, 1, guide);
    });
    for (const part of toShares(parts, 0, this.#scales)) multiplyInto(part, part, share(row));
    return parts;
  }
}

function claimsOf(sources: readonly Draft[], axis: Axis): Claim[] {
  const constant = (value: number): Rows => {
    const values = new Float64Array(sources[0].activity.length).fill(value);
    return () => values;
  };
  const rowsOf = (plane: Tensor | number): Rows =>
    typeof plane === "number" ? constant(plane) : axis.rowsOf(plane);
  const claims = new Map<Share, Claim>();
  for (const one of new Set(sources.flatMap(({ evidence }) => evidence))) {
    const holders = range(sources.length).filter((at) => sources[at].evidence.includes(one));
    claims.set(one, { share: rowsOf(one.share), weight: rowsOf(one.weight), holders });
  }
  const guidesOf = (source: number): Rows[] =>
    [...claims].flatMap(([{ weight }, { share, holders }]) =>
      typeof weight === "number" && holders.length === 1 && holders[0] === source ? [share] : [],
    );
  return [...claims.values()].map((claim) => {
    const guides = claim.holders.map(guidesOf);
    const isGuided = guides.length > 1 && guides.every(({ length }) => length > 0);
    return isGuided ? { ...claim, guides } : claim;
  });
}

/** Takes a source's `share` out of what is `left`, and lowers its `level` to the doubt that remains. */
function take(
  share: Float64Array,
  level: Float64Array,
  left: Float64Array,
  { weight, own }: Belief,
  trust: number,
): void {
  for (let at = 0; at < level.length; at++) {
    if (level[at] === 0) continue;
    const doubt = trust / (trust + weight[at]);
    left[at] -= share[at] = (1 - doubt) * own[at];
    level[at] *= doubt;
  }
}

function addLeft(share: Float64Array, part: Float64Array, left: Float64Array): void {
  for (let at = 0; at < share.length; at++)
    share[at] += part[at] * (left[at] > LEAST_LEFT ? left[at] : LEAST_LEFT);
}

function toMeans(sums: Float64Array, weights: Float64Array): void {
  for (let at = 0; at < sums.length; at++) if (weights[at] > 0) sums[at] /= weights[at];
}

/** The largest weight that any evidence on these sources has in all bins alike. */
export function firmestWeight(sources: readonly Draft[]): number {
  const weights = sources.flatMap(({ evidence }) => evidence.map(({ weight }) => weight));
  return Math.max(0, ...weights.filter((weight) => typeof weight === "number"));
}
