import type { Audio } from "@fasst/tensor";
import { expect } from "vitest";
import { createDemoMixture } from "../dist/demo.js";
import type { Stem } from "../dist/index.js";

export const RATE = 8000;

export function synthesise(
  length: number,
  channels: ((index: number) => number)[],
  sampleRate = RATE,
): Audio {
  const render = (sample: (index: number) => number) => {
    const samples = new Float64Array(length);
    for (let index = 0; index < samples.length; index++) samples[index] = sample(index);
    return samples;
  };
  return { sampleRate, channels: channels.map(render) };
}

export function cut({ sampleRate, channels }: Audio, start: number, end: number): Audio {
  const part = (samples: Audio["channels"][0]) =>
    samples.slice(start * sampleRate, end * sampleRate);
  return { sampleRate, channels: channels.map(part) };
}

export function add(parts: Audio[]): Audio {
  const [{ sampleRate, channels }] = parts;
  const sums = channels.map(() => new Float64Array(channels[0].length));
  for (const part of parts) {
    sums.forEach((sum, channel) => {
      const samples = part.channels[channel];
      for (let at = 0; at < sum.length; at++) sum[at] += samples[at];
    });
  }
  return { sampleRate, channels: sums };
}

export function peak({ channels }: Audio): number {
  let most = 0;
  for (const samples of channels)
    for (let at = 0; at < samples.length; at++) most = Math.max(most, Math.abs(samples[at]));
  return most;
}

/** The demo's three instruments at a low rate, repeated, each with a gain that depends on time. */
export function trio(
  seconds: number,
  gain: (source: number, time: number) => number = () => 1,
): Audio[] {
  demo ??= createDemoMixture();
  return demo.sources.map(({ audio }, source) =>
    synthesise(
      seconds * RATE,
      audio.channels.map(
        (samples) => (index) => gain(source, index / RATE) * samples[(3 * index) % samples.length],
      ),
    ),
  );
}
let demo: ReturnType<typeof createDemoMixture> | undefined;

/** What every separation promises: finite, bounded stems of the input's size that add up to it. */
export function expectSoundStems(stems: Stem[], input: Audio): void {
  const size = ({ sampleRate, channels }: Audio) => [sampleRate, channels.map((c) => c.length)];
  const level = peak(input);
  expect(stems.length).toBeGreaterThan(0);
  for (const { name, audio } of stems) {
    expect(size(audio)).toEqual(size(input));
    expect(peak(audio), `the peak of ${name}`).toBeLessThanOrEqual(4 * level);
  }
  const opposite = { ...input, channels: input.channels.map((samples) => samples.map((x) => -x)) };
  const error = peak(add([opposite, ...stems.map(({ audio }) => audio)]));
  expect(error, "what the stems lack").toBeLessThanOrEqual(1e-5 * level);
}
