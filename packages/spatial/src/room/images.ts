import type { Evidence } from "@fasst/evidence";
import { type Image, NOISE_FLOOR } from "@fasst/evidence/cues";
import { withDirections } from "@fasst/kernels/operations";
import type { LocalPower } from "@fasst/schema";
import { firstColumns, soften } from "@fasst/tensor/arrays";
import type { Grid, Spectrogram } from "@fasst/transforms";

const SOFTENING = 0.3;
const LOADING = 1e-4;

/** The power of an image, and its spatial covariance at each frequency. */
export function describeImage(image: Spectrogram, mixturePower: Float64Array): Image {
  const { channels, frames } = image;
  return withDirections(image, (directions) => {
    const weights = directions.power();
    const power = soften(weights, frames, SOFTENING);
    mixturePower.forEach((mean, bin) =>
      weighByPower(weights, power, NOISE_FLOOR * mean, bin * frames, (bin + 1) * frames),
    );
    const value = directions.weigh(weights).mixing(channels * LOADING);
    return { place: { mixing: "convolutive", adapt: "free", value }, power };
  });
}

/** Raises `power` by `floor`, and divides `weights` by it. */
function weighByPower(
  weights: Float64Array,
  power: Float64Array,
  floor: number,
  first: number,
  end: number,
): void {
  for (let at = first; at < end; at++) weights[at] /= power[at] += floor;
}

/** The places and unsmoothed powers of sources that have free ones, in the frames of `grid`. */
export function imagesOf({ sources }: Evidence, { frames }: Grid): Image[] {
  return sources.map(({ parts: [{ place, spectrum }] }) => ({
    place,
    power: firstColumns((spectrum.power as LocalPower).value, frames).data,
  }));
}
