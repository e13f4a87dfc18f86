// Gives back some of what a filter has removed.
import type { Audio } from "@fasst/tensor";
import { above, addScaled, applyGain, dot, type Samples, sumOf } from "@fasst/tensor/arrays";
import type { StemPlan } from "./recipe.js";
import type { Stem } from "./stems.js";

/** A source rests where its stem has less than this share of its track, in steps of so many seconds. */
const REST = { share: 1e-3, seconds: 0.05 };

/** Moves as much of each noise back, evenly into the other stems, as is left `decibels` below it. */
export function leaveSome(stems: Stem[], plans: StemPlan[], decibels: number): void {
  const gain = 10 ** (-decibels / 20);
  const others = stems.filter((_, at) => !plans[at].isNoise && plans[at].components.length > 0);
  for (const { audio } of stems.filter((_, at) => plans[at].isNoise && others.length > 0)) {
    audio.channels.forEach((noise, channel) => {
      for (const other of others)
        addScaled(other.audio.channels[channel], gain / others.length, noise);
      addScaled(noise, -gain, noise);
    });
  }
}

/**
 * Gives `stem` back some of what it lacks of its `track`: if that is more than the `othersShare` of the
 * energy, and as much as is left `decibels` below it.
 */
export function restrain(
  stem: Audio,
  track: Audio,
  othersShare = Infinity,
  decibels = Infinity,
): void {
  if (othersShare === Infinity && decibels === Infinity) return;
  const hop = Math.ceil(REST.seconds * track.sampleRate);
  const amount = 1 - 10 ** (-decibels / 20);
  const back = allowedRemoval(stem, track, othersShare, hop).map((allowed) => 1 - amount * allowed);
  if (!back.some(Boolean)) return;
  stem.channels.forEach((samples, channel) => {
    const removed = new Float64Array(track.channels[channel]);
    addScaled(removed, -1, samples);
    addScaled(samples, 1, applyGain(removed, back, hop));
  });
}

/**
 * How much of what is removed may go, every `hop` samples. A filter that takes too much has taken some
 * of the stem, which it cannot have done in the rests. So those are judged by themselves.
 */
function allowedRemoval(stem: Audio, track: Audio, share: number, hop: number): Float64Array {
  if (share === Infinity) return Float64Array.of(1);
  const [kept, whole, removed] = energiesOf(stem, track, hop);
  const resting = kept.map((energy, step) => 1 - above(energy / whole[step], REST.share, 2));
  const [inRests, inAll] = [dot(resting, removed), sumOf(removed)].map((energy) =>
    energy > 0 ? Math.min(1, (share * sumOf(whole)) / energy) : 1,
  );
  return resting.map((rests) => inAll + rests * (inRests - inAll));
}

/** The energies of a stem, of its track and of their difference, around every `hop`th sample. */
function energiesOf(stem: Audio, track: Audio, hop: number): Float64Array[] {
  const { length } = track.channels[0];
  const sums = [0, 1, 2].map(() => new Float64Array(Math.ceil(length / hop) + 1));
  const half = Math.floor(hop / 2);
  stem.channels.forEach((samples, channel) => {
    for (let step = 0, from = -half; from < length; step++, from += hop) {
      const [first, end] = [Math.max(0, from), Math.min(length, from + hop)];
      addEnergies(sums, step, samples, track.channels[channel], first, end);
    }
  });
  return sums;
}

function addEnergies(
  sums: Float64Array[],
  step: number,
  stem: Samples,
  track: Samples,
  first: number,
  end: number,
): void {
  let kept = 0,
    whole = 0,
    removed = 0;
  for (let at = first; at < end; at++) {
    const own = stem[at],
      all = track[at];
    kept += own * own;
    whole += all * all;
    removed += (all - own) * (all - own);
  }
  sums[0][step] += kept;
  sums[1][step] += whole;
  sums[2][step] += removed;
}
