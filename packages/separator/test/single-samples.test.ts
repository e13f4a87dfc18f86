// Files give single samples, which pass through the kernels by another way than doubles.
import { createRandom, createTensor } from "@fasst/tensor";
import { gridOf } from "@fasst/transforms";
import { expect, test } from "vitest";
import { separateSpatial } from "../dist/index.js";

const transform = { type: "stft", windowLength: 96 };

function sceneOf(channels, length) {
  const random = createRandom(channels);
  const draw = () => Float32Array.from({ length }, () => random.normal());
  const audio = { sampleRate: 8000, channels: Array.from({ length: channels }, draw) };
  const { bins, frames } = gridOf(audio, transform);
  const fixed = (shape) => ({ adapt: "fixed", value: createTensor(shape, () => random.uniform()) });
  const sources = [0, 1, 2];
  const model = {
    formatVersion: 1,
    sampleRate: 8000,
    transform,
    spatialComponents: sources.map(() => ({
      mixing: "instantaneous",
      ...fixed([channels, channels]),
    })),
    spectralComponents: sources.map((spatial) => ({
      spatial,
      factors: [{ frequencyBlobs: fixed([bins, 2]), timeWeights: fixed([2, frames]) }],
    })),
  };
  return { audio, model };
}

const greatestGap = (one, other) =>
  one.reduce((gap, value, at) => Math.max(gap, Math.abs(value - other[at])), 0);

// The longest takes two batches of frames, and nine channels are more than are unrolled.
test.each([
  [1, 1],
  [1, 270_001],
  [2, 8193],
  [3, 999],
  [9, 500],
])("%i channels of %i single samples give the stems of their doubles", async (channels, length) => {
  const { audio, model } = sceneOf(channels, length);
  const doubles = { ...audio, channels: audio.channels.map((own) => Float64Array.from(own)) };
  const wanted = await separateSpatial(doubles, model);
  const exact = await separateSpatial(audio, model);
  const rounded = await separateSpatial(audio, model, { precision: "single" });
  wanted.forEach((image, source) =>
    image.channels.forEach((samples, channel) => {
      expect(greatestGap(samples, exact[source].channels[channel])).toBe(0);
      expect(rounded[source].channels[channel]).toBeInstanceOf(Float32Array);
      expect(greatestGap(samples, rounded[source].channels[channel])).toBeLessThan(5e-6);
    }),
  );
});
