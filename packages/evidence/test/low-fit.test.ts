import { createRandom, createTensor } from "@fasst/tensor";
import { sumOf } from "@fasst/tensor/arrays";
import { stft } from "@fasst/transforms";
import { lowBand } from "@fasst/transforms/planes";
import { describe, expect, it } from "vitest";
import { fixedPower, freeFactor, freePowers, powerOfParts } from "../dist/cues.js";
import { loudPatterns, withPatterns } from "../dist/factors.js";
import { fitEvidence } from "../dist/index.js";

const job = { threads: 1 };
const { normal, uniform } = createRandom(1);
const channels = [0, 1].map(() => Float64Array.from({ length: 2048 }, normal));
const covariance = stft({ sampleRate: 8000, channels }, 64);
const { bins, frames } = covariance;
// The bins up to 1 kHz.
const LOW = 9;
const positive = (shape: number[]) => createTensor(shape, () => 0.5 + uniform());

describe("a fit up to a frequency", () => {
  const value = { shape: [2, 2], data: Float64Array.of(1, 0, 0, 1) };
  const place = { mixing: "instantaneous", adapt: "fixed", value } as const;
  const fitting = { estimation: { iterations: 3, noise: "none", matchScale: false } } as const;
  // Far from 1, so that the estimator moves scale from the blobs to the weights.
  const factor = freeFactor(covariance, 2, () => 100 * uniform());
  factor.frequencyBlobs.value.data.fill(1, 2 * LOW);
  const part = {
    place,
    spectrum: { ...fixedPower(createTensor([bins, frames], 1e-4)), factors: [factor] },
  };

  it("fits patterns below it, and keeps the energy of each bin above", async () => {
    const sources = [{ name: "a", parts: [part] }];
    const fitted = await fitEvidence({ covariance, sources, fitting, fitsUpToHertz: 1000 }, job);
    const [before, after] = [
      await powerOfParts([part], job),
      await powerOfParts(fitted.sources[0].parts, job),
    ];
    const gainIn = (bin: number) =>
      sumOf(after.data.subarray(bin * frames, (bin + 1) * frames)) /
      sumOf(before.data.subarray(bin * frames, (bin + 1) * frames));
    for (let bin = LOW; bin < bins; bin++) expect(gainIn(bin)).toBeCloseTo(1, 9);
    expect(sumOf(after.data.subarray(0, LOW * frames)) / (LOW * frames)).toBeCloseTo(0.5, 1);
    expect(fitted.fitting!.noisePsd!.shape).toEqual([bins]);
  });

  it("leaves a source that sounds only above it as it is", async () => {
    const high = freeFactor(covariance, 2, uniform);
    high.frequencyBlobs.value.data.fill(0, 0, 2 * LOW);
    const beep = { place: { ...place }, spectrum: { factors: [high] } };
    const sources = [
      { name: "a", parts: [part] },
      { name: "beep", parts: [beep] },
    ];
    const fitted = await fitEvidence({ covariance, sources, fitting, fitsUpToHertz: 1000 }, job);
    expect(await powerOfParts(fitted.sources[1].parts, job)).toEqual(
      await powerOfParts([beep], job),
    );
  });

  it("fits all bins under a constraint", async () => {
    const sources = [{ name: "a", parts: [part], constraints: [{ type: "sparse" }] }];
    const whole = { covariance, sources, fitting };
    const cut = await fitEvidence({ ...whole, fitsUpToHertz: 1000 }, job);
    expect(cut.sources).toEqual((await fitEvidence(whole, job)).sources);
  });

  it("fits free places and powers as if the recording ended there, and leaves the rest", async () => {
    const [mixing, power] = [positive([2, 2, bins]), positive([bins, frames])];
    const lowsOf = (data: Float64Array) => data.filter((_, at) => at % bins < LOW);
    const highsOf = (data: Float64Array) => data.filter((_, at) => at % bins >= LOW);
    const start = (grid, own, data) =>
      freePowers(
        grid,
        [{ place: { mixing: "convolutive", adapt: "free", value: own }, power: data }],
        { iterations: 2 },
      );
    const partOf = async (evidence) => (await fitEvidence(evidence, job)).sources[0].parts[0];
    const cut = await partOf({ ...start(covariance, mixing, power.data), fitsUpToHertz: 1000 });
    const low = await partOf(
      start(
        lowBand(covariance, LOW),
        { shape: [2, 2, LOW], data: lowsOf(mixing.data) },
        power.data.slice(0, LOW * frames),
      ),
    );
    expect(lowsOf(cut.place.value.data)).toEqual(low.place.value.data);
    expect(highsOf(cut.place.value.data)).toEqual(highsOf(mixing.data));
    expect(cut.spectrum.power!.value.data).toEqual(
      Float64Array.of(...low.spectrum.power!.value.data, ...power.data.slice(LOW * frames)),
    );
  });
});

it("drops only the patterns that together have less than a share of the sound", () => {
  const levels = [50, 0.4, 0, 48, 0.5, 1.1];
  const factor = freeFactor(covariance, levels.length, () => 1);
  factor.timeWeights.value = createTensor(
    [levels.length, frames],
    (at) => levels[Math.floor(at / frames)],
  );
  const kept = loudPatterns(factor, 0.01)!;
  expect(kept).toEqual([0, 3, 5]);
  const { frequencyBlobs, timeWeights } = withPatterns(factor, kept);
  expect(frequencyBlobs.value.shape).toEqual([bins, 3]);
  expect([...timeWeights.value.data.filter((_, at) => at % frames === 0)]).toEqual([50, 48, 1.1]);
  expect(
    loudPatterns(
      freeFactor(covariance, 2, () => 0),
      0.01,
    ),
  ).toBeUndefined();
});
