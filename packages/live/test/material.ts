import { createLiveSeparator, type LiveOptions } from "@fasst/live";
import { createRandom } from "@fasst/tensor";

export const RATE = 8000;
export type Job = Omit<LiveOptions, "sampleRate" | "channels">;

/** Syllables with gliding harmonics and some breath, and pauses between them. */
export function talker(seed: number, seconds: number, speaks = (_time: number) => true) {
  const { uniform, normal } = createRandom(seed);
  const samples = new Float32Array(seconds * RATE);
  for (let start = 0; start < samples.length; start += Math.floor(RATE * 0.2 * uniform())) {
    const length = Math.floor(RATE * (0.1 + 0.15 * uniform()));
    const [pitch, glide] = [110 + 150 * uniform(), 0.4 * (uniform() - 0.5)];
    for (let at = 0; at < length && speaks(start / RATE); at++) {
      const phase = ((2 * Math.PI * pitch * at) / RATE) * (1 + (glide * at) / length / 2);
      let sample = 0.1 * normal();
      for (let harmonic = 1; harmonic * pitch < 3000; harmonic++)
        sample += Math.sin(harmonic * phase) / harmonic;
      samples[start + at] = 0.1 * sample * Math.sin((Math.PI * at) / length);
    }
    start += length;
  }
  return samples;
}

/** Notes of half a second, with the partials that `weights` give. */
export function player(pitches: number[], weights: number[], seconds: number) {
  return new Float32Array(seconds * RATE).map((_, at) => {
    const phase = (2 * Math.PI * pitches[Math.floor((2 * at) / RATE) % pitches.length] * at) / RATE;
    return weights.reduce((sum, weight, n) => sum + 0.05 * weight * Math.sin((n + 1) * phase), 0);
  });
}

export function hiss(seed: number, seconds: number, level: number) {
  const { normal } = createRandom(seed);
  return new Float32Array(seconds * RATE).map(() => level * normal());
}

/** `samples` after a path of so many samples, with echoes that die away over `tail` seconds. */
export function through(samples: Float32Array, lag: number, tail = 0.02, echo = 0.1) {
  const { uniform, normal } = createRandom(100 + lag);
  const paths = Array.from({ length: 40 }, uniform).map((share) => [
    lag + 8 + Math.floor(share * tail * RATE),
    echo * normal() * 10 ** -share,
  ]);
  const out = new Float32Array(samples.length);
  for (const [delay, gain] of [[lag, 1], ...paths])
    for (let at = delay; at < out.length; at++) out[at] += gain * samples[at - delay];
  return out;
}

export const scaled = (samples: Float32Array, gain: number) => samples.map((own) => gain * own);

export const sum = (...parts: Float32Array[]) =>
  parts[0].map((_, at) => parts.reduce((total, part) => total + part[at], 0));

export function pan(samples: Float32Array, degrees: number) {
  const turn = ((45 + degrees) * Math.PI) / 180;
  return [scaled(samples, Math.cos(turn)), scaled(samples, Math.sin(turn))];
}

export const mix = (...images: Float32Array[][]) =>
  images[0].map((_, channel) => sum(...images.map((image) => image[channel])));

export function energy(channels: Float32Array[], from = 0, to = Infinity) {
  let total = 0;
  for (const samples of channels)
    for (const sample of samples.subarray(from * RATE, to * RATE)) total += sample * sample;
  return total;
}

export function sdr(truth: Float32Array[], estimate: Float32Array[], from = 0, to = Infinity) {
  const error = truth.map((own, channel) => sum(own, scaled(estimate[channel], -1)));
  return 10 * Math.log10(energy(truth, from, to) / energy(error, from, to));
}

/** The stems of a job by their names, in step with the input. */
export async function separate(
  job: Job,
  input: Float32Array[],
  known?: Float32Array[],
  effort = 1,
) {
  const live = await createLiveSeparator({ ...job, sampleRate: RATE, channels: input.length });
  const padded = (channels: Float32Array[]) =>
    channels.map((samples) => {
      const all = new Float32Array(samples.length + live.latencySamples);
      all.set(samples);
      return all;
    });
  live.effort = effort;
  const stems = live.process(padded(input), known && padded(known));
  live.close();
  return Object.fromEntries(
    live.stems.map(({ name }, at) => [
      name,
      stems[at].map((own) => own.subarray(live.latencySamples)),
    ]),
  );
}
