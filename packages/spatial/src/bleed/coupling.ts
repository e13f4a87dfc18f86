import type { Audio } from "@fasst/tensor";
import { range, rootsOf, soften, sumOf } from "@fasst/tensor/arrays";
import { windowLengthFor } from "@fasst/transforms";
import { lowStft } from "@fasst/transforms/planes";
import { Balance, Differences, tilesOf } from "./balance.js";
import { Leads } from "./leads.js";
import { measureLeaks } from "./leak.js";
import { searchedBins, sourcePowers, type Tracks } from "./tracks.js";

/** How the sources of a take reach one another's microphones. */
export interface Coupling {
  /** The channels of each source. Tracks that seem to hear the same source have become one. */
  readonly tracks: Tracks;
  /** The gain in power of each source's microphones, against the others'. */
  readonly gains: readonly number[];
  /** For two sources, how loud each is in the other's microphones at equal gains. 0 if not at all. */
  readonly bleed: readonly (readonly number[])[];
  /** For two sources that bleed, how many times louder each is in its own track over wide stretches. */
  readonly leads: readonly (readonly number[])[];
  /** The mean power in each source's track, summed over the lower frequencies in hertz. */
  readonly powers: readonly number[];
  /** Whether the sources take turns in the stretch that is being fitted, once that is known. */
  readonly takesTurns?: boolean;
  /** The sources whose microphones hear only the others. They take no part in the `bleed`. */
  readonly unused?: readonly number[];
}

const WINDOW_MS = 128;
/** The share of the sound at either end of a pair's level differences that shows one source alone. */
const SOLO_SHARE = 0.01;
/** Tracks of which neither has this share of its energy from the other have nothing in common. */
const LEAST_LEAK = 1e-3;
/** Two tracks hear one source if this much of one is the other, and their balance hardly changes. */
const SAME_SOURCE = { leak: 0.3, decibels: 16, tails: 0.03 };
/** Echo can hide that in single bins, but not over wide stretches. Turns move moments, and notes tiles. */
const SAME_ON_THE_WHOLE = { leak: 0.14, moments: 5.75, tiles: 9.75 };
/** A track that never leads in this share of a moment has no source of its own. */
const LEAST_LEAD = 0.05;

/** What has been heard of two tracks. */
interface Pair {
  readonly one: number;
  readonly other: number;
  /** Their differences in level, bin by bin. */
  readonly differences: Differences;
  readonly balance: Balance;
}

/** A pair that has sound in common. */
interface Link extends Pick<Pair, "one" | "other"> {
  /** By how many decibels the first has more gain. */
  readonly offset: number;
  readonly bleed: number;
  readonly lead: number;
  readonly isOneSource: boolean;
}

/** Measures how the tracks of a take bleed into one another, block by block, in constant memory. */
export class CouplingMeter {
  readonly #tracks: Tracks;
  readonly #named: readonly number[];
  readonly #pairs: Pair[];
  readonly #energies: number[];
  readonly #leaks: number[][];
  readonly #leads: Leads;
  /** The frames so far, over the hertz of a bin. */
  #extent = 0;

  /**
   * `tracks` lists, for each source, the channels that are close to it, from 0. Those among
   * them that are `named` are known to be sources, each another.
   */
  constructor(tracks: Tracks, named: readonly number[] = []) {
    this.#named = named;
    this.#tracks = tracks;
    this.#energies = tracks.map(() => 0);
    this.#leaks = tracks.map(() => tracks.map(() => 0));
    this.#leads = new Leads(tracks.length);
    this.#pairs = range(tracks.length).flatMap((other) =>
      range(other).map((one) => ({
        one,
        other,
        differences: new Differences(),
        balance: new Balance(),
      })),
    );
  }

  /** Listens to the next block, of some seconds. */
  add(audio: Audio): this {
    const windowLength = windowLengthFor(WINDOW_MS, audio.sampleRate);
    const band = lowStft(audio, windowLength, searchedBins(windowLength, audio));
    const powers = sourcePowers(band, this.#tracks);
    powers.forEach((power, source) => {
      this.#energies[source] += sumOf(power);
      measureLeaks(band, this.#tracks, { source, power }).forEach(
        (energy, from) => (this.#leaks[source][from] += energy),
      );
    });
    this.#extent += (band.frames * band.transform.windowLength) / band.sampleRate;
    const steadied = powers.map((power) => soften(power, band.frames, 1));
    this.#leads.add(steadied, band.frames);
    const levels = steadied.map(decibelsOf);
    const roots = steadied.map((power) => rootsOf(power));
    const tiles = roots.map((magnitudes) => tilesOf(magnitudes, band.frames));
    for (const { one, other, differences, balance } of this.#pairs) {
      differences.addEach(levels[one], levels[other], roots[one], roots[other]);
      balance.add(tiles[one], tiles[other]);
    }
    return this;
  }

  /** The coupling of all that it has heard. */
  result(): Coupling {
    let links = this.#pairs.flatMap((pair) => this.#linkOf(pair) ?? []);
    // An unused microphone upsets the gains, so the others are judged again without it.
    const unused: number[] = [];
    for (
      let track = this.#findUnused(links);
      track !== undefined;
      track = this.#findUnused(links)
    ) {
      unused.push(track);
      links = links.filter(({ one, other }) => one !== track && other !== track);
    }
    const gains = settleGains(this.#tracks.length, links);
    let sources = range(this.#tracks.length).map((track) => [track]);
    for (const { one, other } of links.filter(({ isOneSource }) => isOneSource)) {
      const [kept, joined] = sources.filter((own) => own.includes(one) || own.includes(other));
      if ([kept, joined].every((own) => own?.some((track) => this.#named.includes(track))))
        continue;
      sources = sources.flatMap((own) =>
        own === joined ? [] : [own === kept ? [...own, ...(joined ?? [])] : own],
      );
    }
    const between = (a: number[], b: number[]): Link[] =>
      links.filter(
        ({ one, other }) =>
          a !== b &&
          ((a.includes(one) && b.includes(other)) || (b.includes(one) && a.includes(other))),
      );
    const pairs = sources.map((a) => sources.map((b) => between(a, b)));
    return {
      tracks: sources.map((own) => own.flatMap((track) => this.#tracks[track])),
      gains: sources.map((own) => sumOf(own.map((track) => gains[track])) / own.length),
      powers: sources.map(
        (own) => sumOf(own.map((track) => this.#energies[track])) / own.length / this.#extent || 0,
      ),
      bleed: pairs.map((row) => row.map((own) => Math.max(0, ...own.map(({ bleed }) => bleed)))),
      leads: pairs.map((row) => row.map((own) => Math.min(...own.map(({ lead }) => lead)))),
      unused: unused.map((track) => sources.findIndex((own) => own.includes(track))),
    };
  }

  /** The track that leads least, if it hardly ever does. It would steal from its neighbours. */
  #findUnused(links: readonly Link[]): number | undefined {
    const gains = settleGains(this.#tracks.length, links);
    const partners = (track: number, among: readonly Link[]): number[] =>
      among.flatMap(({ one, other }) => (one === track ? other : other === track ? one : []));
    const alike = links.filter(({ isOneSource }) => isOneSource);
    const shares = gains.map((_, track) => {
      if (this.#named.includes(track)) return 1;
      // Microphones on one source need not lead each other. But one between two sources seems like both.
      const twins = partners(track, alike);
      const isBetween = twins.some((a) =>
        twins.some((b) => a < b && !partners(a, alike).includes(b)),
      );
      const rivals = partners(track, links).filter((other) => isBetween || !twins.includes(other));
      return rivals.length > 0 ? this.#leads.shareOf(track, rivals, gains) : 1;
    });
    const least = Math.min(...shares);
    return least < LEAST_LEAD ? shares.indexOf(least) : undefined;
  }

  // Sound crosses from one place to another about as well as it comes back. So the midpoint between
  // a pair's extreme differences in level is that of their gains, and half the span is their bleed.
  #linkOf({ one, other, differences, balance }: Pair): Link | undefined {
    const leak = Math.max(
      this.#leaks[one][other] / this.#energies[one],
      this.#leaks[other][one] / this.#energies[other],
    );
    const [low, high] = differences.ends(SOLO_SHARE);
    if (!(leak > LEAST_LEAK && high >= low)) return undefined;
    const { moments, tiles } = balance.spans();
    const isOneSource =
      (leak > SAME_SOURCE.leak && differences.span(SAME_SOURCE.tails) <= SAME_SOURCE.decibels) ||
      (leak > SAME_ON_THE_WHOLE.leak &&
        moments <= SAME_ON_THE_WHOLE.moments &&
        tiles <= SAME_ON_THE_WHOLE.tiles);
    const bleed = 10 ** ((low - high) / 20);
    // A recording of under half a second has no tiles.
    const lead = 10 ** (tiles / 20) || 1;
    return { one, other, offset: (low + high) / 2, bleed, lead, isOneSource };
  }
}

/** The gains whose differences are nearest to the offsets. Pairs that hear each other well count most. */
function settleGains(count: number, links: readonly Link[]): number[] {
  const levels = range(count).map(() => 0);
  const neighbours = range(count).map((track) =>
    links.flatMap(({ one, other, offset, bleed }) => {
      if (one === track) return { at: other, offset, bleed };
      return other === track ? { at: one, offset: -offset, bleed } : [];
    }),
  );
  for (let sweep = 0; sweep < 50; sweep++) {
    neighbours.forEach((own, track) => {
      const wanted = sumOf(own.map(({ at, offset, bleed }) => bleed * (levels[at] + offset)));
      if (own.length > 0) levels[track] = wanted / sumOf(own.map(({ bleed }) => bleed));
    });
  }
  return levels.map((level) => 10 ** (level / 10));
}

function decibelsOf(powers: Float64Array): Float64Array {
  const levels = new Float64Array(powers.length);
  for (let at = 0; at < levels.length; at++) levels[at] = (10 / Math.LN10) * Math.log(powers[at]);
  return levels;
}
