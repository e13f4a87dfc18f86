import { readFileSync } from "node:fs";
import { LIMITS } from "@fasst/tensor";
import { describe, expect, test } from "vitest";
import { checkModel, parseModel, validateModel } from "../src/index.js";
import { checkConstraintOptions } from "../src/internal.js";
import { everyFeature, FACTOR, grid, SPATIAL, written } from "./models.js";

const FB = `${FACTOR}.frequencyBlobs`;
const TW = `${FACTOR}.timeWeights`;
const CONSTRAINT = `${FACTOR}.constraint`;
const free = (value: unknown) => ({ adapt: "free", value });
const mixing = (value: unknown, more = {}) => ({
  name: "left",
  mixing: "instantaneous",
  ...free(value),
  ...more,
});
const lines = (model: unknown) =>
  validateModel(model).map(({ path, message }) => `${path} ${message}`);

describe("one mistake gives one fault", () => {
  test.each<[Record<string, unknown>, string]>([
    [{ formatVersion: 2 }, "formatVersion is 2, but this version of FASST reads 1. Update"],
    [{ formatVersion: undefined }, "formatVersion is missing. Give 1."],
    [{ sampleRate: "16000" }, 'sampleRate is "16000". Give a whole number from 1'],
    [{ sample_rate: 1 }, 'sample_rate is not a known key. Did you mean "sampleRate"?'],
    [{ colour: 1 }, "colour is not a known key. Remove it, or use one of"],
    [{ transform: "stft" }, 'transform is "stft". Give an object'],
    [{ "transform.windowLength": 10 }, "transform.windowLength is 10. Give a multiple of 4."],
    [{ "transform.type": "qerb" }, "transform.bins is missing"],
    [{ spatialComponents: [] }, "spatialComponents has 0 entries. Give at least 1."],
    [{ [`${SPATIAL}.adapt`]: "Fixed" }, `${SPATIAL}.adapt is "Fixed". Did you mean "fixed"?`],
    [
      { [`${SPATIAL}.adapt`]: undefined },
      `${SPATIAL}.adapt is missing. Give one of: "free", "fixed".`,
    ],
    [{ [`${SPATIAL}.init.angle`]: 90 }, "angle is 90. Give a number from -45 up to 45."],
    [{ [`${SPATIAL}.value`]: [[1]] }, `${SPATIAL} has both "value" and "init"`],
    [{ [`${FB}.init`]: undefined }, `${FB} has neither "value" nor "init"`],
    [{ [`${FB}.init`]: undefined, [`${FB}.inti`]: {} }, 'Did you mean "init"?'],
    [
      { [TW]: undefined, [`${FACTOR}.TW`]: {} },
      `${FACTOR}.TW is not a known key. Did you mean "timeWeights"?`,
    ],
    [{ [`${FB}.init.columns`]: undefined }, `${FB}.init leaves the number of columns open`],
    [{ [`${FB}.init.columns`]: 0 }, `${FB}.init.columns is 0`],
    [{ [`${FB}.init.columns`]: 1e8 }, `${FB} would be 5 × 100000000`],
    [{ [`${FB}.init.type`]: "identity" }, `${FB} is an identity, but must be 5 × 2`],
    [{ [`${TW}.init`]: { type: "dictionary", name: "smooth" } }, 'Use it for "frequencyBlobs"'],
    [{ [`${FB}.freeColumns`]: [0, 2] }, "freeColumns[1] is 2, but the columns count from 0 to 1"],
    [{ [`${FB}.freeColumns`]: [0], [`${FB}.adapt`]: "fixed" }, '"adapt" is "fixed"'],
    [{ [FB]: free([[1], [1]]) }, `${FB} has 2 rows, but the STFT of windowLength 8 has 5 bins`],
    [{ [TW]: free([[1, 2]]) }, `${TW} has 1 row, but frequencyBlobs has 2 columns`],
    [{ [TW]: free([1, 2]) }, "has shape [2]. Give it the shape [rows, columns]"],
    [{ [TW]: free([[], []]) }, "each at least 1"],
    [{ [TW]: free([[1, 2], [3]]) }, `${TW}.value[1] has 1 item, but the first row has 2`],
    [{ [TW]: free([[1], [null]]) }, `${TW}.value[1][0] is null. Give a number.`],
    [
      {
        [TW]: free([
          [1, 1],
          [-1, Infinity],
        ]),
      },
      "holds -1 at [1, 0], and 1 more bad value",
    ],
    [
      { [TW]: free({ shape: [2, 2], data: [1] }) },
      `${TW}.value.data has 1 entries, but the shape [2, 2] needs 4`,
    ],
    [{ [CONSTRAINT]: { type: "mine", state: { 0: 3 } } }, "state[0] is 3"],
    [{ [TW]: free({ shape: [2, -1], data: [] }) }, "shape[1] is -1"],
    [{ noisePsd: [1, 2] }, "noisePsd has 2 bins"],
    [{ [SPATIAL]: mixing({ data: [[1]], imag: [[1]] }) }, "must be real"],
    [{ [SPATIAL]: mixing([[1]], { mixing: "convolutive" }) }, "[channels, rank, bins]"],
    [
      {
        [SPATIAL]: mixing([[[1]]], { blockFrames: 2 }),
        [TW]: free([
          [1, 1, 1],
          [1, 1, 1],
        ]),
      },
      "has 1 block, but 3 frames in blocks of 2 make 2",
    ],
    [
      { "spectralComponents[0].spatial": "lfet" },
      'no such spatial component. Did you mean "left"?',
    ],
    [{ "spectralComponents[0].spatial": 1 }, "Give an index from 0 to 0"],
    [
      { "spatialComponents[1]": mixing([[1]], { name: "right" }) },
      "spatialComponents[1] has no spectral component",
    ],
    [
      { [CONSTRAINT]: { type: "hmm" }, [`${FACTOR}.timeBlobs`]: free([[1]]) },
      'timeBlobs cannot go with "hmm"',
    ],
    [{ [CONSTRAINT]: { type: "hmm", probabilities: free([0.5, 0.5]) } }, "[states, states]"],
    [{ [CONSTRAINT]: { type: "gmm", probabilities: free([1]) } }, "there are 2 states"],
    [{ [CONSTRAINT]: { type: "gmm", probabilities: free([1, 1]) } }, "sums to 2"],
    [
      { [CONSTRAINT]: { type: "gmm", stateGains: [[1], [1]] } },
      'stateGains has no use under "gmm"',
    ],
    [
      {
        [CONSTRAINT]: {
          type: "gsmm",
          stateGains: [
            [1, 1],
            [1, 1],
          ],
        },
        [TW]: free([[1], [1]]),
      },
      `stateGains has 2 columns, but ${TW} has 1 column`,
    ],
    [
      {
        [CONSTRAINT]: { type: "shmm" },
        [TW]: {
          adapt: "fixed",
          value: [
            [2, 1],
            [0, 1],
          ],
        },
      },
      "column 1 is not a single gain",
    ],
    [
      { [CONSTRAINT]: { type: "hmm" }, [TW]: { adapt: "fixed", value: [[2], [0]] } },
      "column 0 is not a single 1",
    ],
    [{ [`${FB}.constraint`]: { type: "hmm" } }, "only constrains the time weights"],
    [{ [CONSTRAINT]: { type: "a" }, [`${TW}.constraint`]: { type: "b" } }, "repeats the factor's"],
    [
      { [CONSTRAINT]: { type: "mine", options: { weight: NaN } } },
      "options.weight is NaN, which JSON cannot hold",
    ],
    [{ [CONSTRAINT]: { type: "mine", state: { mean: [NaN] } } }, "state.mean holds NaN"],
  ])("%j", (changes, message) => {
    expect(lines(written(changes))).toEqual([expect.stringContaining(message)]);
  });

  test.each([null, undefined, 3, "model", []])("%j is no model", (value) => {
    expect(lines(value)).toEqual([expect.stringContaining("Give an object")]);
  });
});

test("faults of the schema and beyond it are listed together", () => {
  const text = JSON.stringify(
    written({
      [`${SPATIAL}.mixing`]: "conv",
      [`${FB}.adapt`]: 1,
      [TW]: free([[-1]]),
      "spectralComponents[0].spatial": 4,
    }),
  );
  let message = "";
  try {
    parseModel(text, { name: "m.json" });
  } catch (error) {
    ({ message } = error as Error);
  }
  expect(message.split("\n").map((line) => line.split(" ", 2).join(" "))).toEqual(
    [`${SPATIAL}.mixing`, `${FB}.adapt`, `${TW}.value`, TW, "spectralComponents[0].spatial"].map(
      (path) => `m.json: ${path}`,
    ),
  );
});

test("an oversized list or object is one fault, whatever it holds", () => {
  const junk = Array(100_000).fill(null);
  expect(lines(written({ spatialComponents: junk }))).toEqual([
    "spatialComponents has 100000 entries. Give at most 64.",
  ]);
  expect(lines(written({ [CONSTRAINT]: { type: "mine", state: { ...junk } } }))).toEqual([
    `${CONSTRAINT}.state has too many keys. Give at most 256.`,
  ]);
});

test("components must agree with each other", () => {
  const model = everyFeature();
  model.spatialComponents[1].value = { shape: [1, 4, 5], data: new Float64Array(20) };
  model.spatialComponents[3].blockFrames = 3;
  model.spectralComponents[1].name = "lead";
  expect(lines(model)).toEqual([
    "spatialComponents[1] has 1 channel, but spatialComponents[0] has 2 channels. Make them agree.",
    "spatialComponents[3] has blockFrames 3, but spatialComponents[2] has blockFrames 4. Make them agree.",
    'spectralComponents[1].name is "lead", like that of spectralComponents[0]. Rename one.',
  ]);
});

test("the schema states the shared limits", () => {
  const { properties, definitions } = JSON.parse(
    readFileSync(new URL("../model.schema.json", import.meta.url), "utf8"),
  );
  const qerb = definitions.transform.allOf[1].then.properties;
  expect(LIMITS).toMatchObject({
    sampleRate: properties.sampleRate.maximum,
    windowLength: qerb.windowLength.maximum,
    qerbBins: qerb.bins.maximum,
    spatialComponents: properties.spatialComponents.maxItems,
    spectralComponents: properties.spectralComponents.maxItems,
    factors: definitions.spectralComponent.properties.factors.maxItems,
    tensorEntries: definitions.tensor.properties.shape.items.maximum,
  });
});

describe("checkModel", () => {
  test("passes a model that fits, and leaves it as it was", () => {
    const model = everyFeature();
    checkModel(model, grid);
    expect(model).toStrictEqual(everyFeature());
  });

  test.each([
    [
      { frames: 7 },
      `m.json: ${FACTOR}.timeBlobs has 6 columns, but song.wav has 7 frames at windowLength 8.`,
    ],
    [{ channels: 1 }, `m.json: ${SPATIAL} has 2 channels, but song.wav has 1 channel.`],
    [{ sampleRate: 44_100 }, "m.json: sampleRate is 8000, but song.wav is at 44100 Hz."],
    [
      { transform: { type: "qerb", windowLength: 8, bins: 5 } as const },
      "was analysed with qerb of windowLength 8 and 5 bins",
    ],
  ])("names what does not fit: %j", (change, message) => {
    expect(() =>
      checkModel(
        everyFeature(),
        { ...grid, ...change },
        { modelName: "m.json", recordingName: "song.wav" },
      ),
    ).toThrow(message);
  });

  test("sends templates and plain lists to resolveModel", () => {
    expect(() => checkModel(written(), grid)).toThrow(
      /sampleRate is missing[^]*still has an "init"/,
    );
    expect(() =>
      checkModel(
        JSON.parse(readFileSync(new URL("fixtures/version-1.json", import.meta.url), "utf8")),
        grid,
      ),
    ).toThrow("resolveModel");
  });
});

describe("checkConstraintOptions", () => {
  const schema = {
    $schema: "https://json-schema.org/draft/2020-12/schema",
    type: "object",
    properties: { weight: { type: "number", exclusiveMinimum: 0 }, order: { enum: [1, 2] } },
    required: ["weight"],
    additionalProperties: false,
  };
  test("accepts good options", async () => {
    await expect(checkConstraintOptions(schema, { weight: 1 }, "o")).resolves.toBeUndefined();
  });
  test.each([
    [undefined, "o.weight is missing"],
    [
      { wieght: 1, order: 3 },
      'o.wieght is not a known key. Did you mean "weight"?\no.order is 3. Give one of: 1, 2.',
    ],
    [{ weight: 0 }, "o.weight is 0, but must be > 0."],
  ])("refuses %j", async (options, message) => {
    await expect(checkConstraintOptions(schema, options, "o")).rejects.toThrow(message);
  });
  test("blames a faulty schema", async () => {
    await expect(checkConstraintOptions({ type: "real" }, {}, "o")).rejects.toThrow(
      "The JSON Schema for o is faulty",
    );
  });
});
