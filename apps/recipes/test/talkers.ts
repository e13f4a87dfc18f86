import { panGains } from "@fasst/schema";
import { type Audio, createRandom } from "@fasst/tensor";
import { RATE, synthesise } from "./audio.js";

/** Syllables with gliding harmonics and some breath, and pauses between them. */
export function talker(
  seed: number,
  seconds: number,
  speaks = (_time: number) => true,
): Float64Array {
  const { uniform, normal } = createRandom(seed);
  const samples = new Float64Array(seconds * RATE);
  for (let start = 0; start < samples.length; start += Math.floor(RATE * 0.25 * uniform())) {
    const length = Math.floor(RATE * (0.1 + 0.2 * uniform()));
    const [pitch, glide] = [110 + 150 * uniform(), 0.3 * (uniform() - 0.5)];
    for (let at = 0; at < length && speaks(start / RATE); at++) {
      const phase = ((2 * Math.PI * pitch * at) / RATE) * (1 + (glide * at) / length / 2);
      let sample = 0.1 * normal();
      for (let harmonic = 1; harmonic * pitch < 3400; harmonic++)
        sample += Math.sin(harmonic * phase) / harmonic;
      samples[start + at] = 0.1 * sample * Math.sin((Math.PI * at) / length);
    }
    start += length;
  }
  return samples;
}

export function pan(samples: Float64Array, angle: number, channels = 2): Audio {
  const gains = [...panGains(channels, angle)];
  return synthesise(
    samples.length,
    gains.map((gain) => (at) => gain * samples[at]),
  );
}

/** A row of microphones, each `lag` samples behind the last, with echoes that last `tail` seconds. */
export function place(samples: Float64Array, lag: number, channels = 2, tail = 0.1): Audio {
  const { uniform, normal } = createRandom(100 + lag);
  const microphones = Array.from({ length: channels }, (_, channel) => {
    const echoes = Array.from({ length: 30 }, uniform).map((share) => [
      40 + Math.floor(share * tail * RATE),
      0.08 * normal() * 10 ** -share,
    ]);
    const paths = [[20 + channel * lag, 1], ...echoes];
    const heard = new Float64Array(samples.length);
    for (const [delay, gain] of paths)
      for (let at = delay; at < heard.length; at++) heard[at] += gain * samples[at - delay];
    return heard;
  });
  return { sampleRate: RATE, channels: microphones };
}
