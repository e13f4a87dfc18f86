// What comes from each direction of a panned mix.
import type { Place, SearchOptions } from "@fasst/evidence";
import { fixedPowers } from "@fasst/evidence/cues";
import { createRandom, type Tensor } from "@fasst/tensor";
import { istft, type Spectrogram, stft } from "@fasst/transforms";
import { Bands, lowBand } from "@fasst/transforms/planes";
import { likeliestPower, locateImages, pannedPlace } from "./diffuse.js";
import type { Direction } from "./directions.js";
import { diffuseShare } from "./how-mixed.js";
import { refit, softPower } from "./refits.js";
import { roughPowers } from "./rough.js";
import { principalAxes, zonesOf } from "./zones.js";

// Most energy lies below half of this, and the cost of the refits then does not grow with the rate.
const REFIT_RATE = 5000;

/** What has been found of one direction. */
export interface PannedImage {
  /** Its place by its direction alone. */
  pan: Place;
  /** Its place as it was found: `pan`, or one for each frequency if some of it comes from all sides. */
  place: Place;
  /** Its power on the default {@link Bands}, by the directions alone. */
  rough: Tensor;
  /** Its lower bins, in mono if it is dry. */
  lows: Spectrogram;
  /** Its power in those. */
  lowPower: Float64Array;
}

/** A first rough separation lets each source's power be free in every bin, and refits then improve its lower bins. */
export async function findImages(
  mixture: Spectrogram,
  directions: readonly Pick<Direction, "gains" | "diffuse">[],
  { seed = 1, onProgress, threads, precision, signal }: SearchOptions,
): Promise<PannedImage[]> {
  const job = { threads, precision, signal };
  const band = lowBand(mixture, refitBins(mixture));
  const { windowLength } = band.transform;
  const low = istft(band, (band.frames * windowLength) / 2);
  // Dry sources in unison look like reverberation, and so few can be unmixed exactly.
  const isInvertible = directions.length <= mixture.channels;
  const diffuse = isInvertible
    ? 0
    : (directions[0].diffuse ?? diffuseShare(zonesOf(low, principalAxes(low))));
  const pans = directions.map(({ gains }) => pannedPlace(gains, diffuse));
  const powers = await roughPowers(
    mixture,
    directions.map(({ gains }) => gains),
    pans,
    job,
  );

  const bands = new Bands(mixture);
  const inBand = powers.map((power, source) => ({
    place: pans[source],
    power: bands.spread(power, band.bins).data,
  }));
  const settings = { ...job, diffuse, random: createRandom(seed), onProgress };
  const means = await refit(low, fixedPowers(band, inBand), settings);
  const images = means.map((mean) => stft(mean, windowLength));
  const mixings = diffuse > 0 ? locateImages(images, pans, mixture.bins) : undefined;
  return images.map((lows, source) => {
    const [pan, value] = [pans[source], mixings?.[source]];
    return {
      ...{ pan, lows, rough: powers[source] },
      place: value ? { mixing: "convolutive", adapt: "fixed", value } : pan,
      lowPower: value ? likeliestPower(lows, value) : softPower(lows),
    };
  });
}

/** The number of bins that are refitted. */
function refitBins({ sampleRate, transform: { windowLength } }: Spectrogram): number {
  let ratio = 1;
  while (sampleRate / ratio >= 2 * REFIT_RATE && (windowLength / ratio) % 8 === 0) ratio *= 2;
  return windowLength / ratio / 2 + 1;
}
