import type { Audio } from "@fasst/tensor";
import { addScaled, dot, quantiles, range, sumOf } from "@fasst/tensor/arrays";
import { lowStft } from "@fasst/transforms/planes";
import { windowNear } from "../windows.js";

/** How a band of a recording repeats itself. */
export interface Echoes {
  /** Its upper edge in Hz. */
  below: number;
  /** The squared coherence with what came 60 to 110 ms before, less any that lasts or grows later on. */
  strength: number;
  /** The seconds for which it would last at that strength. */
  seconds: number;
}

const WINDOW_SECONDS = 0.032;
const LOWEST_HERTZ = 150;
/** The bands' upper edges. */
const EDGES = [500, 1500, 4000, 7500];
/** Stretches of the past, in frames. The last is the distant one. */
const PASTS = [
  { lags: [4, 5, 6], frames: 3 },
  { lags: [7, 9, 11], frames: 5 },
  { lags: [13, 16, 19], frames: 8 },
  { lags: [22, 26, 30], frames: 12 },
  { lags: [35, 42, 49], frames: 20 },
];
/** The recording is cut into this many parts, which go to two halves in turn. */
const PARTS = 4;
/** A second channel is measured only in a recording that is shorter than this. */
const ENOUGH_SECONDS = 15;

/**
 * A room gives every frequency the same echo all the time, and the echo dies away. So in each bin the
 * coherence with earlier frames in one half of the recording is multiplied by that in the other, which
 * averages chance out. The median over bins passes over held notes, and loops do not die away.
 */
export function measureEchoes(audio: Audio): Echoes[] {
  const channels = audio.channels
    .map((samples) => ({ samples, energy: dot(samples, samples) }))
    .sort((a, b) => b.energy - a.energy)
    .slice(0, audio.channels[0].length < ENOUGH_SECONDS * audio.sampleRate ? 2 : 1)
    .filter(({ energy }, at) => at === 0 || energy > 0)
    .map(({ samples }) => samples);
  const windowLength = windowNear(WINDOW_SECONDS, audio.sampleRate);
  const binOf = (hertz: number): number =>
    Math.min(
      Math.floor(0.9 * (windowLength / 2 + 1)),
      Math.round((hertz * windowLength) / audio.sampleRate),
    );
  const { planes, frames } = lowStft(
    { ...audio, channels },
    windowLength,
    binOf(Math.max(...EDGES)) + 1,
  );
  const hop = windowLength / 2 / audio.sampleRate;

  return EDGES.flatMap((below, band) => {
    const [first, end] = [binOf(EDGES[band - 1] ?? LOWEST_HERTZ), binOf(below)];
    if (end <= first) return [];
    const ofBins = range(end - first).map((at) => {
      const rows = planes.map((plane) =>
        plane.subarray((first + at) * frames, (first + at + 1) * frames),
      );
      const pairs = channels.map((_, channel) =>
        whitened(rows[2 * channel], rows[2 * channel + 1]),
      );
      return PASTS.map(
        ({ lags }) =>
          sumOf(pairs.flatMap((pair) => lags.map((lag) => agreement(pair, lag)))) /
          (lags.length * pairs.length),
      );
    });
    const levels = PASTS.map(
      (_, past) =>
        quantiles(
          ofBins.map((own) => own[past]),
          0.5,
        )[0],
    );
    const area = sumOf(levels.map((level, past) => level * PASTS[past].frames));
    const seconds = levels[0] > 0 ? (hop * area) / levels[0] : 0;
    const [middle, later, distant] = levels.slice(2);
    const lasting = 3 * Math.max(0, distant) + Math.max(0, later - middle);
    return [{ below, strength: levels[0] - lasting, seconds }];
  });
}

type Row = readonly [real: Float64Array, imag: Float64Array];

/** Gives all but the faintest entries of a row the same size, and the row the energy 2. In place. */
function whitened(real: Float64Array, imag: Float64Array): Row {
  const floor = (1e-3 * (dot(real, real) + dot(imag, imag))) / real.length || 1;
  for (let at = 0; at < real.length; at++) {
    const gain = 1 / Math.sqrt(real[at] * real[at] + imag[at] * imag[at] + floor);
    real[at] *= gain;
    imag[at] *= gain;
  }
  const gain = Math.sqrt(2 / (dot(real, real) + dot(imag, imag) || 1));
  for (const part of [real, imag]) addScaled(part, gain - 1, part);
  return [real, imag];
}

/** Re(c₀·c₁*), where c is a half's Σ row[n]·row[n − lag]*. */
function agreement([real, imag]: Row, lag: number): number {
  const sums = [0, 0, 0, 0];
  for (let part = 0; part < PARTS; part++) {
    const end = Math.floor(((part + 1) * real.length) / PARTS);
    let [re, im] = [0, 0];
    for (let at = Math.max(lag, Math.floor((part * real.length) / PARTS)); at < end; at++) {
      re += real[at] * real[at - lag] + imag[at] * imag[at - lag];
      im += imag[at] * real[at - lag] - real[at] * imag[at - lag];
    }
    sums[2 * (part % 2)] += re;
    sums[2 * (part % 2) + 1] += im;
  }
  return sums[0] * sums[2] + sums[1] * sums[3];
}
