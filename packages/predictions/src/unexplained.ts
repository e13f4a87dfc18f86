import type { FittedPrediction } from "@fasst/estimator/operations";
import type { Audio, Tensor } from "@fasst/tensor";
import { range, soften } from "@fasst/tensor/arrays";
import { type Grid, type Spectrogram } from "@fasst/transforms";
import { deferredStft, stftPower } from "@fasst/transforms/planes";
import { windowNear } from "./windows.js";

/** A sound that was found in a recording: what a filter predicts of it, and what none can. */
export interface FoundSound extends FittedPrediction {
  /** The part of `rest` that still belongs to the sound. */
  unexplained: Unexplained;
}

/** A sound that no filter predicts. */
export interface Unexplained {
  /** The STFT in which it was measured. */
  grid: Grid;
  /** Its share of each of the F × N bins, from 0 to 1. */
  share: Tensor;
  /** The F × N magnitudes that it is a share of, if a longer window is to weigh it by them. */
  whole?: Tensor;
}

const WINDOW_SECONDS = 0.032;
/** Ratios are counted in steps of a quarter of an octave, from this power of two up. */
const LEAST_OCTAVE = -24;
const STEPS = 4;
const OCTAVES = 32;

/** A recording in the short frames in which what is unexplained is measured. */
export interface Analysis {
  spectrogram: Spectrogram;
  /** F × N. */
  power: Float64Array;
}

const ofRests = new WeakMap<Audio, Analysis>();

/** The analysis of a recording. That of a rest serves every sound in it, and then its evidence. */
export function analyse(audio: Audio, isRest = false): Analysis {
  const known = ofRests.get(audio);
  if (known) return known;
  const windowLength = windowNear(WINDOW_SECONDS, audio.sampleRate);
  const spectrogram = deferredStft(audio, windowLength);
  const analysis = { spectrogram, power: stftPower(audio, windowLength) };
  if (isRest) ofRests.set(audio, analysis);
  return analysis;
}

/** The power in each bin of short frames, averaged over its neighbours. */
export function localPower(audio: Audio, isRest = false): { grid: Grid; power: Float64Array } {
  const { spectrogram, power } = analyse(audio, isRest);
  const { sampleRate, transform, channels, bins, frames } = spectrogram;
  const grid = { sampleRate, transform, channels, bins, frames };
  return { grid, power: soften(power, frames, 0.5) };
}

/** `power` as it lingers: `delay` frames later, and falling to `keep` of itself in each frame. */
export function lingering(
  power: Float64Array,
  frames: number,
  delay: number,
  keep: number,
): Float64Array {
  const out = new Float64Array(power.length);
  for (let row = 0; row < power.length; row += frames) {
    let level = 0;
    for (let at = row + delay; at < row + frames; at++)
      out[at] = level = keep * level + (1 - keep) * power[at - delay];
  }
  return out;
}

/**
 * The ratio of `power` to `guide` that the share `quantile` of these bins stays below. A frame counts
 * by its part of the guide at that frequency. Where nothing else sounds, a sound that follows the guide is all there is.
 */
export function lowRatio(
  power: Float64Array,
  guide: Float64Array,
  frames: number,
  bins: readonly number[],
  quantile: number,
): number {
  const counts = new Float64Array(STEPS * OCTAVES);
  for (const bin of bins) countRatios(counts, power, guide, bin * frames, (bin + 1) * frames);
  let left = quantile * counts.reduce((a, b) => a + b);
  const step = counts.findIndex((count) => (left -= count) <= 0);
  return step <= 0 ? 0 : 2 ** (LEAST_OCTAVE + (step + 1 + left / counts[step]) / STEPS);
}

function countRatios(
  counts: Float64Array,
  power: Float64Array,
  guide: Float64Array,
  start: number,
  end: number,
): void {
  let sum = 0;
  for (let at = start; at < end; at++) sum += guide[at];
  // Neighbouring frames are much alike, so every other one will do.
  for (let at = start; at < end; at += 2) {
    if (!(guide[at] > 0)) continue;
    const step = STEPS * (Math.log2(power[at] / guide[at]) - LEAST_OCTAVE);
    counts[Math.max(0, Math.min(counts.length - 1, Math.floor(step)))] += guide[at] / sum;
  }
}

/** The bins between two frequencies in Hz. */
export function binsWithin(
  { bins, sampleRate }: Grid,
  { from, to }: { from: number; to: number },
): number[] {
  const step = sampleRate / 2 / (bins - 1);
  return range(bins).filter((bin) => bin * step >= from && bin * step < to);
}

/** The bins of each band, given the edges between the bands in Hz. No band is empty. */
export function bandsOf({ bins, sampleRate }: Grid, edges: readonly number[]): number[][] {
  const bands = [...edges, Infinity].map((): number[] => []);
  for (let bin = 0; bin < bins; bin++) {
    const hertz = (bin * sampleRate) / 2 / (bins - 1);
    bands[edges.filter((edge) => edge <= hertz).length].push(bin);
  }
  return bands.filter((band) => band.length > 0);
}
