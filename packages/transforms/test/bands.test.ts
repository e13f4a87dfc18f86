import { createRandom, createTensor } from "@fasst/tensor";
import { expect, it } from "vitest";
import { Bands } from "../dist/planes.js";

const grid = {
  sampleRate: 44100,
  transform: { type: "stft", windowLength: 512 },
  channels: 1,
  bins: 257,
  frames: 3,
} as const;
const [one, other] = [new Bands(grid), new Bands(grid, 20, 0.11)];
const plane = createTensor([other.count, 3], createRandom(1).uniform);

it("pools from other bands as from their bins", () => {
  expect(one.poolFrom(other, plane)).toEqual(one.pool(other.spread(plane)));
});

it("spreads to the first bins alone", () => {
  expect(other.spread(plane, 100).data).toEqual(other.spread(plane).data.slice(0, 300));
});
