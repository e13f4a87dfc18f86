import type { Plane } from "@fasst/kernels/operations";
import { windowLengthFor } from "@fasst/transforms";
import { powerOf, toSamples, toSpectra } from "./formulas.js";
import type { Song } from "./song.js";

const LONG_WINDOW_MS = 140;
const STEADY_SECONDS = 0.6;
const SMEAR_HZ = 30;

/**
 * How much of each bin, from 0 to 1, is not a steady partial. In a long window the partials of an
 * instrument are thin lines, while vibrato and glides smear those of a voice (FitzGerald and Gainza).
 */
export function measureFluctuation({ space, fine, fineBands, hertzPerBin, power }: Song): Plane {
  const [[{ rows, columns }]] = fine;
  const windowLength = 2 * (rows - 1);
  // Time is counted in windows here, since the rate of the fine bins need not be a valid one.
  const longWindow = windowLengthFor(LONG_WINDOW_MS * hertzPerBin, windowLength);
  const longBin = (hertzPerBin * windowLength) / longWindow;
  return space.keep(() => {
    const long = fine.map((spectra) => toSpectra(space, toSamples(spectra), longWindow));
    const gains = space.keep(() => {
      const levels = powerOf(long).keep();
      const smeared = levels.median("bands", SMEAR_HZ / longBin);
      return smeared.shareOf(
        smeared.plus(levels.median("frames", STEADY_SECONDS * 2 * longBin + 1)),
      );
    });
    const kept = long.map((spectra) =>
      toSpectra(space, toSamples(spectra, gains, columns * (rows - 1)), windowLength),
    );
    const shares = powerOf(kept).slice(0, fineBands).shareOf(power.slice(0, fineBands)).root();
    // Wide bands hold no single partials, so the cue has nothing to say of them.
    return shares.withRows(power.rows, 0.5);
  });
}
