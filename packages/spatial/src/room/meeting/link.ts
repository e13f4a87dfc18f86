// Which places are one talker's. Formulas: docs/methods-places.md#a-meeting
import { dot, range, sumOf } from "@fasst/tensor/arrays";
import { coreOf, type Group, type Grouping, least } from "./groups.js";
import type { Moment } from "./moments.js";
import { type CompareVoices, OTHER_VOICE, type Visit, visitsOf, voiceOdds } from "./visits.js";

/** What helps to tell who is who. */
export interface LinkOptions {
  /** How many talkers there are. No more are found, but fewer may be. */
  sources?: number;
  /** Tells voices apart, as that of `@fasst/voices` does. Without it, each place is a talker. @internal */
  compareVoices?: CompareVoices;
}

/** What each sign adds to the log-odds that two talkers are one. */
const ODDS = { start: 1.8, samePlace: 2, move: -0.9, jump: -3.5, expectedJump: 0.3 };
/**
 * Places may be two poses in one chair if the gap between their delays is small beside the widest. That takes a
 * share off the cost of moves and jumps. Signatures cannot tell, as the echoes change within centimetres.
 */
const NEAR = { close: 0.12, far: 0.3, relief: 0.75 };
/** More moves than these are no less likely. */
const MOST_MOVES = 4;
/** The log-odds that join two talkers if their number is told. Of too many that stay apart, the faintest go. */
const NEEDED = { tooMany: -4, enough: 3 };
/** From one place to the next, a signature keeps the first of these shares in a glide, and the second in a jump. */
const KEPT = { glide: 0.9, jump: 0.2 };
/** In more than so many moments, a talker has time to take a few steps. */
const QUICK_MOMENTS = 3;

/** The speech passes from one visit to another within a few seconds. */
interface Handover {
  readonly from: Visit;
  readonly to: Visit;
  /** How surely nobody could have got there so fast, from 0 to 1. */
  readonly jump: number;
  /** The moment before it. */
  readonly moment: number;
}

/**
 * The visits of each talker. The likeliest two talkers become one for as long as that is likelier than not:
 * if their voices are alike, and they do not answer each other from afar.
 */
export function linkPlaces(
  grouping: Grouping,
  groups: readonly Group[],
  { sources, compareVoices }: LinkOptions,
): Visit[][] {
  const visits = visitsOf(grouping.moments, groups, compareVoices);
  let talkers = visits.map((visit) => [visit]);
  const oddsOf = compareVoices && createJudge(grouping, groups, visits, compareVoices);
  while (oddsOf && talkers.length > 1) {
    const pairs = talkers.flatMap((one, at) => talkers.slice(0, at).map((other) => [other, one]));
    const odds = pairs.map(([one, other]) => oddsOf(one, other));
    const told = sources !== undefined && talkers.length > sources ? NEEDED.tooMany : NEEDED.enough;
    if (Math.max(...odds) < (sources === undefined ? 0 : told)) break;
    const best = pairs[odds.indexOf(Math.max(...odds))];
    talkers = [...talkers.filter((talker) => !best.includes(talker)), best.flat()];
  }
  const loudness = (talker: Visit[]): number => grouping.loudness(momentsIn(talker));
  return talkers
    .sort((one, other) => loudness(other) - loudness(one))
    .slice(0, sources)
    .sort((one, other) => momentsIn(one)[0] - momentsIn(other)[0]);
}

/** Gives the log-odds that two talkers are one. */
function createJudge(
  grouping: Grouping,
  groups: readonly Group[],
  visits: readonly Visit[],
  compareVoices: CompareVoices,
): (one: readonly Visit[], other: readonly Visit[]) => number {
  const lists = visits.map(({ moments }) => moments);
  const voices = voiceOdds(grouping.moments, lists, compareVoices);
  const centres = groups.map((group) => grouping.centreOf(group));
  const gaps = gapsBetween(groups.map((group) => grouping.delaysOf(group)));
  const handovers = findHandovers(grouping.moments, groups, centres, visits);
  const voiceOf = (a: Visit, b: Visit): number => voices[visits.indexOf(a)][visits.indexOf(b)];
  return (one, other) => {
    const both = [...one, ...other];
    const places = new Set(both.map(({ place }) => place)).size;
    if (places === 1) return ODDS.samePlace;
    const gap = meanOver(one, other, (a, b) => gaps[a.place][b.place]);
    const nearness = Math.max(0, Math.min(1, (NEAR.far - gap) / (NEAR.far - NEAR.close)));
    const distance = 1 - NEAR.relief * nearness;
    const { seen, expected } = countJumps(one, other, handovers);
    // Most people stay where they are, but one who has several places may well have another. Some
    // of their moments are then also given to the wrong place, and look like jumps.
    const moves = (ODDS.move * Math.min(MOST_MOVES, countMoves(one, other))) / (places - 1);
    const jumps = (ODDS.jump * seen) / Math.sqrt(places - 1);
    const elsewhere = handovers.filter(
      ({ from, to }) => !both.includes(from) || !both.includes(to),
    );
    const voice = meanOver(one, other, voiceOf) - deafness(elsewhere, voiceOf);
    const odds = ODDS.start + voice + ODDS.expectedJump * expected + distance * (moves + jumps);
    // A change of tone makes no new talker. A voice must be known from elsewhere to take over a place.
    const isTone = places < both.length && Math.min(one.length, other.length) === 1;
    return isTone && seen < 1 ? Math.max(0, odds) : odds;
  };
}

/** How far apart the delays of each two places are, as a share of the widest gap. */
function gapsBetween(delays: readonly number[][]): number[][] {
  const gaps = delays.map((one) =>
    delays.map((other) => Math.hypot(...one.map((delay, pair) => delay - other[pair]))),
  );
  const widest = Math.max(...gaps.flat());
  return gaps.map((row) => row.map((gap) => (widest > 0 ? gap / widest : 1)));
}

/** By how much voices seem too alike here, as in noise or in a family, judging by those that are surely others. */
function deafness(handovers: readonly Handover[], voiceOf: (a: Visit, b: Visit) => number): number {
  const sum = sumOf(
    handovers.map(({ from, to, jump }) => jump * (voiceOf(from, to) - OTHER_VOICE)),
  );
  return Math.max(0, sum / (1 + sumOf(handovers.map(({ jump }) => jump))));
}

function momentsIn(talker: readonly Visit[]): number[] {
  return talker.flatMap(({ moments }) => moments).sort((one, other) => one - other);
}

/** A mean over the pairs of two talkers' visits, in which long ones count more. */
function meanOver(
  one: readonly Visit[],
  other: readonly Visit[],
  valueOf: (one: Visit, other: Visit) => number,
): number {
  const sum = (term: typeof valueOf): number =>
    sumOf(
      one.flatMap((a) =>
        other.map((b) => Math.sqrt(a.moments.length * b.moments.length) * term(a, b)),
      ),
    );
  return sum(valueOf) / sum(() => 1);
}

/** How often one person would have to move to be both. */
function countMoves(one: readonly Visit[], other: readonly Visit[]): number {
  const own = new Set(momentsIn(one));
  const sides = momentsIn([...one, ...other]).map((moment) => own.has(moment));
  return sides.slice(1).filter((side, at) => side !== sides[at]).length;
}

/** The jumps between two talkers, and how many there would be if each handed over to anyone while both are there. */
function countJumps(
  one: readonly Visit[],
  other: readonly Visit[],
  handovers: readonly Handover[],
): { seen: number; expected: number } {
  const times = [one, other].map(momentsIn);
  const first = Math.max(...times.map((own) => own[0]));
  const last = Math.min(...times.map((own) => own[own.length - 1]));
  const meanwhile = handovers.filter(({ moment }) => first <= moment && moment <= last);
  const jumps = (list: readonly Handover[], counts: (handover: Handover) => boolean): number =>
    sumOf(list.filter(counts).map(({ jump }) => jump));
  let [seen, expected] = [0, 0];
  for (const [giver, taker] of [
    [one, other],
    [other, one],
  ]) {
    const leaving = jumps(meanwhile, ({ from }) => giver.includes(from));
    const arriving = jumps(meanwhile, ({ to }) => taker.includes(to));
    expected += (leaving * arriving) / (1 + jumps(meanwhile, ({ to }) => !giver.includes(to)));
    seen += jumps(handovers, ({ from, to }) => giver.includes(from) && taker.includes(to));
  }
  return { seen, expected };
}

/** Where the next typical signature after a visit's moment is that of another place. */
function findHandovers(
  moments: readonly Moment[],
  groups: readonly Group[],
  centres: readonly Float64Array[],
  visits: readonly Visit[],
): Handover[] {
  const fits = groups.map((group, place) =>
    coreOf(group).map((moment) => dot(centres[place], moments[moment].signature)),
  );
  const usual = fits.map((own) => sumOf(own) / own.length);
  const placeOf = (signature?: Float64Array): number | undefined => {
    if (!signature) return undefined;
    const place = least(centres.map((centre) => -dot(centre, signature)));
    return dot(centres[place], signature) >= Math.min(...fits[place]) ? place : undefined;
  };
  return visits.flatMap((from) =>
    from.moments.flatMap((moment) => {
      const { following, signature, start } = moments[moment];
      const lag = range(following.length).find((at) => placeOf(following[at]) !== undefined) ?? 0;
      const [next, place] = [following[lag], placeOf(following[lag])];
      const to = visits.findLast((visit) => visit.place === place && visit.from <= start);
      if (!next || !to || to.place === from.place) return [];
      const kept = dot(signature, next) / (usual[from.place] * usual[to.place]);
      const abruptness = Math.max(0, Math.min(1, (KEPT.glide - kept) / (KEPT.glide - KEPT.jump)));
      return [{ from, to, moment, jump: abruptness * (lag < QUICK_MOMENTS ? 1 : 0.5) }];
    }),
  );
}
