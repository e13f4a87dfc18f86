import type { Bands } from "./bands.js";
import { createPlanes } from "./grid.js";
import type { Covariance, Spectrogram } from "./types.js";

/**
 * The mean of X·Xᴴ over each band, for a fit that costs what the bands cost. It has the form of a QERB's
 * covariance, but not its frequencies, so a model of it must not filter a recording.
 */
export function pooledCovariance(
  spectrogram: Spectrogram,
  { edges, count }: Pick<Bands, "edges" | "count">,
): Covariance {
  if (count === spectrogram.bins) return spectrogram;
  const { sampleRate, channels, frames, planes: vectors } = spectrogram;
  const { windowLength } = spectrogram.transform;
  const transform = { type: "qerb", windowLength, bins: count } as const;
  const grid = { sampleRate, transform, channels, bins: count, frames };
  const planes = createPlanes(grid, channels * channels);
  for (let band = 0; band < count; band++) {
    const [first, end, to] = [edges[band] * frames, edges[band + 1] * frames, band * frames];
    for (let row = 0; row < channels; row++) {
      const [re, im] = [vectors[2 * row], vectors[2 * row + 1]];
      const crossed = { re, im, first, end, to, frames };
      for (let column = row; column < channels; column++) {
        const [real, imag] = [planes[row * channels + column], planes[column * channels + row]];
        meanProducts(real, imag, vectors[2 * column], vectors[2 * column + 1], crossed);
      }
    }
  }
  return { ...grid, layout: "hermitian", planes };
}

/** The rows of a channel from the entry `first` up to `end`, and the entry `to` at which their band starts. */
type Rows = Record<"re" | "im", Float64Array> & Record<"first" | "end" | "to" | "frames", number>;

/** The mean of a·b* over some rows of a. On the diagonal, `real` and `imag` are one plane. */
function meanProducts(
  real: Float64Array,
  imag: Float64Array,
  bRe: Float64Array,
  bIm: Float64Array,
  { re: aRe, im: aIm, first, end, to, frames }: Rows,
): void {
  const weight = frames / (end - first);
  for (let frame = 0; frame < frames; frame++) {
    let re = 0,
      im = 0;
    for (let at = first + frame; at < end; at += frames) {
      re += aRe[at] * bRe[at] + aIm[at] * bIm[at];
      im += aIm[at] * bRe[at] - aRe[at] * bIm[at];
    }
    imag[to + frame] = weight * im;
    real[to + frame] = weight * re;
  }
}
