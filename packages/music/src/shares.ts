import type { Plane } from "@fasst/kernels/operations";
import { above } from "@fasst/tensor/arrays";
import { sum } from "./formulas.js";
import { perBand, type Song } from "./song.js";
import type { MusicStem, Shares } from "./stems.js";

/** The bass has half of what is sustained and central at this frequency. */
const BASS_HZ = 240;
/** Cymbals ring too long to count as hits, but from about here up little else is left. */
const CYMBALS_HZ = 7000;
/** A stem's share is halved where the sides have 1/this of the centre's power. */
const CENTRALITY = { drums: 3, bass: 10 };
/** No stem is ever quite silent, so that the estimator can still move it. */
const LEAST_SHARE = 1e-6;

/**
 * A first division. Each of `stems` takes its part of what those before it have left: melody, drums,
 * bass, other. `percussive` is the share of hits in what the melody leaves.
 */
export function divide(
  song: Song,
  stems: readonly MusicStem[],
  melody: Plane,
  percussive: Plane | undefined,
): Shares {
  const central = (share: Plane, stem: keyof typeof CENTRALITY): Plane =>
    share.over(song.sideRatio.times(CENTRALITY[stem]).plus(1));
  const hit = percussive && central(percussive, "drums");
  const cymbals = perBand(song, (hertz) => above(hertz, CYMBALS_HZ, 4));
  const drums = melody.rest().times(hit?.plusProduct(hit.rest(), cymbals) ?? 0);
  const left = melody.rest().minus(drums).atLeast(0);
  const low = perBand(song, (hertz) => (stems.includes("bass") ? 1 - above(hertz, BASS_HZ, 3) : 0));
  const bass = central(left.times(low), "bass");
  const all = { drums, bass, melody, other: left.minus(bass) };
  if (!stems.includes("other")) {
    // With no other instrument, what is sustained is the melody's, or else the bass's.
    const heir = stems.includes("melody") ? "melody" : "bass";
    all[heir] = all[heir].plus(all.other);
  }
  return sharesOf(
    stems,
    stems.map((stem) => all[stem]),
  );
}

/** Each of `stems` with its plane. */
export function sharesOf<Share>(
  stems: readonly MusicStem[],
  planes: readonly Share[],
): Partial<Record<MusicStem, Share>> {
  return Object.fromEntries(stems.map((stem, at) => [stem, planes[at]]));
}

/** The stems that have a share. */
export function stemsOf(shares: Shares): MusicStem[] {
  return Object.keys(shares) as MusicStem[];
}

/** Each level over the sum of all. */
export function normalised(levels: readonly Plane[]): Plane[] {
  const whole = sum(levels);
  return levels.map((level) => level.shareOf(whole));
}

/** A stem's part of the `whole`. */
export function partOf(whole: Plane, share: Plane): Plane {
  return whole.times(share.plus(LEAST_SHARE));
}
