import type { FrameSpectrum } from "@fasst/estimator/online";
import type { Prediction } from "@fasst/schema";
import { binAt, keepFor, type LiveCue, type LiveGrid, TINY } from "./cue.js";

const BAND_HERTZ = [200, 3000] as const;
const MEMORY_SECONDS = 2;
/** The filter starts this long before the strongest echo, and stays while that is between the two. */
const LEAD_SECONDS = { least: 0.01, usual: 0.032, most: 0.085 };
/** A lag must be this many times as coherent as the mean lag, and as the lags that the filter has. */
const CLEAR = { ofMean: 2.5, ofHeld: 1.5 };

/** Finds by how much an echo follows the known track: the lag, up to `longest` seconds, at which their phases go together. */
export function followDelay(prediction: Prediction, longest: number, grid: LiveGrid): LiveCue {
  const [first, end] = BAND_HERTZ.map((hertz) => 2 * binAt(hertz, grid));
  const width = end - first;
  const framesIn = (seconds: number): number => Math.round(seconds / grid.hopSeconds);
  const lags = framesIn(longest);
  const [least, usual, most] = Object.values(LEAD_SECONDS).map(framesIn);
  const hop = Math.round(grid.hopSeconds * grid.sampleRate);
  const keep = keepFor(MEMORY_SECONDS, grid);
  const [past, cross] = [0, 1].map(() => new Float64Array(lags * width));
  const [heard, known] = [0, 1].map(() => new Float64Array(width));
  const [coherence, counts, sounds] = [0, 1, 2].map(() => new Float64Array(lags));
  let slot = 0;

  const correlate = (): void => {
    for (let lag = 0; lag < lags; lag++) {
      const from = (slot + lags - lag) % lags;
      if (sounds[from] === 0) continue;
      let sum = 0;
      for (let at = 0, z = from * width, own = lag * width; at < width; at += 2, z += 2, own += 2) {
        const re = keep * cross[own] + heard[at] * past[z] + heard[at + 1] * past[z + 1];
        const im = keep * cross[own + 1] + heard[at + 1] * past[z] - heard[at] * past[z + 1];
        cross[own] = re + TINY;
        cross[own + 1] = im + TINY;
        sum += re * re + im * im;
      }
      counts[lag] = keep * keep * counts[lag] + 1;
      coherence[lag] = sum / counts[lag];
    }
  };
  const choose = (): void => {
    const start = Math.round(prediction.delay / hop);
    let best = 0;
    let mean = 0;
    let held = 0;
    let count = 0;
    for (let lag = 0; lag < lags; lag++) {
      if (coherence[lag] > coherence[best]) best = lag;
      if (lag <= start + most && (start === 0 || lag >= start + least))
        held = Math.max(held, coherence[lag]);
      mean += coherence[lag];
      if (coherence[lag] > 0) count++;
    }
    if (coherence[best] > Math.max((CLEAR.ofMean * mean) / count, CLEAR.ofHeld * held))
      prediction.delay = hop * Math.max(0, best - usual);
  };
  return ({ frame, predictions }) => {
    const inputs = predictions.get(prediction)?.inputs ?? [];
    const run = (): void => {
      slot = (slot + 1) % lags;
      sounds[slot] = Number(phasesOf(inputs, first, known));
      past.set(known, slot * width);
      if (!phasesOf(frame.spectra, first, heard)) return;
      correlate();
      choose();
    };
    return [{ cost: 0.002 * lags * width, run }];
  };
}

/** Writes the channels' sum from `first` on to `out`, at a size of 1. Tells whether it has sound. */
function phasesOf(spectra: readonly FrameSpectrum[], first: number, out: Float64Array): boolean {
  let hasSound = false;
  for (let at = 0; at < out.length; at += 2) {
    let re = 0;
    let im = 0;
    // Unequal gains keep channels of opposite polarity from cancelling.
    for (let channel = 0; channel < spectra.length; channel++) {
      re += spectra[channel][first + at] / (channel + 1);
      im += spectra[channel][first + at + 1] / (channel + 1);
    }
    const size = Math.sqrt(re * re + im * im);
    hasSound ||= size > TINY;
    out[at] = re / (size + TINY);
    out[at + 1] = im / (size + TINY);
  }
  return hasSound;
}
