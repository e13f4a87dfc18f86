import type { Weighted } from "@fasst/kernels/operations";
import { addScaled, range, toShares } from "@fasst/tensor/arrays";
import type { Activities } from "../align.js";
import { matricesOf } from "../seats.js";
import { countTalkers, type Seating, sitterAt, type Stay } from "./stays.js";

/** For each talker, a probability in each frame. */
export interface Speaking {
  /** That the talker speaks. */
  readonly speaks: Activities;
  /** That the talker speaks and nobody else does. */
  readonly alone: Activities;
  /** For each seat, the probability that somebody speaks from it. */
  readonly seated: Activities;
  /** For each seat, the probability that no other is heard. */
  readonly seatedAlone: Activities;
}

// Bins are not independent, so their joint likelihood counts only to this power.
const TEMPER = 0.3;
const SWITCH = 1e-3;
// Two talkers are seldom equally loud, and to miss one costs more than to suspect one.
const OVERLAP_GAIN = 1.03;
const LEAST_DENSITY = 0.01;

/**
 * Who speaks in each frame, by a hidden Markov model whose states are no seat, each seat, each
 * pair and all. A bin comes from one of the state's seats, or, unless `salient`, from the noise. `timeOf` says
 * when in the recording a frame is.
 */
export function whoSpeaks(
  salient: Weighted,
  { seats, noise, stays }: Seating,
  timeOf: (frame: number) => number,
): Speaking {
  const all = range(seats.length);
  const states = [
    [],
    ...all.flatMap((one) => [[one], ...range(one).map((other) => [other, one])]),
    ...(all.length > 2 ? [all] : []),
  ];
  const gains = states.map((state) => {
    const gain = (state.length > 1 ? OVERLAP_GAIN : 1) / state.length;
    return [...all.map((seat) => (state.includes(seat) ? gain : 0)), Number(state.length === 0)];
  });
  const covariances = [...seats, noise].map(matricesOf);
  const likelihoods = salient.likelihoods({ covariances, gains, least: LEAST_DENSITY });
  const posteriors = followStates(likelihoods.map((own) => own.map((value) => value ** TEMPER)));
  const [{ length: frames }, talkers] = [posteriors[0], range(countTalkers(stays))];
  const blank = (): Float64Array => new Float64Array(frames);
  const addStates = (sum: Float64Array, first: number, counts: Counts): Float64Array => {
    states.forEach((state, at) => {
      if (counts(state)) addScaled(sum, 1, posteriors[at].subarray(first));
    });
    return sum;
  };
  const [speaks, alone] = [talkers.map(blank), talkers.map(blank)];
  for (const { first, end, sitters } of seatingsOf(stays, all, range(frames).map(timeOf))) {
    for (const talker of talkers) {
      const isOwn = (seat: number): boolean => sitters[seat] === talker;
      addStates(speaks[talker].subarray(first, end), first, (state) => state.some(isOwn));
      // Someone between two of their seats is heard from both.
      const isAlone: Counts = (state) => state.length > 0 && state.every(isOwn);
      addStates(alone[talker].subarray(first, end), first, isAlone);
    }
  }
  return {
    speaks,
    alone,
    seated: all.map((seat) => addStates(blank(), 0, (state) => state.includes(seat))),
    seatedAlone: all.map((seat) =>
      addStates(blank(), 0, (state) => state.length === 1 && state[0] === seat),
    ),
  };
}

/** Whether a state, which is a list of seats, is one of those wanted. */
type Counts = (state: readonly number[]) => boolean;

/** The runs of frames in which no seat changes hands, and who has each seat then. */
function seatingsOf(
  stays: readonly Stay[],
  seats: readonly number[],
  times: readonly number[],
): { first: number; end: number; sitters: (number | undefined)[] }[] {
  const changes = stays.map(({ from }) => times.findIndex((time) => time >= from));
  const firsts = [...new Set([0, ...changes])].filter((at) => at >= 0).sort((a, b) => a - b);
  return firsts.map((first, at) => ({
    first,
    end: firsts.at(at + 1) ?? times.length,
    sitters: seats.map((seat) => sitterAt(stays, seat, times[first])),
  }));
}

/** The forward-backward algorithm, for states that change to any other at the same small rate. */
function followStates(likelihoods: Activities): Activities {
  const posteriors = likelihoods.map((own) => own.slice());
  weighByPredictions(posteriors, likelihoods, 1);
  weighByPredictions(posteriors, likelihoods, -1);
  return toShares(posteriors);
}

/** Multiplies each frame by what those before it predict, or with a `step` of −1 those after it. */
function weighByPredictions(out: Activities, likelihoods: Activities, step: number): void {
  const [{ length: frames }, { length: states }] = [likelihoods[0], likelihoods];
  const belief = new Float64Array(states).fill(1);
  for (let n = step > 0 ? 0 : frames - 1; n >= 0 && n < frames; n += step) {
    let total = 0;
    for (let state = 0; state < states; state++) {
      out[state][n] *= belief[state];
      total += belief[state] *= likelihoods[state][n];
    }
    for (let state = 0; state < states; state++) belief[state] = belief[state] / total + SWITCH;
  }
}
