import { readFileSync } from "node:fs";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import {
  type Hints,
  loadHintFiles,
  parseHints,
  serializeHints,
  validateHints,
} from "../dist/index.js";
import { HintsError } from "../dist/error.js";
import { gatherHints, mergeHints } from "../dist/internal.js";
import { hintsOf, signal } from "./material.js";

const full: Hints = hintsOf([
  {
    name: 'singer, "lead"\n',
    kind: "voice",
    pan: 0,
    plays: [
      [12.5, 48],
      [61, 95],
    ],
    colour: "#112233",
  },
  { name: "guitar", pan: -25, hertz: [80, 6000], examples: ["solo.wav", "guitar.json"] },
  { name: "cello", score: { file: "piece.mid", track: "Cello" }, examples: ["solo.wav"] },
  {
    name: "phone",
    regions: [{ seconds: [3, 4.5], hertz: [900, 2500], share: 1 }, { seconds: [5, 6] }],
  },
  { name: "host", kind: "speech", microphone: [2, "host.wav"] },
  { name: "rest" },
]);

it("writes what it reads, and what the published schema accepts", () => {
  const text = serializeHints(full);
  expect(parseHints(text)).toEqual(full);
  const schema = JSON.parse(
    readFileSync(new URL("../hints.schema.json", import.meta.url), "utf8"),
  ) as object;
  const validate = new Ajv({ allowUnionTypes: true }).compile(schema);
  expect(validate(JSON.parse(text))).toBe(true);
  expect(validate(hintsOf([{ name: "a", pan: 46 }]))).toBe(false);
});

it("opens the hints file of the second release whole", async () => {
  // Never edit the fixture: users have files like it.
  const hints = parseHints(readFileSync(new URL("fixtures/release-2.json", import.meta.url)));
  // prettier-ignore
  expect(hints).toEqual({
    $schema: "../../hints.schema.json",
    formatVersion: 1,
    recipe: "music",
    sources: [
      { name: "chanteuse é", colour: "#e69f00", stem: 3, kind: "voice", pan: 0, plays: [[12.5, 48], [61, 95]] },
      { name: "guitar", kind: "pitched", pan: -25.5, hertz: [80, 6000], examples: ["solo.wav", "guitar.json"] },
      { name: "cello", kind: "bass", score: { file: "piece.mid", track: "Cello", pitches: [36, "C4"], transpose: -12 } },
      { name: "kit", kind: "drums", microphone: [1, "overhead.wav"], score: { file: "piece.mid", track: 2 } },
      { name: "phone", kind: "noise", regions: [{ seconds: [3, 4.5], hertz: [900, 2500], share: 0.75 }, { seconds: [5, 6] }] },
      { name: "host", kind: "speech", microphone: 2 },
      { name: "rest" },
    ],
  });
  const [bytes, audio] = [new Uint8Array(1), signal(() => 0, 0.01)];
  const files = await loadHintFiles(hints, { readBytes: () => bytes, readAudio: () => audio });
  expect(Object.fromEntries(files)).toEqual({
    "solo.wav": audio,
    "guitar.json": bytes,
    "piece.mid": bytes,
  });
});

it("reads comments, trailing commas and UTF-16", () => {
  const text = '\ufeff{ "formatVersion": 1, // mine\r\n "sources": [{ "name": "é", }, ] }';
  expect(parseHints(Buffer.from(text, "utf16le"))).toEqual(hintsOf([{ name: "é" }]));
});

it.each([
  [
    '"plays": [["1:30", "0:01:32,5"], ["100", "101 s"]]',
    {
      plays: [
        [90, 92.5],
        [100, 101],
      ],
    },
  ],
  ['"plays": [0, 2]', { plays: [[0, 2]] }],
  ['"plays": ["0:10", "1:30"]', { plays: [[10, 90]] }],
  ['"plays": "0:10 - 1:30"', { plays: [[10, 90]] }],
  [
    '"plays": ["0-2", "0:10–1:30"]',
    {
      plays: [
        [0, 2],
        [10, 90],
      ],
    },
  ],
  ['"kind": "Speech ", "pan": "−25"', { kind: "speech", pan: -25 }],
  ['"hertz": ["80 Hz", "6.1 kHz"]', { hertz: [80, 6100] }],
  [
    '"regions": { "seconds": ["1:00", 61], "share": "0,5" }',
    { regions: [{ seconds: [60, 61], share: 0.5 }] },
  ],
  [
    '"examples": "solo.wav", "score": "a.mid"',
    { examples: ["solo.wav"], score: { file: "a.mid" } },
  ],
  [
    String.raw`"examples": ["takes\\solo.wav", "takes\new\bob.wav"]`,
    { examples: ["takes/solo.wav", "takes/new/bob.wav"] },
  ],
  [
    String.raw`"score": { "file": "C:\users\Zo\u00eb\tunes\1.mid" }`,
    { score: { file: "C:/users/Zoë/tunes/1.mid" } },
  ],
  [String.raw`"colour": "\\x\ty.z"`, { colour: "\\x\ty.z" }],
])("reads %s as it is meant", (typed, fields) => {
  const text = `{ "formatVersion": 1, "sources": [{ "name": "Zoë", ${typed} }] }`;
  expect(parseHints(Buffer.from(text))).toEqual(hintsOf([{ name: "Zoë", ...fields }]));
});

it("reads Windows-1252, and composes the accents of names", () => {
  expect(parseHints(serializeHints(hintsOf([{ name: "Zoe\u0308" }]))).sources[0].name).toBe("Zoë");
  const hints = hintsOf([{ name: "Zoë", examples: ["flûte.wav"] }]);
  expect(parseHints(Buffer.from(serializeHints(hints), "latin1"))).toEqual(hints);
});

it("refuses a file beyond the limit unread", () => {
  expect(() => parseHints(new Uint8Array(2 ** 23 + 1), { name: "h.json" })).toThrow(
    "h.json is larger than the limit of 8 MiB",
  );
});

it.each([
  [{ pann: 3 }, 'sources[0].pann of "a" is not a known key. Did you mean "pan"?'],
  [{ pan: 90 }, 'sources[0].pan of "a" is 90. Give a number from -45 up to 45.'],
  [{ kind: "drum" }, 'sources[0].kind of "a" is "drum". Did you mean "drums"?'],
  [{ plays: [[3, 1]] }, 'sources[0].plays[0] of "a" runs from 3 to 1.'],
  [
    { plays: [1, 3, 5, 7] },
    'sources[0].plays[0] of "a" is 1. Give a list in [ ]. For example, "plays": [[12.5, 48], ',
  ],
  [{ plays: [["1:75", 200]] }, 'sources[0].plays[0][0] of "a" is "1:75".'],
  [{ hertz: [80, "6,000"] }, 'sources[0].hertz[1] of "a" is "6,000".'],
  [
    { score: 3 },
    'sources[0].score of "a" is 3. Give an object in { }. For example, "score": { "file"',
  ],
  [{ kind: "vocals" }, 'sources[0].kind of "a" is "vocals". Did you mean "voice"?'],
  [{ angle: 3 }, 'sources[0].angle of "a" is not a known key. Did you mean "pan"?'],
  [{ hertz: [500, 100] }, 'sources[0].hertz of "a" runs from 500 to 100.'],
  [{ microphone: 0 }, 'sources[0].microphone of "a" is 0.'],
  [{ regions: [{ hertz: [1, 2] }] }, 'sources[0].regions[0].seconds of "a" is missing.'],
  [{ regions: [{ seconds: [2, 2] }] }, 'sources[0].regions[0].seconds of "a" runs from 2 to 2.'],
  [{ regions: [null] }, 'sources[0].regions[0] of "a" is null.'],
])("names the file, the path, the source and the remedy for %j", (fields, message) => {
  const text = JSON.stringify({ formatVersion: 1, sources: [{ name: "a", ...fields }] });
  expect(() => parseHints(text, { name: "h.json" })).toThrow(`h.json: ${message}`);
});

it("finds a fault late in a long list, and stops after a few hundred", () => {
  const regions = Array.from({ length: 100_000 }, (_, at) => ({
    seconds: [at < 1700 ? 0 : -1, 2],
  }));
  const faults = validateHints({ formatVersion: 1, sources: [{ name: "a", regions }] });
  expect([faults[0].path, faults.length]).toEqual(["sources[0].regions[1700].seconds[0]", 300]);
  expect(validateHints({ formatVersion: 1, sources: regions })).toEqual([
    { path: "sources", message: "has 100000 entries. Give at most 64." },
  ]);
});

it("lists every fault at once", () => {
  const sources = [{ name: "a", pan: "left" }, { name: "a" }, {}, 7];
  expect(
    validateHints({ sources })
      .map(({ path }) => path)
      .sort(),
  ).toEqual([
    "formatVersion",
    "sources[0].pan",
    "sources[1].name",
    "sources[2].name",
    "sources[3]",
  ]);
  expect(() => parseHints("[]")).toThrow(HintsError);
  expect(() => parseHints("null")).toThrow("The hints file is null.");
});

it("reads each named file once, as samples or as bytes, and says who wanted a missing one", async () => {
  const asked: string[] = [];
  const readBytes = (path: string) => new Uint8Array(asked.push(`bytes ${path}`));
  const readAudio = (path: string) => signal(() => 0, asked.push(`audio ${path}`));
  await loadHintFiles(full, { readBytes, readAudio });
  expect(asked).toEqual(["audio solo.wav", "bytes guitar.json", "bytes piece.mid"]);
  const missing = () => Promise.reject(new Error("No such file."));
  await expect(loadHintFiles(full, { readBytes: missing, readAudio })).rejects.toThrow(
    /"guitar" names "guitar.json" in "examples".*No such file/,
  );
});

it("merges sources by name, and refuses two values for one field", () => {
  const first = hintsOf([{ name: "Ann", pan: 5, plays: [[0, 1]] }]);
  const before = structuredClone(first);
  expect(
    mergeHints(first, hintsOf([{ name: "ann", plays: [[2, 3]] }, { name: "bob" }])).sources,
  ).toEqual([
    {
      name: "Ann",
      pan: 5,
      plays: [
        [0, 1],
        [2, 3],
      ],
    },
    { name: "bob" },
  ]);
  expect(first).toEqual(before);
  expect(() => mergeHints(first, hintsOf([{ name: "Ann", pan: 9 }]))).toThrow(
    /"Ann" is given "pan" twice/,
  );
});

it("turns labels and a noise sample into hints", () => {
  const noiseSample = signal(() => 0, 1);
  const labels = [{ name: "ann", start: 1, end: 2 }];
  const { hints, files } = gatherHints({
    hints: hintsOf([
      { name: "ann", pan: 3 },
      { name: "fan", kind: "noise" },
    ]),
    labels,
    noiseSample,
  });
  expect(hints.sources[0]).toEqual({ name: "ann", pan: 3, plays: [[1, 2]] });
  expect(hints.sources[1].examples?.map((path) => files.get(path))).toEqual([noiseSample]);
});

it("opens the hints file of the third release whole", () => {
  // Never edit the fixture: users have files like it.
  const hints = parseHints(readFileSync(new URL("fixtures/release-3.json", import.meta.url)));
  expect(hints).toEqual({
    formatVersion: 1,
    sources: [
      { name: "bed", recording: "music/bed é.flac" },
      { name: "vocals", estimates: ["one/vocals.wav", "other/vocals.wav"] },
      {
        name: "bass",
        constraints: [
          { type: "smooth", options: { weight: 0.2 } },
          { type: "mine", on: "mixing" },
        ],
      },
      {
        name: "guitar",
        constraints: [
          { type: "sparse", on: "timeWeights" },
          { type: "tilted", on: "frequencyBlobs" },
        ],
      },
    ],
  });
});
