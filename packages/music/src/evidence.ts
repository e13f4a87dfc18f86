import type { Plane } from "@fasst/kernels/operations";
import { EXPONENTS } from "./exponents.js";
import { normalised, sharesOf } from "./shares.js";
import type { Song } from "./song.js";
import { MUSIC_STEMS, type MusicStem, type Shares } from "./stems.js";

/** The logarithms of measures of each bin, by their names in {@link EXPONENTS}. */
export type Signs = Record<string, Plane>;

/** Divides each bin among the stems by the signs that it holds, and by further ones. */
export type Judge = (further: Signs) => Shares;

/** No share counts as less than this, so that other signs can overrule it. */
const LEAST_SHARE = 0.01;

/** A stem's odds are the product of all signs, each raised to the stem's exponent for it. */
export function judgeBy(
  { space, power }: Song,
  stems: readonly MusicStem[],
  read: () => Signs,
): Judge {
  const [first, ...others] = stems.map((stem) => MUSIC_STEMS.indexOf(stem));
  // The odds are those against the first stem, which then needs no sum.
  const weigh = (signs: Signs, sums: readonly Plane[]): Plane[] =>
    others.map((stem, at) =>
      Object.entries(signs)
        .sort(([, one], [, other]) => one.rows * one.columns - other.rows * other.columns)
        .reduce(
          (sum, [name, sign]) =>
            sum.plusProduct(sign, EXPONENTS[name][stem] - EXPONENTS[name][first]),
          sums[at],
        ),
    );
  const held = space.keep(() =>
    weigh(
      read(),
      others.map(() => space.constant(0)),
    ),
  );
  return (further) => {
    const odds = weigh(further, held).map((logarithm) => logarithm.exp());
    return sharesOf(stems, normalised([space.constant(1, power), ...odds]));
  };
}

/** An earlier division as signs: the first one, or that by the fitted patterns. `gate` weighs each band. */
export function signsOfShares({ space }: Song, shares: Shares, gate?: Plane): Signs {
  return Object.fromEntries(
    MUSIC_STEMS.map((stem) => {
      const sign = (shares[stem] ?? space.constant(0)).plus(LEAST_SHARE).log();
      return [`${stem}Share`, gate ? sign.times(gate) : sign];
    }),
  );
}
