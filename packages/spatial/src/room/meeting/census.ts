import { withDirections } from "@fasst/kernels/operations";
import { type Audio, breathe, type JobOptions } from "@fasst/tensor";
import { range, sumOf } from "@fasst/tensor/arrays";
import { characterOf } from "../../character.js";
import type { Activities } from "../align.js";
import { checkRoom } from "../check.js";
import { calmOf } from "../levels.js";
import { fitSeat, type Seat } from "../seats.js";
import { Grouping } from "./groups.js";
import { type LinkOptions, linkPlaces } from "./link.js";
import { type Moment, momentsOf } from "./moments.js";
import { joinStretches } from "./sketch.js";
import { type Speaking, whoSpeaks } from "./speaking.js";
import type { Seating, Stay } from "./stays.js";
import type { Visit } from "./visits.js";

/** The talkers of a recording in which they take turns. */
export interface Census extends Seating {
  /** Samples per second of the recording. */
  readonly sampleRate: number;
}

/** What is known of a meeting. */
export interface CensusOptions extends JobOptions, LinkOptions {}

const MOST_MOMENTS = 240;
const KEPT_MOMENTS = 160;
const LEAST_SECONDS = 12;
const MOST_SUSTAIN = 0.25;
const SOLO_PURITY = 0.9;
// The chords of a band can look like talkers, and speech in a long echo can sound like music. So
// what sounds like music needs much more evidence of turns.
const LEAST = {
  ofSpeech: { moments: 12, soloShare: 0.4 },
  ofMusic: { moments: 60, soloShare: 0.6 },
};

/**
 * Counts and places the talkers of a recording of any length, from a bounded sample of its moments.
 * Give it in consecutive blocks of 10 to 30 s. There is no census of less than 12 s, of music, or
 * of talkers who mostly speak at once.
 */
export async function takeCensus(
  blocks: AsyncIterable<Audio> | Iterable<Audio>,
  { sources, compareVoices, signal }: CensusOptions = {},
): Promise<Census | undefined> {
  let moments: Moment[] = [];
  let [sustain, musical, total, seconds] = [0, 0, 0, 0];
  for await (const block of unlessShort(blocks)) {
    await breathe(signal);
    checkRoom(block, sources);
    const heard = momentsOf(block, seconds);
    seconds += block.channels[0].length / block.sampleRate;
    const character = characterOf(block);
    sustain += heard.length * character.sustain;
    if (character.isMusic) musical += heard.length;
    total += heard.length;
    moments.push(...heard);
    if (moments.length > MOST_MOMENTS) moments = thinOut(moments, sources);
  }
  const least = musical > total / 2 ? LEAST.ofMusic : LEAST.ofSpeech;
  if (total < least.moments || sustain > MOST_SUSTAIN * total) return undefined;
  const grouping = new Grouping(moments);
  const groups = grouping.places(sources);
  if (groups.length < 2) return undefined;
  const talkers = linkPlaces(grouping, groups, { sources, compareVoices });
  const { stays, cores } = staysOf(talkers);
  await breathe(signal);

  const sketch = joinStretches(
    moments.map(({ sketch }) => ({ sketch, first: 0, frames: sketch.frames })),
  );
  const { salience, channels, frames, sampleRate } = sketch;
  const momentAt = (frame: number): number => Math.floor((frame * moments.length) / frames);
  return withDirections(sketch, (directions) => {
    const seatDuring = (activity: Float64Array): Seat =>
      fitSeat(directions.weigh(salience, activity), channels);
    const noise = fitSeat(directions.weigh(salience.map(calmOf)), channels);
    const seats = cores.map((core) =>
      seatDuring(new Float64Array(frames).map((_, n) => Number(core.includes(momentAt(n))))),
    );
    const timeOf = (frame: number): number => moments[momentAt(frame)].start;
    const speaking = whoSpeaks(directions.weigh(salience), { seats, stays, noise }, timeOf);
    if (!(soloShare(speaking, moments) > least.soloShare)) return undefined;
    return { sampleRate, seats: speaking.seatedAlone.map(seatDuring), stays, noise };
  });
}

/** The stays of some talkers, and the typical moments of each seat. */
function staysOf(talkers: readonly (readonly Visit[])[]): { stays: Stay[]; cores: number[][] } {
  const visits = talkers
    .flatMap((own, talker) => own.map((visit) => ({ ...visit, talker })))
    .sort((one, other) => one.moments[0] - other.moments[0]);
  const places = [...new Set(visits.map(({ place }) => place))];
  const seats = places.map((place) => visits.filter((visit) => visit.place === place));
  return {
    stays: seats
      .flatMap((own, seat) =>
        own.map(({ talker, from }, at) => ({ seat, talker, from: at && from })),
      )
      .sort((one, other) => one.from - other.from),
    cores: seats.map((own) => own.flatMap(({ moments }) => moments)),
  };
}

/** The blocks of a recording, or none if it is too short for turns. */
async function* unlessShort(blocks: AsyncIterable<Audio> | Iterable<Audio>): AsyncGenerator<Audio> {
  const held: Audio[] = [];
  let seconds = 0;
  for await (const block of blocks) {
    const { sampleRate, channels } = block;
    seconds += (channels.at(0)?.length ?? 0) / sampleRate;
    // A reader may fill its buffer again.
    if (seconds < LEAST_SECONDS)
      held.push({ sampleRate, channels: channels.map((samples) => samples.slice()) });
    else yield* [...held.splice(0), block];
  }
}

/**
 * Halves the moments of those who speak most, so that a talker who says little stays in the sample. A moment that
 * stays stands for the one that goes, too.
 */
function thinOut(moments: readonly Moment[], sources?: number): Moment[] {
  const places = new Grouping(moments).places(sources);
  const placed = new Set(places.flat());
  const groups = [...places, range(moments.length).filter((at) => !placed.has(at))];
  const weights = moments.map(({ weight }) => weight);
  for (const group of groups) group.sort((one, other) => one - other);
  while (groups.flat().length > KEPT_MOMENTS) {
    const [largest] = groups.sort((one, other) => other.length - one.length);
    for (let at = 1; at < largest.length; at += 2) weights[largest[at - 1]] += weights[largest[at]];
    groups[0] = largest.filter((_, at) => at % 2 === 0);
  }
  return groups
    .flat()
    .sort((one, other) => one - other)
    .map((at) => ({ ...moments[at], weight: weights[at] }));
}

/** The share of the moments with speech that belong to one talker. */
function soloShare({ speaks, alone }: Speaking, moments: readonly Moment[]): number {
  let [solo, spoken] = [0, 0];
  moments.forEach(({ weight, sketch: { frames } }, at) => {
    const during = (activities: Activities): number[] =>
      activities.map((activity) => sumOf(activity.subarray(at * frames, (at + 1) * frames)));
    const all = sumOf(during(speaks));
    if (all < 1) return;
    spoken += weight;
    if (Math.max(...during(alone)) > SOLO_PURITY * all) solo += weight;
  });
  return solo / spoken;
}
