import { fitEvidence, type Place } from "@fasst/evidence";
import { freePowers, powerOfParts } from "@fasst/evidence/cues";
import type { JobOptions, Tensor } from "@fasst/tensor";
import { addScaled, identity, multiplyInto, toShares } from "@fasst/tensor/arrays";
import type { Covariance, Spectrogram } from "@fasst/transforms";
import { Bands, pooledCovariance } from "@fasst/transforms/planes";
import { covarianceOf, pannedPlace } from "./diffuse.js";

const ITERATIONS = 4;
/** Below this share of a bin, it makes no difference how little lies off a direction. */
const LEAST_OFF = 1e-3;

/** The power of each place on the default {@link Bands}, if nothing but the places tells the sources apart. */
export async function roughPowers(
  mixture: Spectrogram,
  directions: readonly Float64Array[],
  places: readonly Place[],
  job: JobOptions,
): Promise<Tensor[]> {
  const bands = new Bands(mixture);
  // A band holds I² numbers and a bin 2·I, so with many channels pooling would cost more than it saves.
  const covariance = mixture.channels > 4 ? mixture : pooledCovariance(mixture, bands);
  const alike = startPowers(covariance, directions).map((power, at) => ({
    place: places[at],
    power,
  }));
  const { sources } = await fitEvidence(
    freePowers(covariance, alike, { iterations: ITERATIONS }),
    job,
  );
  const powers: Tensor[] = [];
  for (const { parts } of sources) powers.push(bands.pool(await powerOfParts(parts, job)));
  return powers;
}

/**
 * Divides the power of each bin by how little of it lies off each direction. From even shares the fit would
 * spend half of its iterations on getting that far.
 */
function startPowers(covariance: Covariance, directions: readonly Float64Array[]): Float64Array[] {
  const { channels } = covariance;
  const whole = powerUnder(covariance, identity(channels).data);
  const shares = directions.map((gains) =>
    toNearness(powerUnder(covariance, covarianceOf(pannedPlace(gains, 0))), whole),
  );
  for (const share of toShares(shares)) multiplyInto(share, share, whole);
  return shares;
}

/** The trace of R·Cx in each bin, for a real and symmetric R. */
function powerUnder({ layout, planes, channels }: Covariance, entries: Float64Array): Float64Array {
  const power = new Float64Array(planes[0].length);
  entries.forEach((entry, at) => {
    const [row, column] = [Math.floor(at / channels), at % channels];
    if (column < row || entry === 0) return;
    const gain = column > row ? 2 * entry : entry;
    if (layout === "hermitian") return addScaled(power, gain, planes[at]);
    for (const part of [0, 1])
      addWeighted(power, gain, planes[2 * row + part], planes[2 * column + part]);
  });
  return power;
}

function addWeighted(
  sums: Float64Array,
  gain: number,
  one: Float64Array,
  other: Float64Array,
): void {
  for (let at = 0; at < sums.length; at++) sums[at] += gain * one[at] * other[at];
}

/** Turns the power `along` a direction into the inverse square of the share of the `whole` that is not. */
function toNearness(along: Float64Array, whole: Float64Array): Float64Array {
  for (let at = 0; at < along.length; at++) {
    const near = whole[at] > 0 ? 1 / (1 + LEAST_OFF - along[at] / whole[at]) : 0;
    along[at] = near * near;
  }
  return along;
}
