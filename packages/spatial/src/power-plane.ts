import { analyseBins, type BinChoice } from "@fasst/kernels/operations";
import type { Audio, Tensor } from "@fasst/tensor";
import { dot, range } from "@fasst/tensor/arrays";
import { gridOf, type Spectrogram } from "@fasst/transforms";
import { framingOf, powerOf } from "@fasst/transforms/planes";

/** The powers of the low bins of an STFT, F × N. */
export interface PowerPlane extends Tensor {
  readonly hertzPerBin: number;
  /** Frames in a second. */
  readonly frameRate: number;
}

/** The loudest channel alone. Unlike their sum, it does not depend on delays or polarity. */
export function loudestChannel({ sampleRate, channels }: Audio): Audio {
  const energies = channels.map((samples) => dot(samples, samples));
  return { sampleRate, channels: [channels[energies.indexOf(Math.max(...energies))]] };
}

/** The samples of a window that lasts about `milliseconds` at any sample rate. */
export function windowLasting(milliseconds: number, sampleRate: number): number {
  const wanted = (milliseconds * sampleRate) / 1000;
  const misfit = (length: number): number => Math.abs(Math.log(length / wanted));
  // The kernels take lengths with the factors 2 and 3, and one of those is always within 6 %.
  const [windowLength] = range(5)
    .map((threes) => 3 ** threes * 2 ** Math.max(2, Math.round(Math.log2(wanted / 3 ** threes))))
    .sort((one, other) => misfit(one) - misfit(other));
  return windowLength;
}

/** The powers up to `hertz`, in frames that last about `milliseconds` at any sample rate. */
export function powerPlane(audio: Audio, milliseconds: number, hertz: number): PowerPlane {
  const windowLength = windowLasting(milliseconds, audio.sampleRate);
  const hertzPerBin = audio.sampleRate / windowLength;
  const count = Math.min(windowLength / 2, Math.round(hertz / hertzPerBin)) + 1;
  const band = someBins(audio, windowLength, { first: 0, step: 1, count });
  const shape = [count, band.frames];
  return { shape, data: powerOf(band), hertzPerBin, frameRate: 2 * hertzPerBin };
}

/** Some bins of an STFT, to measure in. The window has no other factors than 2 and 3. */
export function someBins(audio: Audio, windowLength: number, bins: BinChoice): Spectrogram {
  const transform = { type: "stft", windowLength } as const;
  const grid = gridOf(audio, transform);
  const planes = analyseBins(audio, framingOf(windowLength, grid.frames), bins);
  return { ...grid, transform, bins: bins.count, layout: "vector", planes };
}

/** The power in each frame from `low` hertz up to, but without, `high`. */
export function levelsBetween(plane: PowerPlane, low: number, high: number): Float64Array {
  const { shape, data, hertzPerBin } = plane;
  const levels = new Float64Array(shape[1]);
  const end = Math.min(shape[0], Math.round(high / hertzPerBin));
  for (let bin = Math.round(low / hertzPerBin); bin < end; bin++)
    for (let n = 0, at = bin * shape[1]; n < levels.length; n++, at++) levels[n] += data[at];
  return levels;
}
