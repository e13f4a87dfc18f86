import type { Plane } from "@fasst/kernels/operations";
import { inPhase, powerOf, sum, toSamples, toSpectra } from "./formulas.js";
import type { Song } from "./song.js";

/** What is said of bands that are too wide, or too high, for a cue to look at. */
const UNKNOWN = 0.3;
/** Keeps a ratio defined in silence. */
const LEAST_POWER = 1e-30;
/** Flutter is what rises above the lower fifth of this much time. */
const FLUTTER = { seconds: 0.16, quantile: 0.2 };

/**
 * B × N, from 0 to 1: how far the phase advances alike in neighbouring bins, into a frame and out of it.
 * It does under a steady partial, and not under a hit, a noise or a gliding voice.
 */
export function measureSteadiness({ space, fine, fineBands, grid, bands }: Song): Plane {
  return space.keep(() => {
    const now = fine.map((spectra) => spectra.map((part) => part.slice(0, fineBands)));
    const next = now.map((spectra) => spectra.map((part) => part.neighbour(1)));
    const hasNext = space.row(new Float64Array(grid.frames).fill(1, 0, -1));
    // X(n + 1)·X*(n), and the mean power of the two.
    const level = powerOf(now);
    const advances = space.keep(() => [
      sum(now.map((spectra, at) => inPhase(spectra, next[at]))),
      sum(now.map(([re, im], at) => next[at][1].times(re).minus(next[at][0].times(im)))),
      level.plus(level.neighbour(1)).times(hasNext).times(0.5),
    ]);
    const [real, imaginary, power] = advances.map((plane) => {
      const out = plane.shifted(-1, 3);
      return out.plus(out.neighbour(-1));
    });
    const scale = power.atLeast(LEAST_POWER);
    const length = powerOf([[real.over(scale), imaginary.over(scale)]]).root();
    return length.atMost(1).withRows(bands.count, UNKNOWN);
  });
}

/**
 * B × N, from 0 to 1: how much of each low bin comes and goes within a window of half the length. The
 * partials of a chord beat against each other there, while the single note of a bass does not.
 */
export function measureFlutter({ space, lows, fineBands, bands, frameRate }: Song): Plane {
  const hop = lows[0].rows - 1;
  return space.keep(() => {
    const samples = toSamples(lows);
    const short = toSpectra(space, samples, hop);
    const sizes = powerOf([short]).root().keep();
    const held = sizes.median("frames", FLUTTER.seconds * 2 * frameRate, FLUTTER.quantile);
    const part = toSpectra(space, toSamples(short, held.shareOf(sizes).rest()), 2 * hop);
    const flutter = powerOf([part])
      .shareOf(powerOf([lows]))
      .root();
    return flutter.slice(0, Math.min(fineBands, hop + 1)).withRows(bands.count, UNKNOWN);
  });
}
