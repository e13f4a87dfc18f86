import type { Heard } from "@fasst/evidence";
import { createTensor } from "@fasst/tensor";
import { addProducts, addScaled, rowOf, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { type Bands, hopSeconds } from "@fasst/transforms/planes";
import {
  blurBands,
  blurFrames,
  divide,
  minus,
  type Plane,
  plusByBand,
  scale,
  shifted,
  sizes,
  toLogarithms,
} from "./planes.js";

/** Levels are measured down to this share of their band's mean. */
const FLOOR = 0.02;
const LEAST_LOUDNESS = 1e-6;
const BALANCES = [0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95];
const BALANCE_WIDTH = 0.12;

/**
 * What the sound looks like around each cell of bands and frames, whatever its level and pitch: how it
 * stands out in time and in frequency, how steady and how harmonic it is, and where it is panned.
 */
export function describeCells({ spectrogram, bands, pooled }: Heard): Plane[] {
  const { frames } = spectrogram;
  const hop = hopSeconds(spectrogram);
  const radius = (width: number, step: number): number => Math.max(1, Math.round(width / step / 2));
  const inTime = (plane: Plane, seconds: number): Plane =>
    blurFrames(plane, frames, radius(seconds, hop));
  const inPitch = (plane: Plane, hertz: number): Plane =>
    blurBands(plane, frames, radius(hertz, bands.spacing));
  const meansOf = (plane: Plane): Plane =>
    Float32Array.from(
      { length: bands.count },
      (_, band) => sumOf(plane.subarray(band * frames, (band + 1) * frames)) / frames,
    );

  const unit = sumOf(pooled.data) / pooled.data.length || 1;
  const loudness = new Float32Array(pooled.data.length).fill(LEAST_LOUDNESS);
  addScaled(loudness, 1 / unit, pooled.data);
  const means = meansOf(loudness);
  const floors = blurBands(means, 1, 4).map((mean) => FLOOR * mean);
  const level = toLogarithms(plusByBand(loudness, 1, floors));
  const envelope = blurBands(means, 1, radius(400, bands.spacing)).map((mean, band) =>
    Math.log(mean + floors[band]),
  );

  const unusual = plusByBand(level, -1, meansOf(level));
  const peaks = minus(level, inPitch(level, 200));
  const rise = minus(level, shifted(level, frames, 1));
  const onset = inPitch(rise, 300);
  const wobble = scale(sizes(minus(peaks, shifted(peaks, frames, 1))), loudness);
  const around = (plane: Plane): Plane => inTime(inPitch(plane, 500), 0.1);
  return [
    plusByBand(level, -1, envelope),
    unusual,
    inPitch(unusual, 500),
    ...[0.15, 0.5, 1.5].map((seconds) => minus(level, inTime(level, seconds))),
    ...[60, 250].map((hertz) => minus(level, inPitch(level, hertz))),
    inTime(inPitch(sizes(peaks), 200), 0.1),
    inTime(peaks, 0.3),
    inTime(inPitch(sizes(rise), 60), 0.15),
    divide(around(wobble), around(loudness), LEAST_LOUDNESS),
    onset,
    shifted(onset, frames, 1),
    shifted(onset, frames, -1),
    ...(spectrogram.channels > 1 ? balances(spectrogram, bands) : []),
  ];
}

/** How near each cell is to each of some balances between the first channel and all. */
function balances({ planes, frames }: Spectrogram, bands: Bands): Plane[] {
  const [first, others] = [0, 1].map(() => createTensor([bands.count, frames]));
  bands.eachBin((band, bin) =>
    planes.forEach((plane, part) => {
      const row = plane.subarray(bin * frames, (bin + 1) * frames);
      addProducts(rowOf(part < 2 ? first : others, band), row, row);
    }),
  );
  return BALANCES.map((balance) => nearness(first.data, others.data, balance));
}

function nearness(first: Float64Array, others: Float64Array, balance: number): Plane {
  const plane = new Float32Array(first.length);
  for (let at = 0; at < plane.length; at++) {
    const power = first[at] + others[at];
    const distance = ((power > 0 ? first[at] / power : 0.5) - balance) / BALANCE_WIDTH;
    plane[at] = 1 / (1 + distance * distance);
  }
  return plane;
}
