import type { Heard } from "@fasst/evidence";
import type { Tensor } from "@fasst/tensor";
import { rowOf, sumOf, times } from "@fasst/tensor/arrays";
import { Bands, hopSeconds, magnitudeOf } from "@fasst/transforms/planes";

/** Levels are measured down to this share of their band's mean. */
const FLOOR = 0.02;
const BALANCES = [0.05, 0.2, 0.35, 0.5, 0.65, 0.8, 0.95];
const BALANCE_WIDTH = 0.12;

type Plane = Float32Array;

/**
 * What the sound looks like around each cell of bands and frames, whatever its level and pitch: how it
 * stands out in time and in frequency, how steady and how harmonic it is, and where it is panned.
 */
export function describeCells({ spectrogram, magnitude, bands, pooled }: Heard): Plane[] {
  const { frames } = spectrogram;
  const hop = hopSeconds(spectrogram);
  const radius = (width: number, step: number): number => Math.max(1, Math.round(width / step / 2));
  const inTime = (plane: Plane, seconds: number): Plane =>
    blurFrames(plane, frames, radius(seconds, hop));
  const inPitch = (plane: Plane, hertz: number): Plane =>
    blurBands(plane, frames, radius(hertz, bands.spacing));
  const byBand = (values: Plane, plane: Plane): Plane => {
    const out = plane.slice();
    for (let at = 0; at < out.length; at++) out[at] -= values[Math.floor(at / frames)];
    return out;
  };
  const meansOf = (plane: Plane | Float64Array): Plane =>
    Float32Array.from(
      { length: bands.count },
      (_, band) => sumOf(plane.subarray(band * frames, (band + 1) * frames)) / frames,
    );

  const unit = sumOf(pooled.data) / pooled.data.length || 1;
  const loudness = new Float32Array(pooled.data.length);
  for (let at = 0; at < loudness.length; at++) loudness[at] = pooled.data[at] / unit + 1e-6;
  const means = meansOf(loudness);
  const floors = blurBands(means, 1, 4).map((mean) => FLOOR * mean);
  const level = loudness.slice();
  for (let at = 0; at < level.length; at++)
    level[at] = Math.log(level[at] + floors[Math.floor(at / frames)]);
  const envelope = blurBands(means, 1, radius(400, bands.spacing)).map((mean, band) =>
    Math.log(mean + floors[band]),
  );

  const unusual = byBand(meansOf(level), level);
  const peaks = minus(level, inPitch(level, 200));
  const rise = minus(level, shifted(level, frames, 1));
  const onset = inPitch(rise, 300);
  const wobble = combine(
    minus(peaks, shifted(peaks, frames, 1)),
    loudness,
    (change, weight) => Math.abs(change) * weight,
  );
  const around = (plane: Plane): Plane => inTime(inPitch(plane, 500), 0.1);
  return [
    byBand(envelope, level),
    unusual,
    inPitch(unusual, 500),
    ...[0.15, 0.5, 1.5].map((seconds) => minus(level, inTime(level, seconds))),
    ...[60, 250].map((hertz) => minus(level, inPitch(level, hertz))),
    inTime(inPitch(sizes(peaks), 200), 0.1),
    inTime(peaks, 0.3),
    inTime(inPitch(sizes(rise), 60), 0.15),
    combine(around(wobble), around(loudness), (sum, weight) => sum / Math.max(weight, 1e-6)),
    onset,
    shifted(onset, frames, 1),
    shifted(onset, frames, -1),
    ...(spectrogram.channels > 1 ? balances({ spectrogram, magnitude }, bands) : []),
  ];
}

/** How near each cell is to each of some balances between the first channel and all. */
function balances(
  { spectrogram, magnitude }: Pick<Heard, "spectrogram" | "magnitude">,
  bands: Bands,
): Plane[] {
  const first = magnitudeOf({
    ...spectrogram,
    channels: 1,
    planes: spectrogram.planes.slice(0, 2),
  });
  const [part, all] = [first, magnitude].map((one: Tensor) => bands.pool(times(one, one)));
  const planes = BALANCES.map(() => new Float32Array(all.data.length));
  for (let band = 0, at = 0; band < bands.count; band++) {
    for (const power of rowOf(all, band)) {
      const balance = power > 0 ? part.data[at] / power : 0.5;
      for (let index = 0; index < planes.length; index++)
        planes[index][at] = 1 / (1 + ((balance - BALANCES[index]) / BALANCE_WIDTH) ** 2);
      at++;
    }
  }
  return planes;
}

function minus(one: Plane, other: Plane): Plane {
  const out = one.slice();
  for (let at = 0; at < out.length; at++) out[at] -= other[at];
  return out;
}

function sizes(plane: Plane): Plane {
  const out = plane.slice();
  for (let at = 0; at < out.length; at++) out[at] = Math.abs(out[at]);
  return out;
}

function combine(one: Plane, other: Plane, join: (a: number, b: number) => number): Plane {
  const out = one.slice();
  for (let at = 0; at < out.length; at++) out[at] = join(out[at], other[at]);
  return out;
}

/** Each cell gets the value of `delay` frames before it, or keeps its own at the edge. */
function shifted(plane: Plane, frames: number, delay: 1 | -1): Plane {
  const out = plane.slice();
  const [from, to] = delay > 0 ? [0, 1] : [1, 0];
  for (let row = 0; row < plane.length; row += frames)
    out.set(plane.subarray(row + from, row + from + frames - 1), row + to);
  return out;
}

function blurFrames(plane: Plane, frames: number, radius: number): Plane {
  const out = new Float32Array(plane.length);
  for (let row = 0; row < plane.length; row += frames) blurLine(plane, out, row, 1, frames, radius);
  return out;
}

function blurBands(plane: Plane, frames: number, radius: number): Plane {
  const out = new Float32Array(plane.length);
  for (let frame = 0; frame < frames; frame++)
    blurLine(plane, out, frame, frames, plane.length / frames, radius);
  return out;
}

/** The mean within `radius` of each of `count` values that lie `step` apart. */
function blurLine(
  plane: Plane,
  out: Plane,
  first: number,
  step: number,
  count: number,
  radius: number,
): void {
  let sum = 0;
  let size = 0;
  for (let index = -radius; index < count; index++) {
    if (index + radius < count) {
      sum += plane[first + (index + radius) * step];
      size++;
    }
    if (index > radius) {
      sum -= plane[first + (index - radius - 1) * step];
      size--;
    }
    if (index >= 0) out[first + index * step] = sum / size;
  }
}
