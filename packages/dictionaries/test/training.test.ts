import { readFileSync } from "node:fs";
import { type Audio, createRandom, FasstError } from "@fasst/tensor";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import {
  adaptDictionary,
  type Dictionary,
  parseDictionary,
  serializeDictionary,
  trainDictionary,
} from "../dist/index.js";
import { column, peakOf } from "./spectra.js";

const NOTES = [500, 1500, 2500];
const options = { patterns: 3, windowLength: 128, iterations: 30, threads: 1 };

/** The notes in a round, 0.4 s each, over a faint hiss. */
function round(sampleRate: number, channels = 1): Audio {
  const random = createRandom(sampleRate);
  const sample = (_: unknown, at: number) => {
    const time = at / sampleRate;
    return Math.sin(2 * Math.PI * NOTES[Math.floor(time / 0.4) % 3] * time) + 0.1 * random.normal();
  };
  return {
    sampleRate,
    channels: Array.from({ length: channels }, () =>
      Float64Array.from({ length: 4.8 * sampleRate }, sample),
    ),
  };
}

function peaks({ patterns, sampleRate, transform }: Dictionary): number[] {
  return NOTES.map(
    (_, index) => (peakOf(column(patterns, index)) * sampleRate) / transform.windowLength,
  );
}

describe("trainDictionary", () => {
  it.each(["nmf", "gmm", "hmm"] as const)(
    "finds the notes with %s, in mixed rates and channels",
    async (type) => {
      const dictionary = await trainDictionary([round(8000), round(11_025, 2)], {
        ...options,
        type,
      });
      expect(peaks(dictionary).sort((a, b) => a - b)).toEqual(NOTES);
      expect(parseDictionary(serializeDictionary(dictionary))).toEqual(dictionary);
      const elsewhere = adaptDictionary(dictionary, {
        sampleRate: 48_000,
        transform: { type: "stft", windowLength: 480 },
      });
      expect(peaks(elsewhere)).toEqual(peaks(dictionary));
      if (type === "gmm")
        for (const weight of dictionary.probabilities!.data) expect(weight).toBeCloseTo(1 / 3, 1);
    },
  );

  it("learns how long states last and which comes next, whatever the window of use", async () => {
    const dictionary = await trainDictionary([round(8000)], { ...options, type: "hmm" });
    const [first, second, third] = NOTES.map((note) => peaks(dictionary).indexOf(note));
    for (const windowLength of [128, 512]) {
      const { data } = adaptDictionary(dictionary, {
        sampleRate: 8000,
        transform: { type: "stft", windowLength },
      }).probabilities!;
      expect(windowLength / 2 / 8000 / (1 - data[4 * first])).toBeCloseTo(0.4, 1);
      expect(data[3 * first + second]).toBeGreaterThan(20 * data[3 * first + third]);
      expect(data[3 * first + third]).toBeGreaterThan(0);
    }
  });

  it("gives a usable dictionary for more states than the examples have sounds", async () => {
    const steady = { sampleRate: 8000, channels: [new Float64Array(4000).fill(0.5)] };
    const dictionary = await trainDictionary([steady], { ...options, patterns: 8, type: "hmm" });
    expect(parseDictionary(serializeDictionary(dictionary)).patterns.shape).toEqual([65, 8]);
  });

  it("gives the same bytes on any number of threads, reports progress and can be stopped", async () => {
    const fractions: number[] = [];
    const onProgress = (fraction: number) => fractions.push(fraction);
    const one = await trainDictionary([round(8000)], { ...options, onProgress });
    expect(await trainDictionary([round(8000)], { ...options, threads: 2 })).toEqual(one);
    expect(fractions).toEqual([2 / 3, 1]);
    await expect(
      trainDictionary([round(8000)], { signal: AbortSignal.abort("stop") }),
    ).rejects.toBe("stop");
  });

  it.each([
    [[], {}, /no examples/],
    [[{ sampleRate: 8000, channels: [new Float64Array(900)] }], {}, /silent/],
    [
      [{ sampleRate: 8000, channels: [Float64Array.of(1)] }],
      {},
      /1 frames with sound, too few for 32/,
    ],
    [[{ sampleRate: 8000, channels: [Float64Array.of(0, NaN)] }], {}, /Sample 1 of channel 0/],
    [[round(8000)], { patterns: 1e6 }, /patterns is 1000000/],
    [[round(8000)], { windowLength: 1001 }, /multiple of 4/],
  ])("refuses bad input (%#)", async (examples, settings, message) => {
    await expect(trainDictionary(examples, settings)).rejects.toThrow(message);
  });
});

describe("the dictionary file", () => {
  // Never change this fixture: users' files look like it.
  const text = readFileSync(new URL("fixtures/dictionary-v1.json", import.meta.url), "utf8");
  const saved = parseDictionary(text);
  const changed = (change: object) => JSON.stringify({ ...JSON.parse(text), ...change });

  it("of version 1 still opens", () => {
    expect(saved).toMatchObject({ type: "hmm", sampleRate: 8000, credit: "Three synthetic tones" });
    expect(peaks(saved).sort((a, b) => a - b)).toEqual(NOTES);
    expect(serializeDictionary(saved)).toBe(text);
  });

  it("of the second release still opens", () => {
    const later = readFileSync(new URL("fixtures/release-2.json", import.meta.url), "utf8");
    const dictionary = parseDictionary(later);
    expect(dictionary).toMatchObject({
      type: "gmm",
      credit: "Three synthetic tones",
      sampleRate: 8000,
      transform: { type: "stft", windowLength: 32 },
      probabilities: { shape: [3], data: new Float64Array(3).fill(1 / 3) },
    });
    expect(peaks(dictionary)).toEqual([1500, 2500, 500]);
    expect(serializeDictionary(dictionary)).toBe(later);
  });

  it("of the third release still opens", () => {
    const later = readFileSync(new URL("fixtures/release-3.json", import.meta.url), "utf8");
    const dictionary = parseDictionary(later);
    expect(dictionary).toMatchObject({ type: "nmf", sampleRate: 8000 });
    expect(peaks(dictionary).sort((a, b) => a - b)).toEqual(NOTES);
    expect(serializeDictionary(dictionary)).toBe(later);
  });

  it("of the third release still opens on a QERB", () => {
    const later = readFileSync(new URL("fixtures/release-3-qerb.json", import.meta.url), "utf8");
    const dictionary = parseDictionary(later);
    expect(dictionary.transform).toEqual({ type: "qerb", windowLength: 32, bins: 3 });
    expect(serializeDictionary(dictionary)).toBe(later);
  });

  it("opens as editors save it", () => {
    const edited = `\ufeff// mine\r\n${text.replace(/\n}/, ",\n}")}`;
    expect(parseDictionary(Buffer.from(edited, "utf16le"))).toEqual(saved);
  });

  it.each([
    ['{"formatVersion": 1, "spatialComponents": []}', /x.json is not a dictionary/],
    [changed({ formatVersion: 2 }), /formatVersion 2.*Update FASST/],
    [changed({ pattern: 1 }), /unknown key "pattern"/],
    [changed({ type: "nmf" }), /has no probabilities/],
    [changed({ probabilities: undefined }), /probabilities is missing/],
    [changed({ transform: { type: "stft", windowLength: 64 } }), /must be 33 × 3/],
    [changed({ transform: { type: "stft", windowLength: 2 ** 40 } }), /x.json: The window length/],
    [changed({ patterns: { shape: [17, 1e9], data: [] } }), /number of patterns/],
    [changed({ probabilities: { shape: [3, 3], data: Array(9).fill(1) } }), /adds up to 3/],
    [text.replace('"data":[', '"data":[-'), /patterns.data\[0\] is -/],
    [text.slice(0, 400), /cut off/],
  ])("names a fault (%#)", (source, message) => {
    expect(() => parseDictionary(source, { name: "x.json" })).toThrow(message);
  });

  it("is usable or refused with our own error, however it is damaged", () => {
    const spliced = fc
      .tuple(
        fc.nat(text.length),
        fc.nat(6),
        fc.string({ unit: fc.constantFrom(...'0123456789e-.,"[]{}:n'), maxLength: 4 }),
      )
      .map(([at, length, insert]) => text.slice(0, at) + insert + text.slice(at + length));
    const replaced = fc
      .tuple(
        fc.constantFrom(...Object.keys(saved)),
        fc.oneof(fc.jsonValue({ maxDepth: 2 }), fc.constant({ toString: 0 })),
      )
      .map(([key, value]) => changed({ [key]: value }));
    const grid = {
      sampleRate: 16_000,
      transform: { type: "qerb", windowLength: 64, bins: 20 },
    } as const;
    fc.assert(
      fc.property(fc.oneof(spliced, replaced, fc.uint8Array()), (source) => {
        let dictionary: Dictionary;
        try {
          dictionary = parseDictionary(source);
        } catch (error) {
          return error instanceof FasstError;
        }
        const { patterns, probabilities } = adaptDictionary(dictionary, grid);
        return [...patterns.data, ...probabilities!.data].every(
          (value) => value >= 0 && value < Infinity,
        );
      }),
      { numRuns: 2000 },
    );
  });
});
