import { buildModel } from "@fasst/evidence";
import { fixedPowers } from "@fasst/evidence/cues";
import { separateSpatial } from "@fasst/separator";
import { createRandom, createTensor } from "@fasst/tensor";
import { addScaled, dot, range } from "@fasst/tensor/arrays";
import { istft, stft } from "@fasst/transforms";
import { Bands, lowBand, magnitudeOf } from "@fasst/transforms/planes";
import { describe, expect, it } from "vitest";
import { soundsAt } from "../dist/cues.js";
import { pannedPlace } from "../dist/diffuse.js";
import { project } from "../dist/zones.js";

const [RATE, LENGTH] = [16000, 3000];
const { normal, uniform } = createRandom(1);
const noise = () => Float64Array.from({ length: LENGTH }, normal);
const unit = (gains: number[]) => Float64Array.from(gains, (gain) => gain / Math.hypot(...gains));

/** The energy of the difference, over that of the first. */
function errorOf(wanted: Float64Array, got: ArrayLike<number>): number {
  const miss = wanted.map((value, at) => value - got[at]);
  return dot(miss, miss) / dot(wanted, wanted);
}

it("soundsAt unmixes two directions exactly", () => {
  const [sources, directions] = [
    [noise(), noise()],
    [unit([3, 1]), unit([1, 2])],
  ];
  const channels = [0, 1].map((at) =>
    project(
      { sampleRate: RATE, channels: sources },
      directions.map((gains) => gains[at]),
    ),
  );
  soundsAt(stft({ sampleRate: RATE, channels }, 128), directions).forEach(({ spectrogram }, at) =>
    expect(errorOf(sources[at], istft(spectrogram, LENGTH).channels[0])).toBeLessThan(1e-8),
  );
});

describe.each([
  { channels: 2, diffuse: 0 },
  { channels: 2, diffuse: 0.2 },
  { channels: 3, diffuse: 0 },
])("soundsAt, with $channels channels and a diffuse share of $diffuse", ({ channels, diffuse }) => {
  const audio = { sampleRate: RATE, channels: range(channels).map(noise) };
  const mixture = stft(audio, 128);
  const bands = new Bands(mixture);
  const directions = range(4).map((at) =>
    unit(range(channels).map((to) => 1 + Math.cos(1.3 * at + 2 * to))),
  );
  // With one low bin, all of a sound comes from the filter.
  const lows = lowBand(mixture, 1);
  const images = directions.map((gains) => {
    const pan = pannedPlace(gains, diffuse);
    const rough = createTensor([bands.count, mixture.frames], () => 0.1 + uniform());
    return { pan, place: pan, rough, lows: { ...lows, channels: 1 }, lowPower: new Float64Array() };
  });
  const sounds = soundsAt(mixture, directions.slice(0, 2), images);

  it("hears what the separator's filter gives, and the rest", async () => {
    const known = images.map(({ place, rough }) => ({ place, power: bands.spread(rough).data }));
    const options = { threads: 1, residual: "drop" } as const;
    const wanted = await separateSpatial(audio, buildModel(fixedPowers(mixture, known)), options);
    const [first, second, rest] = sounds.map(
      ({ spectrogram }) => istft(spectrogram, LENGTH).channels,
    );
    [first, second].forEach(([samples], at) =>
      expect(errorOf(project(wanted[at], directions[at]), samples)).toBeLessThan(1e-6),
    );
    audio.channels.forEach((samples, channel) => {
      const left = samples.slice();
      for (const image of wanted.slice(0, 2)) addScaled(left, -1, image.channels[channel]);
      expect(errorOf(left, rest[channel])).toBeLessThan(1e-6);
    });
  });

  it("gives magnitudes and bands that agree with the spectrogram", () => {
    expect(bands.count).toBeLessThan(mixture.bins);
    for (const { spectrogram, magnitude, pooled } of sounds) {
      expect(errorOf(magnitudeOf(spectrogram).data, magnitude.data)).toBeLessThan(1e-20);
      expect(errorOf(bands.pool(magnitude).data, pooled.data)).toBeLessThan(1e-20);
    }
  });
});
