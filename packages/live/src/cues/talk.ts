import { smoothOverBins } from "@fasst/estimator/online";
import { Beat } from "./beat.js";
import { binAt, hearing, keepFor, type LiveCue, type LiveGrid, TINY } from "./cue.js";

const BAND_HERTZ = [150, 3500] as const;
/** Seconds: longer than a syllable's pitch holds, of the mean that takes out a hum, and of the verdict. */
const SECONDS = { lag: 0.22, steady: 10, verdict: 4 };
/** A sound counts as music from this correlation over that lag, or from a beat of this strength. */
const KNEES = { notes: 0.28, beat: 0.11 };
/** It is talk until so many seconds have said otherwise. */
const DOUBT_SECONDS = 0.1;

/** Writes to `talk[0]` how surely the sound is no music, whose peaks stay where they are or come back in time. */
export function followTalk(talk: Float64Array, grid: LiveGrid): LiveCue {
  const [first, end] = BAND_HERTZ.map((hertz) => binAt(hertz, grid));
  const width = end - first;
  const lag = Math.ceil(SECONDS.lag / grid.hopSeconds);
  const past = new Float64Array(lag * width);
  const [peaks, around, steady] = [0, 1, 2].map(() => new Float64Array(width));
  const [keepSteady, keep] = [SECONDS.steady, SECONDS.verdict].map((own) => keepFor(own, grid));
  const passes = Math.ceil((80 / grid.hertzPerBin) ** 2);
  /** Running sums: of the correlations, of their weights, and of the frames. */
  const sums = new Float64Array(3);
  const beat = new Beat(grid);
  const powers = new Float64Array(end);
  let slot = 0;
  return (estimator) => {
    const hear = (): void => {
      const { spectra } = estimator.frame;
      for (let bin = 0; bin < end; bin++) {
        let power = 0;
        for (let channel = 0; channel < spectra.length; channel++)
          power += spectra[channel][2 * bin] ** 2 + spectra[channel][2 * bin + 1] ** 2;
        powers[bin] = power;
      }
      beat.hear(powers);
      for (let at = 0; at < width; at++)
        around[at] = peaks[at] = Math.sqrt(Math.sqrt(powers[first + at]));
      smoothOverBins(around, passes);
      slot = (slot + 1) % lag;
      let shared = 0;
      let own = Math.abs(TINY);
      let earlier = Math.abs(TINY);
      for (let at = 0, old = slot * width; at < width; at++, old++) {
        const peak = peaks[at] - around[at] - steady[at];
        steady[at] += (1 - keepSteady) * peak;
        shared += peak * past[old];
        own += peak * peak;
        earlier += past[old] * past[old];
        past[old] = peak;
      }
      // A tail is like what came before it, so only the louder of the two frames may be the later one.
      const weight = own * Math.min(1, own / earlier) ** 2;
      sums[0] = keep * sums[0] + (weight * shared) / Math.sqrt(own * earlier);
      sums[1] = keep * sums[1] + weight;
      sums[2] = keep * sums[2] + grid.hopSeconds;
      const lasting = ((sums[0] / sums[1]) * sums[2]) / (sums[2] + DOUBT_SECONDS);
      const music = Math.max(0, lasting / KNEES.notes) ** 4 + (beat.strength[0] / KNEES.beat) ** 4;
      talk[0] = 1 / (1 + music * music);
    };
    return [{ ...hearing(estimator, 0, hear), cost: 15 }];
  };
}
