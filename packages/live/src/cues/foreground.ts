import { smoothOverBins } from "@fasst/estimator/online";
import { binAt, hearing, keepFor, type LiveCue, type LiveGrid, TINY } from "./cue.js";
import type { NoiseFloor } from "./noise-floor.js";
import { Voice } from "./voice.js";

/** A sound that the wanted ones rise above. */
export interface Background {
  /** What a cue expects of it in each bin. */
  readonly expected: Float64Array;
  /** Its power in the model. */
  readonly power: Float64Array;
  /** For a noise, what writes `expected`. */
  readonly floor?: NoiseFloor;
}

/** For how long the foreground of earlier frames counts, and how much the first guess at this one. */
const DIRECTED = { seconds: 0.12, second: 0.5 };
/** The least share of a bin that is remembered as foreground. Less would leave the pitch to be found in rounding. */
const FAINTEST = 1e-7;
/** How much a neighbourhood counts that is above `knee` times the background, up to `most` times. */
const BROAD = { weight: 0.15, knee: 1.5, most: 30 };
/** The logarithm of the gain on the harmonics of a clear pitch, and where it has fallen to half. */
const COMB = { depth: 3, halfHertz: 1200 };
/** A frame gains this much, as a logarithm, per unit of voicing above the usual. Below `pause`, nobody talks. */
const VOICING = { gain: 1.3, usual: 0.45, pause: 0.45 };
/** Under a talker, all below this is rumble if the noise there is more than `share` of its mean. */
const RUMBLE = { hertz: 60, share: 0.13, seconds: 3 };

/**
 * Divides each bin's level between the backgrounds and `foreground`, which is what rises above them,
 * by Ephraim and Malah's decision-directed estimate. In `talk` over a noise, a voice's harmonics count more.
 */
export function followForeground(
  foreground: Float64Array,
  backgrounds: readonly Background[],
  talk: Float64Array,
  grid: LiveGrid,
): LiveCue {
  const { bins, hertzPerBin } = grid;
  const floors = backgrounds.flatMap((own) => own.floor ?? []);
  const [behind, cleaned, odds, wide] = [0, 1, 2, 3].map(() => new Float64Array(bins));
  const keep = keepFor(DIRECTED.seconds, grid);
  const voice = floors.length > 0 ? new Voice(grid) : undefined;
  const pause = Float64Array.of(1);
  const depths = odds.map(
    (_, bin) => COMB.depth / (1 + ((bin * hertzPerBin) / COMB.halfHertz) ** 2),
  );
  const lows = odds
    .slice(0, binAt(3 * RUMBLE.hertz, grid))
    .map((_, bin) => 1 / (1 + ((bin * hertzPerBin) / RUMBLE.hertz) ** 6));
  /** The running sums of the noise in those bins, and of all that is heard there. */
  const rumble = new Float64Array(2);
  const keepRumble = keepFor(RUMBLE.seconds, grid);

  return (estimator) => {
    const { power, level } = estimator.frame;
    const rise = (): void => {
      behind.fill(TINY);
      for (let at = 0; at < backgrounds.length; at++) {
        const { expected } = backgrounds[at];
        for (let bin = 0; bin < bins; bin++) behind[bin] += expected[bin];
      }
      for (let bin = 0; bin < bins; bin++)
        wide[bin] = Math.min(power[bin] / behind[bin], BROAD.most);
      smoothOverBins(wide, 4);
      for (let bin = 0; bin < bins; bin++) {
        const ratio = power[bin] / behind[bin];
        const first =
          (keep * cleaned[bin]) / behind[bin] +
          (1 - keep) * Math.max(ratio - 1, 0) +
          BROAD.weight * Math.max(wide[bin] - BROAD.knee, 0);
        const gain = first / (1 + first);
        odds[bin] = (1 - DIRECTED.second) * first + DIRECTED.second * gain * gain * ratio;
        cleaned[bin] = (odds[bin] / (1 + odds[bin])) ** 2 * power[bin];
      }
    };
    const dropRumble = (): void => {
      const noise = floors[0].power;
      for (let at = 0; at < rumble.length; at++) rumble[at] = keepRumble * rumble[at] + TINY;
      for (let bin = 0; bin < lows.length; bin++) {
        rumble[0] += lows[bin] * noise[bin];
        rumble[1] += lows[bin] * power[bin];
      }
      const weight = talk[0] / (1 + ((RUMBLE.share * rumble[1]) / rumble[0]) ** 4);
      for (let bin = 0; bin < lows.length; bin++) {
        // Rumble swells far above its floor, so it is taken from the share, not from the odds.
        const kept = ((1 - weight * lows[bin]) * odds[bin]) / (1 + odds[bin]);
        odds[bin] = kept / Math.max(1 - kept, 1e-12);
        cleaned[bin] = kept * kept * power[bin];
      }
    };
    const favourVoice = (own: Voice): void => {
      dropRumble();
      own.hear(cleaned);
      const { comb, voicing } = own;
      const offset = VOICING.gain * (voicing - VOICING.usual);
      pause[0] = 1 / (1 + (voicing / VOICING.pause) ** 8);
      for (let bin = 0; bin < comb.length; bin++)
        odds[bin] *= Math.exp(talk[0] * (offset + depths[bin] * comb[bin] * voicing));
    };
    const divide = (): void => {
      for (let bin = 0; bin < bins; bin++) {
        const kept = odds[bin] / (1 + odds[bin]);
        foreground[bin] = kept * level[bin];
        cleaned[bin] = ((kept * kept + FAINTEST) * power[bin] + cleaned[bin]) / 2 + TINY;
        behind[bin] = level[bin] / (1 + odds[bin]) / behind[bin];
      }
      for (let at = 0; at < backgrounds.length; at++) {
        const { expected, power: own } = backgrounds[at];
        for (let bin = 0; bin < bins; bin++) own[bin] = expected[bin] * behind[bin];
      }
    };
    return [
      ...floors.map((floor) => hearing(estimator, 45, () => floor.hear(power, pause))),
      hearing(estimator, 30, rise),
      ...(voice ? [{ ...hearing(estimator, 0, () => favourVoice(voice)), cost: 60 }] : []),
      hearing(estimator, 15, divide),
    ];
  };
}
