import { execFileSync } from "node:child_process";
import { parseModel, serializeModel } from "@fasst/schema";
import { MATRIX_NAMES } from "@fasst/schema/internal";
import { createRandom, createTensor } from "@fasst/tensor";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { estimate, meanPower } from "../dist/index.js";
import {
  dice,
  drawMono,
  fixed,
  free,
  modelOf,
  monoModel,
  randomModel,
  randomProblem,
  seeds,
  stftGrid,
} from "./models.js";

const parametersOf = (model) => [
  ...model.spatialComponents,
  ...model.spectralComponents.flatMap(({ factors }) =>
    factors.flatMap((factor) => MATRIX_NAMES.flatMap((name) => factor[name] ?? [])),
  ),
];
const mean = (values) => values.reduce((sum, value) => sum + value) / values.length;
const noiseModes = fc.constantFrom("anneal", "none", "inject", "learn");

test("on any model: inputs, fixed values and zeros stay, and the fit reloads bit for bit", () =>
  fc.assert(
    fc.asyncProperty(seeds, noiseModes, async (seed, noise) => {
      const problem = randomProblem(seed);
      const before = structuredClone(problem);
      const { model } = await estimate(problem.covariance, problem.initial, {
        iterations: 5,
        noise,
      });
      expect(problem).toEqual(before);
      const fitted = parametersOf(model);
      parametersOf(problem.initial).forEach(({ adapt, value, freeColumns }, index) => {
        const stays = (entry, at) =>
          adapt === "fixed" ||
          entry === 0 ||
          (freeColumns && !freeColumns.includes(at % value.shape[1]));
        expect(fitted[index].value.data).not.toBe(value.data);
        expect(fitted[index].value.data.filter((_, at) => stays(value.data[at], at))).toEqual(
          value.data.filter(stays),
        );
      });
      expect(parseModel(serializeModel(model))).toEqual(model);
    }),
    { numRuns: 30 },
  ));

test("any number of threads gives the same bytes", () =>
  fc.assert(
    fc.asyncProperty(seeds, noiseModes, async (seed, noise) => {
      const grid = stftGrid(2 + (seed % 2), 129, 75);
      const planes = Array.from(
        { length: 2 * grid.channels },
        (_, plane) => createTensor([129, 75], createRandom(seed + plane).normal).data,
      );
      const run = (threads) =>
        estimate({ ...grid, layout: "vector", planes }, randomModel(grid, seed), {
          iterations: 6,
          noise,
          threads,
        });
      const alone = await run(1);
      expect(await run(2)).toEqual(alone);
      expect(await run(3)).toEqual(alone);
    }),
    { numRuns: 8 },
  ));

test("rescaling in a long run leaves the likelihood rising", async () => {
  const { covariance, initial } = randomProblem(5);
  const { logLikelihood } = await estimate(covariance, initial, {
    iterations: 270,
    noise: "none",
    noiseEnd: 0.1,
  });
  for (let index = 250; index < 270; index++)
    expect(logLikelihood[index] - logLikelihood[index - 1]).toBeGreaterThan(-1e-12);
});

describe("noise", () => {
  const covariance = drawMono(17, 4000, (bin) => 1 + bin);
  const silent = monoModel(covariance, {
    frequencyBlobs: fixed(createTensor([17, 1])),
    timeWeights: fixed(createTensor([1, 4000])),
  });

  test("inject adds noise of power σ, anew in each iteration and from the seed", async () => {
    const options = { iterations: 2, noiseStart: 3, noiseEnd: 3 };
    const run = async (more) =>
      (await estimate(covariance, silent, { ...options, ...more })).logLikelihood;
    const [plain, injected] = [await run({}), await run({ noise: "inject" })];
    expect(plain[0] - injected[0]).toBeCloseTo(1, 1);
    expect(Math.abs(plain[0] - injected[0] - 1)).toBeLessThan(0.015);
    expect(injected[1]).not.toBe(injected[0]);
    expect(await run({ noise: "inject", seed: 1 })).toEqual(injected);
    expect(await run({ noise: "inject", seed: 2 })).not.toEqual(injected);
  });

  test("the user's own spectra are used", async () => {
    const [noiseStart, noiseEnd] = [Array(17).fill(9), Array(17).fill(1)];
    const { model, logLikelihood } = await estimate(covariance, silent, {
      iterations: 2,
      noiseStart,
      noiseEnd,
    });
    expect([...model.noisePsd.data]).toEqual(noiseEnd);
    expect(logLikelihood[0]).toBeCloseTo(
      -mean(meanPower(covariance)) / 4 - Math.log(4 * Math.PI),
      10,
    );
    await expect(estimate(covariance, silent, { noiseEnd: [1, 2] })).rejects.toThrow(
      /each of the 17 bins/,
    );
    await expect(estimate(covariance, silent, { noiseStart: -1 })).rejects.toThrow(
      /noiseStart holds -1/,
    );
  });
});

describe("control", () => {
  const { covariance, initial } = randomProblem(3);

  test.each(["none", "learn"])(
    "a warm start goes on exactly where noise mode %s stopped",
    async (noise) => {
      const whole = await estimate(covariance, initial, { iterations: 8, noise });
      const half = await estimate(covariance, initial, { iterations: 4, noise });
      const rest = await estimate(covariance, half.model, {
        iterations: 4,
        noise,
        warmStart: true,
      });
      expect([...half.logLikelihood, ...rest.logLikelihood]).toEqual(whole.logLikelihood);
    },
  );

  test("a tolerance stops at the first small change", async () => {
    const { logLikelihood } = await estimate(covariance, initial, {
      iterations: 5000,
      noise: "none",
      noiseEnd: 0.1,
      tolerance: 1e-3,
    });
    const changes = logLikelihood
      .slice(1)
      .map((value, index) => Math.abs(value - logLikelihood[index]));
    expect(changes.findIndex((change) => change < 1e-3)).toBe(changes.length - 1);
  });

  test("progress is reported, and a signal stops the run", async () => {
    const controller = new AbortController();
    const seen = [];
    const onProgress = ({ iteration }) =>
      seen.push(iteration) === 3 && controller.abort(new Error("enough"));
    await expect(
      estimate(covariance, initial, { onProgress, signal: controller.signal }),
    ).rejects.toThrow("enough");
    expect(seen).toEqual([1, 2, 3]);
  });

  test("bad options and data are refused", async () => {
    await expect(estimate(covariance, initial, { noise: "ann" })).rejects.toThrow(/anneal, none/);
    await expect(estimate(covariance, initial, { iterations: 1.5 })).rejects.toThrow(
      /whole number/,
    );
    await expect(estimate(covariance, initial, { threads: 0 })).rejects.toThrow(/threads is 0/);
    await expect(estimate({ ...covariance, planes: [] }, initial)).rejects.toThrow(
      /computeCovariance/,
    );
    const planes = covariance.planes.map((plane) => plane.with(0, NaN));
    await expect(estimate({ ...covariance, planes }, initial)).rejects.toThrow(/NaN/);
  });

  test("workers do not keep a finished program alive", () => {
    const script = `import { startThreads } from "@fasst/kernels"; startThreads(3); setTimeout(() => console.log("done"), 300);`;
    const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
      cwd: import.meta.dirname,
      timeout: 60_000,
    });
    expect(String(output)).toBe("done\n");
  });
});

test.each([
  ["silence", () => 0],
  ["identical channels", (draw) => draw(0)],
  ["a dead channel", (draw, channel) => (channel === 0 ? 0 : draw(channel))],
  ["one loud bin", (draw, _, index) => (index === 100 ? 1e4 * draw(0) : 0)],
  ["an empty upper band", (draw, channel, index) => (index < 300 ? draw(channel) : 0)],
  ["a level of 1e-12", (draw, channel) => 1e-12 * draw(channel)],
  ["a level of 1e9", (draw, channel) => 1e9 * draw(channel)],
])("%s gives a finite fit", async (_, sample) => {
  for (let seed = 0; seed < 12; seed++) {
    const grid = stftGrid(1 + (seed % 6), 33, 20);
    const draws = Array.from(
      { length: 12 },
      (_, plane) => createTensor([33, 20], createRandom(plane).normal).data,
    );
    const planes = draws
      .slice(0, 2 * grid.channels)
      .map((plane, number) =>
        plane.map((_, index) =>
          sample((channel) => draws[2 * channel + (number % 2)][index], number >> 1, index),
        ),
      );
    const options = {
      iterations: 60,
      noise: ["anneal", "none", "learn"][seed % 3],
    };
    const { model } = await estimate(
      { ...grid, layout: "vector", planes },
      randomModel(grid, seed),
      options,
    );
    expect(parametersOf(model).every(({ value }) => value.data.every(Number.isFinite))).toBe(true);
  }
});

test("a time-varying model follows a moving source, and a time-invariant one cannot", async () => {
  const [grid, { random, positive }] = [stftGrid(2, 65, 96), dice(1)];
  const angleAt = (frame) => 0.2 + (1.2 * frame) / 96;
  const source = [0, 1].map(() => createTensor([65, 96], random.normal).data);
  const planes = [Math.cos, Math.sin].flatMap((gain) =>
    source.map((part) =>
      part.map((x, index) => x * gain(angleAt(index % 96)) + 0.03 * random.normal()),
    ),
  );
  const fit = (spatial) => {
    const factors = [{ frequencyBlobs: free(positive(65, 1)), timeWeights: free(positive(1, 96)) }];
    return estimate(
      { ...grid, layout: "vector", planes },
      modelOf(grid, [spatial], [{ spatial: 0, factors }]),
      { noise: "learn" },
    );
  };
  const still = await fit({ mixing: "instantaneous", ...free(createTensor([2, 1], 1)) });
  const moving = await fit({
    mixing: "instantaneous",
    blockFrames: 8,
    ...free(createTensor([2, 1, 12], 1)),
  });
  expect(moving.logLikelihood.at(-1) - still.logLikelihood.at(-1)).toBeGreaterThan(3);
  const gains = moving.model.spatialComponents[0].value.data;
  for (let block = 0; block < 12; block++)
    expect(Math.atan(gains[12 + block] / gains[block])).toBeCloseTo(angleAt(8 * block + 3.5), 1);
});
