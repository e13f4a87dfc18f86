import { spectralPower, type Spectrum } from "@fasst/estimator";
import { cholesky, createTensor, type JobOptions, type Tensor } from "@fasst/tensor";
import {
  addScaled,
  identity,
  multiplyInto,
  over,
  rowOf,
  soften,
  times,
} from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { binCovariance, directionOf } from "@fasst/transforms/planes";
import { Axis } from "./axis.js";
import type { Draft, Heard, Part, Place } from "./evidence.js";
import { mapBlobs } from "./factors.js";
import { fixedPower, toDetail } from "./powers.js";
import { Division } from "./shares.js";
import type { FittedSpectra } from "./spectra.js";

/** A source's share goes with this power of its fitted magnitudes. */
export const SHARPNESS = 1.5;
const SPREAD = 0.02;
const SOFTENING = 0.3;

/** The parts of each of the `sources` that are present at a place. */
export async function measure(
  heard: Heard,
  sources: readonly Draft[],
  fitted: readonly FittedSpectra[],
  { isDetailed, ...job }: JobOptions & { isDetailed: boolean },
): Promise<Part[][]> {
  const isCoarse = sources.every((source) => knowsOnlyBands(source, heard));
  const axis = new Axis(heard.bands, isCoarse ? "bands" : "bins");
  // The sum of X·Xᴴ over the bins which a source dominates shows where it sits.
  const sums = sources.map(({ place }) => {
    const channels = place ? 1 : heard.spectrogram.channels;
    return channels > 1 ? createTensor([channels, channels]) : undefined;
  });
  const planes: Tensor[] = [];
  if (isDetailed || sums.some(Boolean)) {
    for (const { components } of fitted) planes.push(await levelOf(components, axis, job));
    const power = isDetailed ? powerOn(axis, heard) : undefined;
    const division = new Division(sources, axis, 1);
    const levels = sources.map(({ activity }) => activity.slice());
    for (let row = 0; row < axis.count; row++) {
      levels.forEach((level, at) => sharpen(level, rowOf(planes[at], row)));
      division.divide(row, levels);
      division.shares.forEach((share, at) => {
        if (sums[at]) addCovariance(sums[at], heard.spectrogram, axis.binsOf(row), share);
        if (!power) return;
        multiplyInto(levels[at], share, rowOf(power, row));
        toDetail(rowOf(planes[at], row), levels[at]);
      });
    }
  }
  return fitted.map(({ components, prior }, at) => {
    // Each source has a place of its own, so that it has the source's name and can move alone.
    const place = { ...(sources[at].place ?? placeOf(sums[at])) };
    const rest = isDetailed
      ? fixedPower(heard.bands.spread(planes[at]))
      : prior && { prior: priorOnBins(prior, heard) };
    return components.map(({ factors }) => ({ place, spectrum: { ...rest, factors } }));
  });
}

/** Free patterns know only bands. If the evidence does too, bins would tell no more. */
function knowsOnlyBands({ spectra, evidence, band }: Draft, { bands }: Heard): boolean {
  return (
    spectra.length === 0 &&
    !band.includes(0) &&
    evidence.every(({ share }) => share.shape[0] === bands.count)
  );
}

/** The summed magnitudes of a source's patterns. */
function levelOf(components: readonly Spectrum[], axis: Axis, job: JobOptions): Promise<Tensor> {
  const onAxis = components.map(({ factors }) => ({
    factors: mapBlobs(factors, (blobs) => ({ ...blobs, value: axis.bring(blobs.value) })),
  }));
  return spectralPower(onAxis, job);
}

/** The power that is heard, with a little of its neighbours'. */
function powerOn({ on }: Axis, heard: Heard): Tensor {
  const { shape, data } = on === "bands" ? heard.pooled : heard.magnitude;
  return { shape, data: soften(times(data, data), shape[1], SOFTENING) };
}

/** out = levels to the power of {@link SHARPNESS} */
function sharpen(out: Float64Array, levels: Float64Array): void {
  for (let at = 0; at < out.length; at++) out[at] = levels[at] * Math.sqrt(levels[at]);
}

function addCovariance(
  sum: Tensor,
  spectrogram: Spectrogram,
  [first, end]: [number, number],
  share: Float64Array,
): void {
  // One bin stands for its band, which holds too little energy to matter much.
  const { data } = binCovariance(spectrogram, (first + end) >> 1, times(share, share));
  addScaled(sum.data, end - first, data);
}

/** A place of full rank, the same at all frequencies, that has this covariance. */
function placeOf({ shape, data }: Tensor = identity(1)): Place {
  const root = cholesky(directionOf({ shape, data, imag: data.map(() => 0) }, SPREAD));
  const value = { shape, data: root.data.map((gain) => gain / Math.sqrt(shape[0])) };
  return { mixing: "instantaneous", adapt: "fixed", value };
}

/** A prior on bands as one on bins: the same share of each bin's magnitude. */
function priorOnBins(
  { power, weight }: Required<FittedSpectra>["prior"],
  { bands, pooled, magnitude }: Heard,
): Required<FittedSpectra>["prior"] {
  const wanted = bands.spread(over(power, pooled));
  multiplyInto(wanted.data, wanted.data, magnitude.data);
  return { power: wanted, weight: bands.spread(weight) };
}
