import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { createTensor, encodeNpy } from "@fasst/tensor";
import { expect, test } from "vitest";
import { type DictionaryLoader, panGains, parseModel, resolveModel } from "../src/index.js";
import { everyFeature, FACTOR, grid, SPATIAL, written } from "./models.js";

const init = (type: string, more = {}) => ({ adapt: "free", init: { type, ...more } });
const loadDictionary: DictionaryLoader = async (source, { bins }) => ({
  spectra: createTensor([bins, "file" in source ? source.bytes.length : 7], 2),
  probabilities: createTensor([3, 3], 1 / 3),
});

test("a complete model stays as it is", async () => {
  expect(await resolveModel(everyFeature(), grid)).toStrictEqual(everyFeature());
});

test("random values follow the seed, and the template is not touched", async () => {
  const template = written();
  const [first, again, other] = await Promise.all(
    [1, 1, 2].map((seed) => resolveModel(template, grid, { seed })),
  );
  expect(first).toEqual(again);
  expect(first).not.toEqual(other);
  expect(template).toEqual(written());
  expect(first.sampleRate).toBe(8000);
  expect(
    Math.min(...first.spectralComponents[0].factors[0].timeWeights.value.data),
  ).toBeGreaterThanOrEqual(0.25);
});

test("sizes pass along the product, through identities in both directions", async () => {
  const factor = {
    frequencyBlobs: init("constant", { value: 3 }),
    frequencyWeights: init("identity"),
    timeWeights: {
      adapt: "free",
      value: [
        [1, 1, 1, 1, 1, 1],
        [1, 1, 1, 1, 1, 1],
      ],
    },
    timeBlobs: init("identity"),
  };
  const [filled] = (await resolveModel(written({ [FACTOR]: factor }), grid)).spectralComponents[0]
    .factors;
  expect(filled.frequencyBlobs).toStrictEqual({ adapt: "free", value: createTensor([5, 2], 3) });
  expect([...filled.frequencyWeights!.value.data]).toEqual([1, 0, 0, 1]);
  expect(filled.timeBlobs!.value.shape).toEqual([6, 6]);
});

test("pan gains run from the first channel to the last", () => {
  expect([...panGains(2, -45)]).toEqual([1, 0]);
  expect([...panGains(2, 45)]).toEqual([0, 1]);
  expect(panGains(2, -15)[0]).toBeCloseTo(Math.cos(Math.PI / 6), 14);
  expect([...panGains(1, 45)]).toEqual([1]);
  expect([...panGains(3, 0)]).toEqual(
    [0.5, Math.SQRT1_2, 0.5].map((gain) => expect.closeTo(gain, 14)),
  );
});

test("a mixing start is repeated over bins and blocks, at full rank", async () => {
  const changes = {
    [`${SPATIAL}.mixing`]: "convolutive",
    [`${SPATIAL}.blockFrames`]: 4,
    [`${SPATIAL}.init.columns`]: 2,
  };
  const { shape, data, imag } = (await resolveModel(written(changes), grid)).spatialComponents[0]
    .value;
  expect(shape).toEqual([2, 2, 5, 2]);
  expect([...data.subarray(0, 10)]).toEqual(Array(10).fill(1));
  expect(data[0] * data[30] - data[10] * data[20]).not.toBe(0);
  expect(imag).toEqual(new Float64Array(40));
});

test("files settle sizes", async () => {
  const files: Record<string, Uint8Array> = {
    "a.npy": encodeNpy(createTensor([2, 1], 4)),
    "d.json": new Uint8Array(3),
  };
  const dictionary = init("dictionary", { file: "d.json" });
  const template = written({
    [`${SPATIAL}.init`]: { type: "npy", file: "a.npy" },
    [`${FACTOR}.frequencyBlobs`]: dictionary,
    [`${FACTOR}.constraint`]: { type: "hmm", probabilities: dictionary },
  });
  const model = await resolveModel(template, grid, {
    readFile: async (path) => files[path],
    loadDictionary,
  });
  const [factor] = model.spectralComponents[0].factors;
  expect(model.spatialComponents[0].value).toEqual(createTensor([2, 1], 4));
  expect(factor.timeWeights.value.shape).toEqual([3, 6]);
  expect(factor.constraint!.probabilities!.value).toEqual(createTensor([3, 3], 1 / 3));
});

test.each([
  [undefined, "Pass readFile"],
  [
    () => Promise.reject(new Error("no such file")),
    'frequencyBlobs.init cannot use "w.npy". Reading it failed (no such file)',
  ],
  [async () => new Uint8Array(20), "not a .npy file"],
  [async () => encodeNpy(createTensor([4, 2], 1)), "frequencyBlobs has 4 rows"],
  [async () => encodeNpy(createTensor([5, 2], -1)), "holds -1"],
])("a bad file is named (%#)", async (readFile, message) => {
  const template = written({ [`${FACTOR}.frequencyBlobs`]: init("npy", { file: "w.npy" }) });
  await expect(resolveModel(template, grid, { readFile })).rejects.toThrow(message);
});

test("a model that is too large in sum is refused before it is made", async () => {
  const factor = { frequencyBlobs: init("random", { columns: 2e7 }), timeWeights: init("random") };
  await expect(resolveModel(written({ [FACTOR]: factor }), grid)).rejects.toThrow(
    "would have 220000002 entries",
  );
});

test.each(["multichannel-nmf", "excitation-filter", "shmm"])(
  "the example %s serves any recording",
  async (name) => {
    const template = parseModel(readFileSync(new URL(`../examples/${name}.json`, import.meta.url)));
    const { transform } = template;
    for (const [sampleRate, channels, frames] of [
      [8000, 1, 1],
      [48_000, 6, 30],
    ]) {
      const recording = {
        sampleRate,
        transform,
        channels,
        frames,
        bins: transform.windowLength / 2 + 1,
      };
      const model = await resolveModel(template, recording, { loadDictionary });
      expect(model.spatialComponents[0].value.shape[0]).toBe(channels);
      expect(model.spectralComponents[0].factors[0].timeWeights.value.shape[1]).toBe(frames);
    }
  },
);

test("loading and checking a model does not load ajv", () => {
  const script = `
    import { createRequire } from "node:module";
    import { validateModel } from "@fasst/schema";
    import { checkConstraintOptions } from "@fasst/schema/internal";
    const loaded = () => Object.keys(createRequire(import.meta.url).cache).some((path) => path.includes("ajv"));
    validateModel({});
    const before = loaded();
    await checkConstraintOptions({}, {}, "");
    console.log(before, loaded());`;
  const output = execFileSync(process.execPath, ["--input-type=module", "-e", script], {
    cwd: new URL("..", import.meta.url),
    env: {},
  });
  expect(output.toString().trim()).toBe("false true");
});

test("a pan with a diffuse share has that much of its power from all sides", async () => {
  const diffuse = (more = {}) =>
    written({ [`${SPATIAL}.init`]: { type: "pan", angle: 20, diffuse: 0.2, ...more } });
  const { shape, data } = (await resolveModel(diffuse(), grid)).spatialComponents[0].value;
  const [left, right] = panGains(2, 20);
  expect(shape).toEqual([2, 2]);
  expect(data[0] ** 2 + data[1] ** 2).toBeCloseTo(0.8 * left * left + 0.1, 12);
  expect(data[0] * data[2] + data[1] * data[3]).toBeCloseTo(0.8 * left * right, 12);
  expect(data[2] ** 2 + data[3] ** 2).toBeCloseTo(0.8 * right * right + 0.1, 12);
  await expect(resolveModel(diffuse({ columns: 1 }), grid)).rejects.toThrow(/beside "diffuse"/);
});
