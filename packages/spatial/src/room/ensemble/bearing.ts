import { withDirections } from "@fasst/kernels/operations";
import type { Tensor } from "@fasst/tensor";
import { meanNearby, range, sumOf } from "@fasst/tensor/arrays";
import { createFft, type Spectrogram } from "@fasst/transforms";
import { binHertz } from "../levels.js";
import type { Seat } from "../seats.js";

/** The direct path from a source to the microphones, which ties its frequencies together. */
export interface Bearing {
  /** How much later than the first microphone each one hears it, in seconds. */
  readonly delays: number[];
  /** How loud each microphone hears it. The squares add up to 1. */
  readonly gains: number[];
}

/** The longest delay that is looked for: microphones 2 m apart. */
export const LONGEST_DELAY = 0.006;

const OVERSAMPLING = 4;
const TAPER = 0.5;
const DIRECT_SHARE = 0.5;
const DIFFUSE_HERTZ = 250;
const LOADING = 0.02;

/** Finds bearings in a spectrogram, and says what they sound like in it. */
export class Compass {
  /** At each frequency, the real I × I coherence of the echoes, with a mean diagonal of 1. */
  readonly #diffuse: Float64Array[];

  constructor(readonly spectrogram: Spectrogram) {
    const { bins, frames, channels } = spectrogram;
    const size = channels ** 2;
    const means = withDirections(spectrogram, (directions) =>
      directions.weigh(new Float64Array(bins * frames).fill(1)).covariances(LOADING),
    );
    const radius = Math.round(DIFFUSE_HERTZ / binHertz(spectrogram));
    const { data } = meanNearby({ shape: [bins, 2 * size], data: means }, radius, 0);
    this.#diffuse = range(bins).map((bin) => data.subarray(2 * bin * size, (2 * bin + 1) * size));
  }

  /** The direct sound of a bearing among the room's echoes, or without one the echoes alone. */
  seatOf(bearing?: Bearing): Seat {
    const { channels } = this.spectrogram;
    const step = 2 * Math.PI * binHertz(this.spectrogram);
    return this.#diffuse.map((diffuse, bin): Required<Tensor> => {
      const data = diffuse.map((value) => ((1 - DIRECT_SHARE) * value) / channels);
      const imag = new Float64Array(channels ** 2);
      for (let entry = 0; bearing && entry < channels ** 2; entry++) {
        const [row, column] = [Math.floor(entry / channels), entry % channels];
        const gain = DIRECT_SHARE * bearing.gains[row] * bearing.gains[column];
        const phase = step * bin * (bearing.delays[column] - bearing.delays[row]);
        data[entry] += gain * Math.cos(phase);
        imag[entry] = gain * Math.sin(phase);
      }
      return { shape: [channels, channels], data, imag };
    });
  }
}

/** Which bins of a spectrogram to read a bearing from. */
export interface Reading {
  /** F × N weights of X·Xᴴ. */
  weights: Float64Array;
  /** The first and the last but one. Default: all. */
  bins?: readonly [number, number];
  /** Likewise. */
  frames?: readonly [number, number];
  /** The longest delay, in seconds. */
  longest?: number;
}

/** The bearing at which the cross-correlations with the first microphone peak. */
export function createBearingReader(spectrogram: Spectrogram): (reading: Reading) => Bearing {
  const { planes, channels, frames: step, sampleRate, transform } = spectrogram;
  const size = OVERSAMPLING * transform.windowLength;
  const fft = createFft(size);
  const [cross, correlation] = [new Float64Array(2 * size), new Float64Array(2 * size)];
  const rate = OVERSAMPLING * sampleRate;
  return ({
    weights,
    bins = [0, spectrogram.bins],
    frames = [0, step],
    longest = LONGEST_DELAY,
  }) => {
    const powers = new Float64Array(channels);
    const delays = range(channels).map((channel) => {
      const [aRe, aIm, bRe, bIm] = [
        planes[0],
        planes[1],
        planes[2 * channel],
        planes[2 * channel + 1],
      ];
      cross.fill(0);
      for (let bin = bins[0]; bin < bins[1]; bin++) {
        let [re, im, power] = [0, 0, 0];
        for (let at = bin * step + frames[0]; at < bin * step + frames[1]; at++) {
          re += weights[at] * (aRe[at] * bRe[at] + aIm[at] * bIm[at]);
          im += weights[at] * (aIm[at] * bRe[at] - aRe[at] * bIm[at]);
          power += weights[at] * (bRe[at] * bRe[at] + bIm[at] * bIm[at]);
        }
        // Halfway to the phase transform: a frequency that is seldom heard still has a say.
        const scale = 1 / Math.sqrt(Math.sqrt(re * re + im * im + 1e-100));
        cross[2 * bin] = scale * re;
        cross[2 * bin + 1] = scale * im;
        powers[channel] += power;
      }
      if (channel === 0) return 0;
      fft.forward(cross, correlation);
      const reach = Math.min(Math.floor(longest * rate), size / 2 - 1);
      // A tone correlates as well at any multiple of its period, so the shorter delay is preferred.
      const scoreOf = (lag: number): number =>
        correlation[2 * ((lag + size) % size)] *
        (1 - (TAPER * Math.abs(lag)) / (LONGEST_DELAY * rate));
      let best = 0;
      for (let lag = -reach; lag <= reach; lag++) if (scoreOf(lag) > scoreOf(best)) best = lag;
      return best / rate;
    });
    const total = sumOf(powers) || 1;
    return { delays, gains: Array.from(powers, (power) => Math.sqrt(power / total)) };
  };
}
