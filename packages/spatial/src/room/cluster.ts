import { meanPower } from "@fasst/estimator";
import { withDirections } from "@fasst/kernels/operations";
import { breathe, type Random } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { lowBand, powerOf } from "@fasst/transforms/planes";
import { type Activities, alignBins, sumNeighbours } from "./align.js";

const HIGHEST_HERTZ = 4000;
const BLIND_ITERATIONS = 12;
const GUIDED_PASSES = 6;
const GUIDED_ITERATIONS = 3;
const GUIDING_SHARE = 1 / 8;
const LOADING = 1e-6;
const TINY = 1e-100;
// Bins this far below their frequency's mean power count half.
const FAINT = 1e-4;

/** The bins of a spectrogram that are clustered. */
export function clusteredBand(spectrogram: Spectrogram): Spectrogram {
  const { bins, sampleRate } = spectrogram;
  const count = 1 + Math.ceil((2 * HIGHEST_HERTZ * (bins - 1)) / sampleRate);
  return lowBand(spectrogram, Math.min(bins, count));
}

/**
 * The F × N share of each source in each bin. Each frequency is clustered alone by a mixture
 * of complex angular central Gaussians (Ito, Araki and Nakatani, 2016), the clusters are aligned,
 * and each frequency is then clustered again with its neighbours' activities as the prior.
 * `known` powers of the sources, which may be 0 where nothing is known, replace the blind steps.
 */
export async function clusterBins(
  spectrogram: Spectrogram,
  sources: number,
  random: Random,
  signal?: AbortSignal,
  known?: readonly Float64Array[],
): Promise<Activities> {
  const { bins, frames } = spectrogram;
  const cluster = createClusterer(spectrogram);
  await breathe(signal);
  const starts = known?.map((power) => power.subarray(0, bins * frames).map((own) => own + TINY));
  let masks = starts
    ? cluster(starts, BLIND_ITERATIONS, true)
    : cluster(drawSources(sources, bins * frames, random), BLIND_ITERATIONS, false);
  if (!known) masks = await alignBins(masks, frames, random, signal);
  for (let pass = 0; pass < GUIDED_PASSES; pass++) {
    await breathe(signal);
    const priors = masks.map((mask) => sumNeighbours(mask, frames, GUIDING_SHARE));
    masks = cluster(priors, GUIDED_ITERATIONS, true);
  }
  return masks;
}

/** Gives each bin to a source at random. */
function drawSources(sources: number, size: number, random: Random): Activities {
  const drawn = range(sources).map(() => new Float64Array(size));
  for (let at = 0; at < size; at++) drawn[Math.floor(sources * random.uniform())][at] = 1;
  return drawn;
}

/**
 * Clusters each frequency from the activities `starts`, which may also serve as its prior: F × N values, or N
 * for all frequencies. Gives each source's F × N share.
 */
type Clusterer = (starts: Activities, iterations: number, isPrior: boolean) => Activities;

/** The clusterer of a spectrogram. A faint bin teaches little, and is shared evenly. */
export function createClusterer(spectrogram: Spectrogram): Clusterer {
  const { channels, frames } = spectrogram;
  const trust = powerOf(spectrogram);
  meanPower(spectrogram).forEach((mean, bin) =>
    toTrust(trust.subarray(bin * frames, (bin + 1) * frames), (FAINT * mean) / channels),
  );
  return (starts, iterations, isPrior) =>
    withDirections(spectrogram, (directions) =>
      directions.weigh(trust).cluster({ starts, iterations, isPrior, spread: channels * LOADING }),
    );
}

function toTrust(powers: Float64Array, faint: number): void {
  for (let n = 0; n < powers.length; n++) powers[n] /= powers[n] + faint;
}
