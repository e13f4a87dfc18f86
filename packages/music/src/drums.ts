import type { Plane } from "@fasst/kernels/operations";
import { above } from "@fasst/tensor/arrays";
import { medianOfRepeats } from "./repeats.js";
import { perBand, type Song } from "./song.js";

/** What lasts for half of this time is a note. */
const SUSTAIN_SECONDS = 0.5;
/** What covers half of this many hertz is noise. Below `KICK_HZ` a drum is as narrow as a note. */
const NOISE_HZ = 300;
const KICK_HZ = 200;
/** A median underrates a hit. */
const GAIN = 1.5;
/** The share of a frame that makes its hits half believed. Less is mostly the attack of a note. */
const KNEE_SHARE = 0.05;
/** A hit rings on into the next frame, falling by a factor of e in this time. */
const DECAY_SECONDS = 0.2;

/** B × N: the drums' share of each bin of `magnitude`, by median filtering (FitzGerald). */
export function findDrums(song: Song, magnitude: Plane, repetition: boolean): Plane {
  const { space, hertzPerBin, frameRate } = song;
  return space.keep(() => {
    const sizes = magnitude.keep();
    const sustained = sizes.median("frames", SUSTAIN_SECONDS * frameRate);
    const brief = sizes.minus(sustained).atLeast(0);
    const broad = brief.median("bands", NOISE_HZ / hertzPerBin);
    const mustBeBroad = perBand(song, (hertz) => above(hertz, KICK_HZ, 4));
    let hits = brief.plusProduct(mustBeBroad, broad.minus(brief)).atLeast(0).times(GAIN).keep();
    // A drum sounds the same at each hit, while the notes that begin with it change.
    if (repetition)
      hits = hits.plus(medianOfRepeats(hits, frameRate).atMost(sizes)).times(0.5).keep();

    const totals = sizes.columnSums();
    const belief = hits.columnSums().map((sum, frame) => above(sum, KNEE_SHARE * totals[frame], 2));
    const believed = hits.times(space.row(belief));
    const ringing = believed.neighbour(-1).times(Math.exp(-1 / (DECAY_SECONDS * frameRate)));
    const power = believed.atLeast(ringing).squared();
    return power.shareOf(power.plusProduct(sustained, sustained));
  });
}
