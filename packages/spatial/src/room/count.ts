import { withDirections } from "@fasst/kernels/operations";
import { createTensor, type Random, symmetricEigenvectors } from "@fasst/tensor";
import { columnSums, dot, range, rootsOf, sumOf, times } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { hopSeconds, powerOf } from "@fasst/transforms/planes";
import type { Activities } from "./align.js";
import { clusterBins } from "./cluster.js";
import { sharesOfRows } from "./levels.js";

const MOST_COUNTED = 6;
const LEAST_INDEPENDENCE = 0.15;
const MOST_FOLLOWING = { talkers: 0.55, instruments: 0.8 };
const ECHO_SECONDS = 0.25;
// Clusters of one frequency differ by construction. Only a true direction holds this far away.
const BIN_LAG = 4;

/**
 * As `clusterBins`, with two sources and then more, until a cluster would be a blend of others. A second
 * cluster that only follows the first is its echo, although instruments also rise and fall together.
 */
export async function clusterUncounted(
  spectrogram: Spectrogram,
  isMusic: boolean,
  random: Random,
  signal?: AbortSignal,
): Promise<Activities> {
  let masks = await clusterBins(spectrogram, 2, random, signal);
  if (following(spectrogram, masks) > MOST_FOLLOWING[isMusic ? "instruments" : "talkers"])
    return [masks[0].fill(1)];
  for (let count = 3; count <= MOST_COUNTED; count++) {
    const more = await clusterBins(spectrogram, count, random, signal);
    if (!(independence(spectrogram, more) > LEAST_INDEPENDENCE)) break;
    masks = more;
  }
  return masks;
}

/**
 * As `clusterBins`, from the `known` powers of remembered sources. If those are not all distinct, a
 * blind clustering takes over once it finds that many that are: a new source has entered.
 */
export async function clusterRemembered(
  spectrogram: Spectrogram,
  known: readonly Float64Array[],
  random: Random,
  signal?: AbortSignal,
): Promise<Activities> {
  const carried = await clusterBins(spectrogram, known.length, random, signal, known);
  if (independence(spectrogram, carried) > LEAST_INDEPENDENCE) return carried;
  const blind = await clusterBins(spectrogram, known.length, random, signal);
  return independence(spectrogram, blind) > LEAST_INDEPENDENCE ? blind : carried;
}

/**
 * The least eigenvalue of the cosines between the clusters' spatial covariances, less their diffuse
 * parts: 1 for unrelated directions, 0 if one is a combination of the others.
 */
function independence(spectrogram: Spectrogram, masks: Activities): number {
  const { channels, frames } = spectrogram;
  const size = 2 * channels ** 2;
  const peaks = withDirections(spectrogram, (directions) => {
    const loudness = rootsOf(sharesOfRows(directions.power(), frames));
    return masks.map((mask) => directions.weigh(times(mask, loudness)).covariances(0));
  });
  for (const own of peaks)
    for (let matrix = 0; matrix < own.length; matrix += size)
      for (let at = 0; at < size / 2; at += channels + 1) own[matrix + at] -= 1;
  const lagged = (one: number, other: number): number =>
    dot(peaks[one].subarray(BIN_LAG * size), peaks[other]);
  const inner = (one: number, other: number): number => lagged(one, other) + lagged(other, one);
  const count = masks.length;
  const norms = range(count).map((cluster) => Math.sqrt(inner(cluster, cluster)));
  const cosines = createTensor([count, count], (at) => {
    const [row, column] = [Math.floor(at / count), at % count];
    return inner(row, column) / (norms[row] * norms[column]);
  });
  const weakest = symmetricEigenvectors(cosines)[count - 1];
  return dot(
    weakest,
    weakest.map((_, row) => dot(weakest, cosines.data.subarray(row * count))),
  );
}

/** How closely the level of one of two clusters follows that of the other, at some lag: up to 1. */
function following(spectrogram: Spectrogram, masks: Activities): number {
  const { bins, frames } = spectrogram;
  const power = powerOf(spectrogram);
  const [one, other] = masks.map((mask) => {
    const magnitudes = { shape: [bins, frames], data: rootsOf(times(power, mask)) };
    const levels = columnSums(magnitudes);
    const mean = sumOf(levels) / frames;
    const changes = levels.map((level) => level - mean);
    const size = Math.sqrt(dot(changes, changes));
    return changes.map((change) => change / size);
  });
  const lags = range(Math.round(ECHO_SECONDS / hopSeconds(spectrogram)) + 1);
  return Math.max(
    ...lags.flatMap((lag) => [dot(one.subarray(lag), other), dot(other.subarray(lag), one)]),
  );
}
