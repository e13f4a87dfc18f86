import { readdirSync, readFileSync } from "node:fs";
import { FasstError } from "@fasst/tensor";
import { Ajv } from "ajv";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { checkModel, parseModel, serializeModel, validateModel } from "../src/index.js";
import { parseJson } from "../src/internal.js";
import { everyFeature, FACTOR, grid, SPATIAL, written } from "./models.js";
import { compactModel, plainModel, predictingModel } from "./released-models.js";

const read = (path: string) => readFileSync(new URL(path, import.meta.url));
const saved = read("fixtures/version-1.json");

describe("saving and loading", () => {
  test("the model saved by version 1 opens whole", () => {
    // Never edit or regenerate the fixture: users have files like it.
    expect(parseModel(saved)).toStrictEqual(everyFeature());
  });

  test.each([
    ["release-2.json", plainModel(), 0],
    ["release-2-compact.json", compactModel(), 3],
    ["release-3.json", predictingModel(), 0],
  ])("the model saved as %s opens whole", (name, model, packed) => {
    const text = read(`fixtures/${name}`).toString();
    expect(text.match(/"encoding": "packed"/g) ?? []).toHaveLength(packed);
    expect(parseModel(text)).toStrictEqual(model);
  });

  test.each(["release-3-written.json", "release-3-qerb.json"])(
    "the hand-written model %s opens whole",
    (name) => {
      const text = read(`fixtures/${name}`).toString();
      const { $schema: _, ...model } = JSON.parse(text);
      expect(JSON.parse(serializeModel(parseModel(text)))).toStrictEqual(model);
    },
  );

  test("every key of the format is in a model that later releases must open", () => {
    const [used, known] = [new Set<string>(), new Set<string>()];
    for (const name of readdirSync(new URL("fixtures", import.meta.url)))
      JSON.parse(read(`fixtures/${name}`).toString(), (key, value) => (used.add(key), value));
    JSON.parse(read("../model.schema.json").toString(), (key, value) => {
      if (key === "properties") Object.keys(value).forEach((name) => known.add(name));
      return value;
    });
    expect(known).toContain("predictionUpdates");
    expect([...known].filter((key) => !used.has(key))).toEqual([]);
  });

  test("a saved model is plain JSON that the shipped schema accepts", () => {
    const validate = new Ajv({ allowUnionTypes: true }).compile(
      JSON.parse(read("../model.schema.json").toString()),
    );
    const examples = readdirSync(new URL("../examples", import.meta.url)).map((name) =>
      read(`../examples/${name}`).toString(),
    );
    const released = readdirSync(new URL("fixtures", import.meta.url)).map((name) =>
      read(`fixtures/${name}`).toString(),
    );
    for (const text of [serializeModel(everyFeature()), ...released, ...examples])
      expect(validate(JSON.parse(text))).toBe(true);
    expect(validate(written({ noisePsd: [1, "2"] }))).toBe(false);
  });

  test("any finite numbers reload bit for bit", () => {
    const values = fc.float64Array({
      minLength: 20,
      maxLength: 20,
      noNaN: true,
      noDefaultInfinity: true,
    });
    fc.assert(
      fc.property(values, values, (data, imag) => {
        const model = everyFeature();
        model.spatialComponents[1].value = { shape: [2, 2, 5], data, imag };
        expect(parseModel(serializeModel(model))).toStrictEqual(model);
      }),
    );
  });

  test("long tensors and templates reload too", () => {
    const data = Float64Array.from({ length: 140_000 }, (_, index) => index / 7);
    const model = written({
      [`${FACTOR}.timeWeights`]: { adapt: "free", value: { shape: [2, 70_000], data } },
    });
    expect(parseModel(serializeModel(model))).toStrictEqual(model);
  });

  test("a model that would not load is not saved", () => {
    const model = everyFeature();
    model.noisePsd!.data[2] = NaN;
    expect(() => serializeModel(model)).toThrow("noisePsd holds NaN at [2]");
  });

  test("the conformance models are valid", () => {
    const cases = readdirSync(new URL("../../../conformance", import.meta.url)).filter(
      (name) => !/^qerb|\./.test(name),
    );
    expect(cases.length).toBeGreaterThan(15);
    for (const name of cases)
      expect(
        validateModel(JSON.parse(read(`../../../conformance/${name}/model.json`).toString())),
      ).toEqual([]);
  });

  test("nested lists are tensors, and a constraint on the time weights moves to the factor", () => {
    const model = parseModel(
      JSON.stringify(
        written({
          $schema: "model.schema.json",
          [SPATIAL]: {
            name: "left",
            mixing: "convolutive",
            adapt: "free",
            value: { data: [[[1, 2, 3, 4, 5]]], imag: [[[0, 0, 0, 0, 1]]] },
          },
          [`${FACTOR}.timeWeights`]: {
            adapt: "free",
            value: [
              [1, 2, 3],
              [4, 5, 6],
            ],
            constraint: { type: "hmm" },
          },
        }),
      ),
    );
    const [factor] = model.spectralComponents[0].factors;
    expect(factor.timeWeights).toStrictEqual({
      adapt: "free",
      value: { shape: [2, 3], data: Float64Array.of(1, 2, 3, 4, 5, 6) },
    });
    expect(factor.constraint).toEqual({ type: "hmm" });
    expect(model.spatialComponents[0].value).toEqual({
      shape: [1, 1, 5],
      data: Float64Array.of(1, 2, 3, 4, 5),
      imag: Float64Array.of(0, 0, 0, 0, 1),
    });
  });
});

describe("JSON as people write it", () => {
  const text =
    '// é\r\n{ /* a */ "url": "a//b /*\\"*/", "list": [1, .5, +2, /* c */ 3e0,], "rows": [[1,],],\r} // end';
  const utf16 = Buffer.from(`\ufeff${text}`, "utf16le");
  test.each([
    ["text", text],
    ["UTF-8 with a mark", Buffer.from(`\ufeff${text}`)],
    ["UTF-16 LE", utf16],
    ["UTF-16 BE", Buffer.from(utf16).swap16()],
  ])("%s", (_, source) => {
    expect(parseJson(source, "m")).toEqual({
      url: 'a//b /*"*/',
      list: [1, 0.5, 2, 3],
      rows: [[1]],
    });
  });

  test.each([
    ["", "m is empty"],
    ["RIFF$\x01\0\0WAVE", "m is not a text file"],
    ['{\n "a": 1\n "b": 2}', 'm: line 3, column 2: expected "," or "}"'],
    ["{a: 1}", "line 1, column 2: expected a key in double quotes"],
    ['{"a": 1, "a": 2}', 'the key "a" is repeated'],
    ["[1, 2 3]", "column 7"],
    ["[1,,2]", "expected a value"],
    ['{"a": [1, 2', "cut off"],
    ['"C:\\data"', "Write \\\\ or / in a path"],
    ["{} /* ", "never ends"],
    ["{} {}", "expected the end of the file"],
    ["[".repeat(100_000), "nested more than 32 deep"],
  ])("a mistake is located (%#)", (source, message) => {
    expect(() => parseJson(source, "m")).toThrow(message);
  });

  test("agrees with JSON.parse", () => {
    fc.assert(
      fc.property(
        fc.json({ maxDepth: 6, stringUnit: "binary" }),
        (json) => void expect(parseJson(json, "m")).toEqual(JSON.parse(json)),
      ),
      { numRuns: 300 },
    );
  });

  test("__proto__ is an ordinary key", () => {
    expect(Object.keys(parseJson('{"__proto__": {"a": 1}}', "m") as object)).toEqual(["__proto__"]);
  });
});

describe("fuzzing gives a model or our own error", () => {
  const attempt = (action: () => unknown) => {
    try {
      action();
    } catch (error) {
      expect(error).toBeInstanceOf(FasstError);
      expect((error as Error).message).not.toContain("[object");
    }
  };

  test("damaged bytes", () => {
    const edits = fc.array(
      fc.tuple(fc.nat(saved.length - 1), fc.constantFrom(...Buffer.from('{}[]",:-e09/*\\\0é'))),
      { maxLength: 3 },
    );
    fc.assert(
      fc.property(edits, (changes) => {
        const bytes = Buffer.from(saved);
        for (const [position, byte] of changes) bytes[position] = byte;
        attempt(() => parseModel(bytes));
      }),
      { numRuns: 500 },
    );
  });

  test("any value at any place", () => {
    const places = (value: unknown): [object, string][] =>
      typeof value === "object" && value
        ? Object.entries(value).flatMap(([key, item]) =>
            Number(key) > 4 ? [] : [[value, key] as [object, string], ...places(item)],
          )
        : [];
    const junk = [
      undefined,
      null,
      true,
      -1,
      0,
      3,
      2.5,
      1e300,
      "",
      "hmm",
      [],
      [[]],
      [null],
      [
        [1, 2],
        [3, 4],
      ],
      {},
      { data: 1 },
      { shape: [1e8, 1e8], data: [] },
      { type: "identity" },
    ];
    const templates = [
      saved.toString(),
      read("../examples/shmm.json").toString(),
      read("../examples/excitation-filter.json").toString(),
    ];
    fc.assert(
      fc.property(
        fc.constantFrom(...templates),
        fc.array(fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...junk)), {
          minLength: 1,
          maxLength: 3,
        }),
        (text, changes) => {
          const model = JSON.parse(text);
          const all = places(model);
          for (const [place, value] of changes)
            Reflect.set(...all[place % all.length], structuredClone(value));
          if (validateModel(model).length === 0) parseModel(serializeModel(model));
          attempt(() => checkModel(model, grid));
        },
      ),
      { numRuns: 1000 },
    );
  });
});
