import { addPower } from "@fasst/estimator/online";
import type { Prediction } from "@fasst/schema";
import { binAt, keepFor, type LiveCue, type LiveGrid, TINY } from "./cue.js";

const BAND_HERTZ = 400;
/** Seconds: within which an echo is expected after the filter's delay, and for which sound counts as heard. */
const SECONDS = { echo: 0.3, heard: 60 };
/** The power of an echo over that of the known track, before anything has been learnt. */
const GAIN = 100;
/** How steeply it falls as the latest sound becomes a smaller share of all that was heard. */
const ORDER = 6;

/**
 * Adds to `power` the echo that a filter cannot have learnt yet. That is all of it in a band whose
 * known track has only just begun, and soon nothing.
 */
export function addUnlearnt(
  prediction: Prediction,
  power: Float64Array,
  longestDelay: number,
  grid: LiveGrid,
): LiveCue {
  const { bins, hopSeconds, sampleRate } = grid;
  const width = binAt(BAND_HERTZ, grid);
  const bands = Math.ceil(bins / width);
  const reach = Math.ceil(SECONDS.echo / hopSeconds);
  const slots = Math.ceil(longestDelay / hopSeconds) + reach + 1;
  const past = new Float64Array(slots * bands);
  const totals = new Float64Array(bands);
  const known = new Float64Array(bins);
  const keep = keepFor(SECONDS.heard, grid);
  let slot = 0;
  let lag = -1;
  return (estimator) => {
    const inputs = estimator.predictions.get(prediction)?.inputs ?? [];
    const run = (): void => {
      const delay = Math.round(prediction.delay / sampleRate / hopSeconds);
      if (delay !== lag) totals.fill(0);
      lag = delay;
      slot = (slot + 1) % slots;
      addPower(known.fill(0), inputs);
      for (let band = 0, first = 0; band < bands; band++, first += width) {
        const end = Math.min(bins, first + width);
        let sum = 0;
        for (let bin = first; bin < end; bin++) sum += known[bin];
        past[slot * bands + band] = sum / (end - first);
        let recent = Math.abs(TINY);
        for (let back = lag; back < lag + reach; back++)
          recent += past[((slot + slots - back) % slots) * bands + band];
        if (!estimator.isSilent) totals[band] = keep * totals[band] + recent / reach;
        const novelty = recent / Math.max(recent, totals[band]);
        const echo = ((GAIN * recent) / reach) * novelty ** ORDER;
        for (let bin = first; bin < end; bin++) power[bin] += echo;
      }
    };
    return [{ cost: 0.01 * bins, run }];
  };
}
