import type { Evidence } from "@fasst/evidence";
import { type Image, NOISE_FLOOR } from "@fasst/evidence/cues";
import { type Directions, withDirections } from "@fasst/kernels/operations";
import type { LocalPower } from "@fasst/schema";
import { firstColumns, multiplyInto, soften } from "@fasst/tensor/arrays";
import type { Grid, Spectrogram } from "@fasst/transforms";

const SOFTENING = 0.3;
const LOADING = 1e-4;

/** The power of an image, and its spatial covariance at each frequency. */
export function describeImage(image: Spectrogram, mixturePower: Float64Array): Image {
  return withDirections(image, (directions) =>
    describe(directions, directions.power(), mixturePower, image),
  );
}

/** {@link describeImage} of each F × N share of a mixture's magnitudes. All have its directions. */
export function describeShares(
  mixture: Spectrogram,
  shares: readonly Float64Array[],
  mixturePower: Float64Array,
): Image[] {
  return withDirections(mixture, (directions) => {
    const power = directions.power();
    const own = new Float64Array(power.length);
    return shares.map((share) => {
      multiplyInto(own, share, share);
      multiplyInto(own, own, power);
      return describe(directions, own, mixturePower, mixture);
    });
  });
}

/** `weights` is the image's power, and is used up. */
function describe(
  directions: Directions,
  weights: Float64Array,
  mixturePower: Float64Array,
  { channels, frames }: Grid,
): Image {
  const power = soften(weights, frames, SOFTENING);
  mixturePower.forEach((mean, bin) =>
    weighByPower(weights, power, NOISE_FLOOR * mean, bin * frames, (bin + 1) * frames),
  );
  const value = directions.weigh(weights).mixing(channels * LOADING);
  return { place: { mixing: "convolutive", adapt: "free", value }, power };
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
