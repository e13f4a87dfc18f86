import { createRandom } from "@fasst/tensor";
import { concatenate } from "@fasst/tensor/arrays";
import { expect, it } from "vitest";
import { alignBins } from "../dist/room/align.js";
import { bandwidthOf, noiseFloor } from "../dist/room/levels.js";

const random = createRandom(1);
const draw = (length: number, next = random.normal) => Float64Array.from({ length }, next);

it("aligns bins whose sources were shuffled", async () => {
  const activities = [0, 1, 2].map(() => draw(100, random.uniform));
  const truths = Array.from({ length: 65 }, () => [0, 1, 2].sort(() => random.normal()));
  const masks = truths.map((order) =>
    order.map((source) => activities[source].map((value) => value + random.uniform())),
  );
  const planes = [0, 1, 2].map((source) => concatenate(masks.map((bin) => bin[source])));
  const aligned = await alignBins(planes, 100, random);
  const orders = masks.map((bin, index) =>
    aligned.map((plane) => truths[index][bin.findIndex(([first]) => first === plane[100 * index])]),
  );
  expect(orders[0].toSorted()).toEqual([0, 1, 2]);
  expect(orders).toEqual(orders.map(() => orders[0]));
});

it.each([1, 2, 7, 200])("takes the noise of %i frames from a quantile of those heard", (frames) => {
  const rows = Array.from({ length: 30 }, (_, bin) =>
    draw(frames, () => Math.floor(bin * random.uniform())),
  );
  const wanted = rows.map((row) => {
    const heard = row.filter((power) => power > 0).sort();
    return heard[Math.floor(0.15 * heard.length)] ?? 0;
  });
  expect(noiseFloor(concatenate(rows), frames)).toEqual(wanted);
});

it("finds where a recording's sound ends", () => {
  const grid = { sampleRate: 48000, transform: { type: "stft", windowLength: 96 } } as const;
  const endingAt = (bins: number) =>
    Array.from({ length: 49 }, (_, bin) => (bin < bins ? 1 : 1e-8));
  const hertz = [1, 15, 49].map((bins) => bandwidthOf(grid, endingAt(bins), 12000));
  expect(hertz).toEqual([2000, 7500, 12000]);
});
