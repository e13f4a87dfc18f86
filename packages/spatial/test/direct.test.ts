import { withDirections } from "@fasst/kernels/operations";
import { createRandom } from "@fasst/tensor";
import { stft } from "@fasst/transforms";
import { powerOf } from "@fasst/transforms/planes";
import { expect, it } from "vitest";
import { directnessOf } from "../dist/room/meeting/direct.js";

it("tells a talker's high sounds from a more frequent clatter beside them", () => {
  const [sampleRate, windowLength, piece] = [16000, 1024, 4096];
  const { normal } = createRandom(1);
  const [white, clatter] = [0, 1].map(() => Float64Array.from({ length: 12 * piece + 9 }, normal));
  const isTalker = (at: number) => Math.floor(at / piece) % 3 === 0;
  // The clatter is high-passed, and a vowel of the talker lies under it.
  const heard = (channel: number, at: number) =>
    isTalker(at)
      ? white[at + 3 * channel]
      : clatter[at + 4 - 4 * channel] -
        clatter[at + 5 - 4 * channel] +
        white[at + 3 * channel] +
        white[at + 1 + 3 * channel];
  const channels = [0, 1].map((channel) =>
    Float64Array.from({ length: 12 * piece }, (_, at) => heard(channel, at)),
  );
  const spectrogram = stft({ sampleRate, channels }, windowLength);
  const { frames } = spectrogram;
  const power = powerOf(spectrogram);
  const loud = power.map(() => 1);
  const sums = withDirections(spectrogram, (directions) => directions.weigh(loud).sums());
  const solo = new Float64Array(frames).fill(1);
  const directness = directnessOf(spectrogram, sums, { loud, power, sharp: power }, solo);
  const at = (hertz: number, index: number) =>
    directness[Math.round((hertz * windowLength) / sampleRate) * frames + 8 * index + 4];
  for (let index = 0; index < 12; index++) {
    if (isTalker(index * piece)) expect(at(5500, index)).toBeGreaterThan(0.8);
    else expect(at(5500, index)).toBeLessThan(0.3);
    expect(at(300, index)).toBe(1);
  }
});
