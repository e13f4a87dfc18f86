import type { Audio } from "@fasst/tensor";
import { energyOf, peakOf, type Samples, sumOf } from "@fasst/tensor/arrays";

const SAFE_ENERGY = 1e-200;

/** Zeros with the rate, channels and precision of `like`. */
export function silenceLike({ sampleRate, channels }: Audio, length: number): Audio {
  const Samples = channels[0] instanceof Float32Array ? Float32Array : Float64Array;
  return { sampleRate, channels: channels.map(() => new Samples(length)) };
}

/** `audio` with the length and precision of `like`, and no array twice. It is copied only if it must be. */
export function asLike(audio: Audio, like: Audio): Audio {
  const [wanted] = like.channels;
  const fits = audio.channels.every(
    (samples, channel, all) =>
      samples.constructor === wanted.constructor &&
      samples.length === wanted.length &&
      all.indexOf(samples) === channel,
  );
  return fits ? audio : copyInto(silenceLike(like, wanted.length), audio);
}

/** Samples `start` to `end`, without a copy. */
export function viewOf({ sampleRate, channels }: Audio, start: number, end: number): Audio {
  return { sampleRate, channels: channels.map((samples) => samples.subarray(start, end)) };
}

/** Writes as much of `source` times `gain` as fits into `target` from `offset` on. */
export function copyInto(target: Audio, source: Audio, { offset = 0, gain = 1 } = {}): Audio {
  target.channels.forEach((samples, channel) => {
    const part = source.channels[channel].subarray(0, samples.length - offset);
    samples.set(gain === 1 ? part : Float64Array.from(part, (value) => value * gain), offset);
  });
  return target;
}

/** The root mean square, which is 0 only for digital silence. */
export function levelOf(audio: Audio): number {
  const count = audio.channels.length * audio.channels[0].length;
  const energy = energyOf(audio);
  if (energy > SAFE_ENERGY && energy < Infinity) return Math.sqrt(energy / count);
  // The squares have left the range of doubles, unless all is silent.
  const peak = peakOf(audio);
  if (peak === 0) return 0;
  const channels = audio.channels.map((samples) => Float64Array.from(samples, (x) => x / peak));
  return Math.max(peak * Math.sqrt(energyOf({ channels }) / count), Number.MIN_VALUE);
}

/** The sum of each whole piece of `size` samples. */
export function sumsOfPieces(samples: Audio["channels"][0], size: number): Float64Array {
  return new Float64Array(Math.floor(samples.length / size)).map((_, piece) =>
    sumOf(samples.subarray(piece * size, (piece + 1) * size)),
  );
}

// Every stem of every segment has the same fade.
let fade = new Float64Array(0);

/** Fades the start of `next` in from `last`. The weights add up to 1, so sums of stems hold. */
export function crossFade(last: Audio, next: Audio): void {
  const { length } = last.channels[0];
  if (fade.length !== length) {
    fade = new Float64Array(length).map(
      (_, index) => Math.sin(((Math.PI / 2) * (index + 0.5)) / length) ** 2,
    );
  }
  last.channels.forEach((from, channel) => fadeIn(next.channels[channel], from, fade));
}

function fadeIn(to: Samples, from: Samples, weights: Float64Array): void {
  for (let index = 0; index < weights.length; index++)
    to[index] = from[index] + weights[index] * (to[index] - from[index]);
}
