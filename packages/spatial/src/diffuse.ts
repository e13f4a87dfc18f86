// Sources that are a direction and a diffuse part. Formulas: docs/methods-places.md#panned
import type { Place } from "@fasst/evidence";
import { diffuseMixing } from "@fasst/schema/internal";
import type { Tensor } from "@fasst/tensor";
import { addScaled, dot, range, rowOf, times, toShares } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { binCovariance, fullRankMixing, meanDiagonal, powerOf } from "@fasst/transforms/planes";

/** How much a source's pan counts at each frequency, beside what its image shows there. */
const PAN_WEIGHT = 0.2;

/** The place of a panned source, the same at all frequencies. */
export function pannedPlace(gains: Float64Array, diffuse: number): Place {
  const value =
    diffuse > 0 ? diffuseMixing(gains, diffuse) : { shape: [gains.length, 1], data: gains.slice() };
  return { mixing: "instantaneous", adapt: "fixed", value };
}

/** The I × I entries of A·Aᵀ, for a place that is the same at all frequencies. */
export function covarianceOf({ value }: Place): Float64Array {
  const [channels] = value.shape;
  const entry = (at: number): number =>
    dot(rowOf(value, Math.floor(at / channels)), rowOf(value, at % channels));
  return Float64Array.from(range(channels * channels), entry);
}

/**
 * The mixing of each source in `bins` bins: that of its image where it dominates, drawn towards its pan.
 * Reverberation moves each partial to a place of its own, to which it returns whenever it sounds.
 */
export function locateImages(
  images: readonly Spectrogram[],
  pans: readonly Place[],
  bins = images[0].bins,
): Tensor[] {
  const shares = toShares(images.map(powerOf));
  return images.map((image, source) => {
    const { frames, channels } = image;
    const usual = covarianceOf(pans[source]);
    const squares = times(shares[source], shares[source]);
    const weights = times(squares, squares);
    const covariances = range(bins).map((bin) => {
      // Beyond the image there are no weights, and the pan is all that is known.
      const own = binCovariance(image, bin, weights.subarray(bin * frames, (bin + 1) * frames));
      const trace = channels * meanDiagonal(own);
      const [gain, rest] = trace > 1e-200 ? [(1 - PAN_WEIGHT) / trace, PAN_WEIGHT] : [0, 1];
      for (let at = 0; at < usual.length; at++) {
        own.data[at] = gain * own.data[at] + rest * usual[at];
        own.imag[at] *= gain;
      }
      return own;
    });
    return fullRankMixing(covariances);
  });
}

/** The likeliest power v of each bin of an image Y under a lower triangular mixing A: |A⁻¹·Y|² / I. */
export function likeliestPower(image: Spectrogram, { shape, data, imag }: Tensor): Float64Array {
  const { channels, frames } = image;
  const planes = image.planes.map((plane) => plane.slice());
  for (let bin = 0; bin < image.bins; bin++) {
    const rows = planes.map((plane) => plane.subarray(bin * frames, (bin + 1) * frames));
    for (let row = 0; row < channels; row++) {
      const [re, im] = [rows[2 * row], rows[2 * row + 1]];
      const entry = (column: number): number => (row * channels + column) * shape[2] + bin;
      for (let column = 0; column < row; column++) {
        const [gainRe, gainIm] = [data[entry(column)], imag?.[entry(column)] ?? 0];
        addScaled(re, -gainRe, rows[2 * column]);
        addScaled(re, gainIm, rows[2 * column + 1]);
        addScaled(im, -gainRe, rows[2 * column + 1]);
        addScaled(im, -gainIm, rows[2 * column]);
      }
      for (const part of [re, im]) addScaled(part, 1 / data[entry(row)] - 1, part);
    }
  }
  return powerOf({ ...image, planes });
}
