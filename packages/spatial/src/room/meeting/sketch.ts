import type { Audio } from "@fasst/tensor";
import { range, sumOf } from "@fasst/tensor/arrays";
import { type Spectrogram, windowLengthFor } from "@fasst/transforms";
import { powerOf } from "@fasst/transforms/planes";
import { someBins } from "../../power-plane.js";
import { noiseFloor, salienceOf } from "../levels.js";
import type { Frequencies } from "./delays.js";

/** Enough of a recording to tell who speaks: about 120 frequencies of speech, in short frames. */
export interface Sketch extends Spectrogram {
  /** F × N: how clearly each bin stands above the noise, from 0 to 1. */
  readonly salience: Float64Array;
  readonly hertz: Frequencies;
}

const WINDOW_MS = 64;
const HERTZ = { lowest: 125, highest: 4000, step: 31.25 };

/** The sketch of some seconds of a recording. */
export function sketchOf(audio: Audio): Sketch {
  const { sampleRate } = audio;
  const windowLength = windowLengthFor(WINDOW_MS, sampleRate);
  const binOf = (hertz: number): number => Math.round((hertz * windowLength) / sampleRate);
  const last = Math.min(binOf(HERTZ.highest), windowLength / 2);
  const first = Math.min(binOf(HERTZ.lowest), last - 1);
  const step = Math.max(1, Math.round((last - first) * (HERTZ.step / HERTZ.highest)));
  const count = Math.ceil((last - first) / step);
  const thinned = someBins(audio, windowLength, { first, step, count });
  const { frames } = thinned;
  const salience = powerOf(thinned);
  noiseFloor(salience, frames).forEach((noise, bin) =>
    toSalience(salience.subarray(bin * frames, (bin + 1) * frames), noise),
  );
  const spacing = sampleRate / windowLength;
  return { ...thinned, salience, hertz: { first: first * spacing, step: step * spacing } };
}

function toSalience(powers: Float64Array, noise: number): void {
  for (let n = 0; n < powers.length; n++) {
    const salience = salienceOf(powers[n], noise);
    powers[n] = salience * salience;
  }
}

/** A stretch of frames of a sketch. */
export interface Stretch {
  readonly sketch: Sketch;
  readonly first: number;
  readonly frames: number;
}

/** A copy of the stretches, end to end. */
export function joinStretches(stretches: readonly Stretch[]): Sketch {
  const [{ sketch: like }] = stretches;
  const total = sumOf(stretches.map(({ frames }) => frames));
  const size = like.bins * total;
  // One buffer for all planes, as a census keeps hundreds of short sketches.
  const joined = new Float64Array((like.planes.length + 1) * size);
  let offset = 0;
  for (const { sketch, first, frames } of stretches) {
    [sketch.salience, ...sketch.planes].forEach((plane, at) =>
      copyColumns(joined, at * size + offset, total, plane, first, sketch.frames, frames),
    );
    offset += frames;
  }
  const [salience, ...planes] = range(like.planes.length + 1).map((at) =>
    joined.subarray(at * size, (at + 1) * size),
  );
  return { ...like, frames: total, planes, salience };
}

/** Copies `count` entries of each row of a plane. The rows of `out` and of `plane` have their own widths. */
function copyColumns(
  out: Float64Array,
  to: number,
  outWidth: number,
  plane: Float64Array,
  from: number,
  width: number,
  count: number,
): void {
  for (; from < plane.length; from += width, to += outWidth)
    for (let n = 0; n < count; n++) out[to + n] = plane[from + n];
}
