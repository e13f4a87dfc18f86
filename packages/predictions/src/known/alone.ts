import {
  above,
  addScaled,
  blurSeries,
  columnSums,
  quantiles,
  rowOf,
  sumOf,
  times,
} from "@fasst/tensor/arrays";
import type { Grid } from "@fasst/transforms";
import { hopSeconds } from "@fasst/transforms/planes";
import { bandsOf, lowRatio } from "../unexplained.js";

/** The bands in which someone is listened for. */
const TALK_EDGES = [200, 400, 700, 1200, 2200, 4000];
/** Steady noise is what this share of a row stays below, times this factor. Pauses may be digital silence, so it is at least a share of the row's mean. */
const STEADY = { quantile: 0.1, factor: 2.5, least: 1e-4 };
/** A talker has this many times the power that is expected without one. */
const TALK_EXCESS = 5;
/** The seconds over which a talker and the track count as present, and over which levels are compared. */
const SECONDS = { talker: 0.03, track: 0.15, following: 0.4 };
/** What is left belongs to the track if their levels have more than this correlation. */
const FOLLOWING = { correlation: 0.6, order: 24 };
/** It may then exceed the track by 1 at a correlation of a half, and tenfold for each this much more. */
const CORRELATION_PER_DECADE = 0.17;
/** Distortion is taken to reach this many times what the quietest tenth of the bins holds, up to a share of the track. */
const DISTORTION = { quantile: 0.1, factor: 100, most: 0.3, spread: 0.1 };
/** Nobody talks if less than `share` of the frames within `seconds` have `excess` times the power of that. */
const NOBODY = { seconds: 0.25, share: 0.3, excess: 6 };
/** What the worst loudspeaker leaves may be this many times the track's power. */
const MOST_LEFT = 5;

/** The F × N powers of what is left of a recording, and of the track in it. */
interface Powers {
  left: Float64Array;
  /** With its distortion spread over all bins. */
  played: Float64Array;
  /** The same, but no less than at its usual gain, since gains fall where a filter fails. */
  usual: Float64Array;
  /** The least that the track adds to what is left. */
  noise: Float64Array;
}

/**
 * For each frame, how surely a loudspeaker plays and nobody else is heard. Either what is left is no
 * more than the track's noise, or it rises and falls with the track and stays below it, as when the
 * loudspeaker moves, or it stands out only in bursts, as when it clips. A talker goes on in the track's gaps.
 */
export function aloneIn({ left, played, usual, noise }: Powers, grid: Grid): Float64Array {
  const shape = [grid.bins, grid.frames];
  const hop = hopSeconds(grid);
  const bands = bandsOf(grid, TALK_EDGES).slice(1, TALK_EDGES.length);
  const row = (data: Float64Array, bin: number): Float64Array => rowOf({ shape, data }, bin);
  const talk = bands.flat();
  const steady = talk.map((bin) =>
    Math.max(
      STEADY.factor * quantiles(row(left, bin), STEADY.quantile)[0],
      (STEADY.least * sumOf(row(left, bin))) / grid.frames,
    ),
  );
  const excessOver = (
    expected: Float64Array,
    factor: number,
    added = new Float64Array(grid.frames),
  ): Float64Array => {
    const excess = new Float64Array(grid.frames);
    talk.forEach((bin, index) => {
      const [heard, own] = [row(left, bin), row(expected, bin)];
      for (let at = 0; at < excess.length; at++)
        excess[at] +=
          heard[at] / (talk.length * (factor * (own[at] + added[at]) + steady[index]) || 1);
    });
    return blurSeries(excess, SECONDS.talker / hop);
  };
  const levelsOf = (data: Float64Array): Float64Array[] =>
    bands.map((band) => {
      const sum = new Float64Array(grid.frames);
      for (const bin of band) addScaled(sum, 1, row(data, bin));
      return sum.map((power) => power ** 0.25);
    });

  const [overNoise, overTrack] = [excessOver(noise, STEADY.factor), excessOver(played, 1)];
  const following = correlationOf(levelsOf(left), levelsOf(played), SECONDS.following / hop);
  const total = columnSums({ shape, data: left });
  const [leftInBand, usualInBand] = [left, usual].map((data) => {
    const sum = new Float64Array(grid.frames);
    for (const bin of talk) addScaled(sum, 1 / talk.length, row(data, bin));
    return sum;
  });
  const { quantile, factor, most, spread } = DISTORTION;
  const distortion = Math.min(most, factor * lowRatio(left, usual, grid.frames, talk, quantile));
  const overDistortion = excessOver(
    usual,
    distortion,
    usualInBand.map((mean) => spread * mean),
  );
  const talking = blurSeries(
    overDistortion.map((excess) => above(excess, NOBODY.excess, 4)),
    NOBODY.seconds / hop,
  );
  const [heard, around] = [
    blurSeries(leftInBand, SECONDS.talker / hop),
    blurSeries(usualInBand, SECONDS.track / hop),
  ];
  const mostLeft = 1 + ((MOST_LEFT - 1) * distortion) / most;
  return blurSeries(columnSums({ shape, data: played }), SECONDS.track / hop).map((track, at) => {
    const isFaint = above(track, total[at], 4) * (1 - above(overNoise[at], TALK_EXCESS, 4));
    const follows = above(following[at], FOLLOWING.correlation, FOLLOWING.order);
    const allowed = 10 ** ((following[at] - 0.5) / CORRELATION_PER_DECADE);
    const isBurst =
      (1 - above(talking[at], NOBODY.share, 6)) * above(mostLeft * around[at], heard[at], 4);
    return Math.max(isFaint, isBurst, follows * (1 - above(overTrack[at], allowed, 4)));
  });
}

/** The correlation of two sets of series around each frame, each series less its local mean. */
function correlationOf(ones: Float64Array[], others: Float64Array[], frames: number): Float64Array {
  const [shared, one, other] = [0, 1, 2].map(() => new Float64Array(ones[0].length));
  const addCovariance = (sum: Float64Array, a: Float64Array, b: Float64Array): void => {
    addScaled(sum, 1, blurSeries(times(a, b), frames));
    addScaled(sum, -1, times(blurSeries(a, frames), blurSeries(b, frames)));
  };
  ones.forEach((a, band) => {
    addCovariance(shared, a, others[band]);
    addCovariance(one, a, a);
    addCovariance(other, others[band], others[band]);
  });
  return shared.map((value, at) => value / Math.sqrt(one[at] * other[at]) || 0);
}
