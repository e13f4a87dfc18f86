import { addScaled, dot, range, sumOf } from "@fasst/tensor/arrays";
import { MOST_SOURCES } from "../check.js";
import { strongestDelay } from "./delays.js";
import { likenesses, type Moment } from "./moments.js";

/** Indices of moments that come from one place, the most typical first. */
export type Group = number[];

const SEED_SIZE = 5;
const LEAST_SIZE = 3;
const CORE_SHARE = 0.7;
// Shares of a group's signature that the other groups may account for.
const EXPLAINED = { bySeeds: 0.75, twoMicrophones: 0.57, more: 0.45, told: 0.75 };
// Shares of the loudest group's energy. A faint group is a talker only if it is large and coherent.
const ENERGY = { least: 0.004, faint: 0.06 };
const FAINT_TALKER = { size: 16, coherence: 0.7 };
const LEAST_COHERENCE = 0.02;
const LEAST_PERSISTENCE = 0.55;
// A moment that fits less than this, next to a typical one, is left out: a noise, or a wide overlap.
const LEAST_FIT = 0.5;
// This much of what all moments have in common is taken from a group, or a loud noise would give its delay.
const COMMON = 0.8;
const PROJECTION_SWEEPS = 20;

/** Sorts moments by the place that they come from. */
export class Grouping {
  readonly #likeness: Float64Array[];

  constructor(readonly moments: readonly Moment[]) {
    this.#likeness = likenesses(moments);
  }

  /** Too many groups rather than too few: one for each talker, but also for poses and overlaps. */
  #candidates(): Group[] {
    const seeds = this.#likeness
      .map((row, moment) => {
        const nearest = range(row.length).sort((one, other) => row[other] - row[one]);
        const group = [moment, ...nearest.filter((other) => other !== moment)].slice(0, SEED_SIZE);
        return { group, coherence: this.#inner(group, group) };
      })
      .filter(({ coherence }) => coherence > LEAST_COHERENCE)
      .sort((one, other) => other.coherence - one.coherence);
    const groups: Group[] = [];
    for (const { group } of seeds) {
      const isTaken = groups.some((other) => group.some((moment) => other.includes(moment)));
      if (isTaken || explainedShare(this.#gram([group, ...groups]), 0) > EXPLAINED.bySeeds)
        continue;
      groups.push(group);
    }
    return this.#assign(groups);
  }

  /**
   * One group for each place that somebody speaks from. The candidate that the others explain best goes,
   * until all are distinct. If the `count` of talkers is known, groups may be more alike to reach it.
   */
  places(count?: number): Group[] {
    let groups = this.#candidates();
    while (groups.length > 1) {
      const dropped = this.#findNoTalker(groups, count);
      if (dropped < 0) break;
      groups = this.#assign(groups.map(coreOf).toSpliced(dropped, 1));
    }
    return groups;
  }

  /** The index of the group that is least likely to be a talker of its own, or −1 if all are. */
  #findNoTalker(groups: readonly Group[], count?: number): number {
    const cores = groups.map(coreOf);
    const gram = this.#gram(cores);
    const explained = cores.map((_, at) => explainedShare(gram, at));
    const mostExplained = Math.max(...explained);
    if (mostExplained > EXPLAINED.told) return explained.indexOf(mostExplained);
    const energies = cores.map((core) => this.#energy(core));
    const noise = this.#findNoise(groups, energies);
    if (noise >= 0 || groups.length <= (count ?? 0)) return noise;
    const { channels } = this.moments[0].sketch;
    const persistences = this.#persistences(groups);
    if (mostExplained > (channels > 2 ? EXPLAINED.more : EXPLAINED.twoMicrophones)) {
      return explained.indexOf(mostExplained);
    }
    if (Math.min(...persistences) < LEAST_PERSISTENCE) return least(persistences);
    if (groups.length <= MOST_SOURCES) return -1;
    return least(groups.map((group) => this.loudness(group)));
  }

  /** How much of the whole recording's sound a group stands for. */
  loudness(group: Group): number {
    return sumOf(group.map((at) => this.moments[at].weight * this.moments[at].energy));
  }

  /** The direction of a group's typical signatures. */
  centreOf(group: Group): Float64Array {
    const [core, centre] = [coreOf(group), new Float64Array(this.moments[0].signature.length)];
    const gain = 1 / (core.length * this.#norm(core));
    for (const moment of core) addScaled(centre, gain, this.moments[moment].signature);
    return centre;
  }

  /** How much later a group's direct sound reaches each microphone than the one before it, in seconds. */
  delaysOf(group: Group): number[] {
    const { bins, channels, hertz } = this.moments[0].sketch;
    const [core, sum] = [coreOf(group), new Float64Array(this.moments[0].crosses.length)];
    for (const moment of core) addScaled(sum, 1 / core.length, this.moments[moment].crosses);
    for (const { crosses } of this.moments) addScaled(sum, -COMMON / this.moments.length, crosses);
    return range(channels - 1).map((pair) =>
      strongestDelay(sum.subarray(2 * bins * pair, 2 * bins * (pair + 1)), hertz),
    );
  }

  /**
   * For each group, the share of its moments after which it goes on. A talker keeps the floor; one
   * vowel, a clatter or a sound that is played again and again does not.
   */
  #persistences(groups: readonly Group[]): number[] {
    const centres = groups.map((group) => this.centreOf(group));
    return groups.map((group, own) => {
      const followers = group.flatMap((moment) => this.moments[moment].following[0] ?? []);
      const same = followers.filter(
        (next) => least(centres.map((centre) => -dot(centre, next))) === own,
      );
      return same.length / (followers.length || 1);
    });
  }

  #norm(group: Group): number {
    return Math.sqrt(Math.max(this.#inner(group, group), LEAST_COHERENCE));
  }

  /** The index of a group that is a noise in the room, or −1. */
  #findNoise(groups: readonly Group[], energies: readonly number[]): number {
    const coherences = groups.map(coreOf).map((core) => this.#inner(core, core));
    return groups.findIndex(({ length }, at) => {
      const isLikeTalker =
        length >= FAINT_TALKER.size &&
        coherences[at] > FAINT_TALKER.coherence * Math.max(...coherences);
      return energies[at] < (isLikeTalker ? ENERGY.least : ENERGY.faint) * Math.max(...energies);
    });
  }

  /** Gives each moment to the group that it is most like. Groups that get too few are dropped. */
  #assign(groups: readonly Group[]): Group[] {
    if (groups.length === 0) return [];
    const norms = groups.map((group) => this.#norm(group));
    const members = groups.map((): { moment: number; fit: number }[] => []);
    for (const moment of this.moments.keys()) {
      const fits = groups.map((group, at) => this.#inner([moment], group) / norms[at]);
      const best = least(fits.map((fit) => -fit));
      if (fits[best] > LEAST_FIT * norms[best]) members[best].push({ moment, fit: fits[best] });
    }
    return members
      .filter(({ length }) => length >= LEAST_SIZE)
      .map((own) => own.sort((one, other) => other.fit - one.fit).map(({ moment }) => moment));
  }

  /** The mean likeness between two groups. No moment meets itself, so chance adds nothing to it. */
  #inner(one: Group, other: Group): number {
    let [sum, pairs] = [0, 0];
    for (const a of one) {
      for (const b of other) {
        sum += this.#likeness[a][b];
        if (a !== b) pairs++;
      }
    }
    return pairs && sum / pairs;
  }

  #gram(groups: readonly Group[]): Float64Array[] {
    return groups.map((one) => Float64Array.from(groups, (other) => this.#inner(one, other)));
  }

  #energy(group: Group): number {
    return sumOf(group.map((moment) => this.moments[moment].energy)) / group.length;
  }
}

/** The typical moments of a group, in which its talker is most likely alone. */
export function coreOf(group: Group): Group {
  return group.slice(0, Math.max(LEAST_SIZE, Math.ceil(CORE_SHARE * group.length)));
}

/** The share of one group's signature that a blend of the others accounts for, by least squares. */
function explainedShare(gram: readonly Float64Array[], group: number): number {
  const wanted = gram[group];
  if (!(wanted[group] > LEAST_COHERENCE)) return Infinity;
  const gains = new Float64Array(gram.length);
  for (let sweep = 0; sweep < PROJECTION_SWEEPS; sweep++) {
    gram.forEach((row, at) => {
      const step = (wanted[at] - dot(row, gains)) / Math.max(row[at], LEAST_COHERENCE);
      if (at !== group) gains[at] = Math.max(0, gains[at] + step);
    });
  }
  return dot(gains, wanted) / wanted[group];
}

/** The index of the least of some values. */
export function least(values: readonly number[]): number {
  return values.indexOf(Math.min(...values));
}
