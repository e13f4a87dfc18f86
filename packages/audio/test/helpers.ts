import { readdirSync, readFileSync } from "node:fs";
import { join as joinPath } from "node:path";
import { decodeAudio, type DecodeOptions } from "@fasst/audio";
import { type Audio, createRandom } from "@fasst/tensor";

export const fixturePath = (name: string) => joinPath(import.meta.dirname, "fixtures", name);
export const fixture = (name: string) => new Uint8Array(readFileSync(fixturePath(name)));
export const fixturesIn = (folder: string) =>
  readdirSync(fixturePath(folder)).map((name) => `${folder}/${name}`);

export const join = (...parts: Uint8Array[]) => new Uint8Array(Buffer.concat(parts));

export async function decodeWithWarnings(bytes: Uint8Array, options: DecodeOptions = {}) {
  const warnings: string[] = [];
  const onWarning = (text: string) => warnings.push(text);
  const audio = await decodeAudio(bytes, { name: "x", onWarning, ...options });
  return { audio, warnings, length: audio.channels[0].length };
}

/** Noise that `bitDepth` bits hold exactly. */
export function noise(channelCount: number, length: number, bitDepth = 16, seed = 1): Audio {
  const random = createRandom(seed);
  const fullScale = 2 ** (bitDepth - 1);
  const draw = () => (Math.floor(random.uniform() * 2 * fullScale) - fullScale) / fullScale;
  return {
    sampleRate: 44100,
    channels: Array.from({ length: channelCount }, () => Float32Array.from({ length }, draw)),
  };
}

export function slice({ sampleRate, channels }: Audio, start: number, end?: number): Audio {
  return { sampleRate, channels: channels.map((samples) => samples.subarray(start, end)) };
}

/** Signal to error ratio in dB of the worst channel, over the reference's length. */
export function snr(reference: Audio, estimate: Audio): number {
  return Math.min(
    ...reference.channels.map((samples, channel) => {
      let [signal, error] = [0, 0];
      const own = estimate.channels[channel];
      for (let n = 0; n < samples.length; n++) {
        signal += samples[n] * samples[n];
        error += (samples[n] - own[n]) * (samples[n] - own[n]);
      }
      return error === 0 ? Infinity : 10 * Math.log10(signal / error);
    }),
  );
}

export const clean = await decodeAudio(fixture("everyday/clean.wav"));

/** How well `audio` holds the clean recording's samples `from` to `to`, `lag` samples late. */
export function snrAt(audio: Audio, lag: number, from = 0, to = 96_000): number {
  return snr(slice(clean, from, to), slice(audio, from + lag));
}

/** The same at the best lag within a millisecond, to which some containers round their times. */
export function snrNear(audio: Audio, lag: number, from: number): number {
  const lags = Array.from({ length: 97 }, (_, step) => lag + step - 48);
  return Math.max(...lags.map((near) => snrAt(audio, near, from, from + 4000)));
}
