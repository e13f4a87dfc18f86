import { createRandom } from "@fasst/tensor";
import { stft } from "@fasst/transforms";
import { powerOf, stftPower } from "@fasst/transforms/planes";
import { expect, test } from "vitest";

test.each([
  [96, 1001],
  [64, 20],
  [100, 777],
])("stftPower with a window of %i is the power of the STFT", (windowLength, length) => {
  const { normal } = createRandom(1);
  const channels = [0, 1, 2].map(() => Float32Array.from({ length }, normal));
  const audio = { sampleRate: 8000, channels };
  const [found, wanted] = [stftPower(audio, windowLength), powerOf(stft(audio, windowLength))];
  expect(found.length).toBe(wanted.length);
  wanted.forEach((power, at) => expect(found[at]).toBeCloseTo(power, 10));
});
