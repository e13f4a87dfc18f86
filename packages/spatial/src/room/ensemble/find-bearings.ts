import { withDirections } from "@fasst/kernels/operations";
import { breathe } from "@fasst/tensor";
import { addScaled, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { powerOf } from "@fasst/transforms/planes";
import { binHertz, quotients } from "../levels.js";
import { matricesOf } from "../seats.js";
import { type Bearing, Compass, createBearingReader } from "./bearing.js";

const BANDS_HERTZ = [
  [125, 1500],
  [750, 3500],
  [2000, 7000],
];
const BLOCK_FRAMES = 4;
const CANDIDATES = 20;
// Bearings that differ by less than this are the same.
const SAME = { seconds: 40e-6, gain: 0.2 };
const REFINING_PASSES = 3;
const FAINT = 1e-5;
const DIFFUSE_WEIGHT = 0.5;

/**
 * The bearings of `count` sources in a spectrogram with short frames, the clearest first. Short
 * stretches of three bands vote for candidates, and those that explain the most bins are chosen.
 */
export async function findBearings(
  spectrogram: Spectrogram,
  count: number,
  signal?: AbortSignal,
): Promise<Bearing[]> {
  const { bins, frames } = spectrogram;
  const power = powerOf(spectrogram);
  const trust = trustOf(power, frames);
  const weights = quotients(trust, power, 0);
  const read = createBearingReader(spectrogram);
  const binOf = (hertz: number): number =>
    Math.min(bins, Math.round(hertz / binHertz(spectrogram)));
  trust.fill(0, 0, binOf(BANDS_HERTZ[0][0]) * frames);

  const votes: Bearing[] = [];
  for (let first = 0; first < frames; first += BLOCK_FRAMES) {
    await breathe(signal);
    for (const [low, high] of BANDS_HERTZ) {
      const last = Math.min(frames, first + BLOCK_FRAMES);
      votes.push(read({ weights, bins: [binOf(low), binOf(high)], frames: [first, last] }));
    }
  }
  const candidates = mostVoted(votes.filter(({ gains }) => sumOf(gains) > 0));
  const compass = new Compass(spectrogram);
  const densitiesOf = (bearings: readonly (Bearing | undefined)[]): Float32Array[] =>
    withDirections(spectrogram, (directions) =>
      directions.shares(bearings.map((bearing) => matricesOf(compass.seatOf(bearing)))),
    );
  const densities = densitiesOf([...candidates, undefined]);

  const chosen = await chooseGreedily(densities, trust, count, signal);

  // A vote blends the sources of its stretch. The bins that a bearing wins clearly are its own.
  let bearings = chosen.map((own) => candidates[own]);
  for (let pass = 0; pass < REFINING_PASSES; pass++) {
    await breathe(signal);
    bearings = densitiesOf(bearings).map((shares) => read({ weights: won(weights, shares) }));
  }
  return bearings;
}

/** How much each bin says of a bearing. Where the level rises, the direct sound has come and its echoes have not. */
function trustOf(power: Float64Array, frames: number): Float64Array {
  const faint = (FAINT * sumOf(power)) / power.length;
  const trust = new Float64Array(power.length);
  for (let at = 0; at < power.length; at++) {
    const rise = power[at] / (power[at] + power[at % frames ? at - 1 : at]);
    trust[at] = rise * rise * (power[at] / (power[at] + faint)) || 0;
  }
  return trust;
}

/** One after another, the `count` densities that add most to the likelihood. The last is the diffuse sound's. */
async function chooseGreedily(
  densities: readonly Float32Array[],
  trust: Float64Array,
  count: number,
  signal?: AbortSignal,
): Promise<number[]> {
  const explained = new Float64Array(trust.length).fill(1e-30);
  addScaled(explained, DIFFUSE_WEIGHT, densities[densities.length - 1]);
  // A gain only falls as more is explained, so an old one that is not the greatest need not be renewed.
  const gains = densities.slice(1).map(() => Infinity);
  const [chosen, renewed] = [new Array<number>(), new Set<number>()];
  while (chosen.length < Math.min(count, gains.length)) {
    await breathe(signal);
    const best = gains.indexOf(Math.max(...gains));
    if (renewed.has(best)) {
      chosen.push(best);
      gains[best] = -1;
      addScaled(explained, 1, densities[best]);
      renewed.clear();
    } else {
      gains[best] = gainOf(densities[best], explained, trust);
      renewed.add(best);
    }
  }
  return chosen;
}

/** The weights of the bins, times the sixth power of a bearing's share of each. */
function won(weights: Float64Array, shares: Float32Array): Float64Array {
  const own = new Float64Array(weights.length);
  for (let at = 0; at < own.length; at++) {
    const cube = shares[at] * shares[at] * shares[at];
    own[at] = weights[at] * cube * cube;
  }
  return own;
}

function mostVoted(votes: readonly Bearing[]): Bearing[] {
  const isNear = (one: Bearing, other: Bearing): boolean =>
    one.delays.every(
      (delay, at) =>
        Math.abs(delay - other.delays[at]) < SAME.seconds &&
        Math.abs(one.gains[at] - other.gains[at]) < SAME.gain,
    );
  const ranked = votes
    .map((bearing) => ({
      bearing,
      support: votes.filter((other) => isNear(bearing, other)).length,
    }))
    .sort((one, other) => other.support - one.support);
  const kept: Bearing[] = [];
  for (const { bearing } of ranked) {
    if (kept.length < CANDIDATES && !kept.some((other) => isNear(bearing, other)))
      kept.push(bearing);
  }
  return kept;
}

/** How much the weighted log-likelihood rises if `density` joins the mixture `explained`. */
function gainOf(density: Float32Array, explained: Float64Array, trust: Float64Array): number {
  let gain = 0;
  for (let at = 0; at < density.length; at++)
    gain += trust[at] * Math.log(1 + density[at] / explained[at]);
  return gain;
}
