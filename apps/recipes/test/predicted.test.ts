import { parseModel, serializeModel } from "@fasst/schema";
import { expect, it } from "vitest";
import {
  audioOf,
  convolve,
  energy,
  mix,
  music,
  RATE,
  response,
  sdr,
  talk,
} from "../../../packages/predictions/test/sounds.js";
import { dereverb } from "../dist/dereverb.js";
import { hints } from "../dist/hints.js";
import { separate, stemNames } from "../dist/index.js";
import { applyModel } from "../dist/model.js";
import { nmf } from "../dist/nmf.js";

const [voice, song] = [talk(8, 1), music(10, 2)];
const bed = song.slice(RATE, 9 * RATE);
const files = new Map([["bed.wav", audioOf(song)]]);
const told = (...sources) => ({ hints: { formatVersion: 1, sources }, files });
const known = { name: "bed", recording: "bed.wav" };
const namesOf = (stems) => stems.map(({ name }) => name);
const firstOf = (stems) => stems.map(({ audio }) => audio.channels[0]);

it("takes a room out, with a model that gives the same stems again", async () => {
  const responses = [1, 2].map((seed) => response(0.5, seed));
  const audio = audioOf(...responses.map((own) => convolve(voice, own)));
  const { stems, fits } = await separate(audio, dereverb);
  const early = convolve(voice, responses[0].subarray(0, RATE / 20));
  expect(namesOf(stems)).toEqual(["dry", "reverberation"]);
  expect(sdr(early, firstOf(stems)[0])).toBeGreaterThan(sdr(early, audio.channels[0]) + 4);
  expect(sdr(audio.channels[0], mix(...firstOf(stems)))).toBeGreaterThan(100);
  const saved = parseModel(serializeModel(fits[0].model, { compact: true }));
  expect(sdr(firstOf(stems)[0], firstOf(await applyModel(audio, saved))[0])).toBeGreaterThan(100);
});

it("leaves dry sound as it is, and says so", async () => {
  const { stems, fits } = await separate(audioOf(voice), dereverb);
  expect(sdr(voice, firstOf(stems)[0])).toBeGreaterThan(100);
  expect(fits[0].notes).toContain("No room rings, so no reverberation is taken out.");
});

it("follows a known track from segment to segment, and tells of it once", async () => {
  const options = { ...told(known, { name: "voice" }), segmentSeconds: 5 };
  const { stems, fits } = await separate(audioOf(mix(voice, bed)), hints, options);
  expect(namesOf(stems)).toEqual(["bed", "voice"]);
  expect(sdr(voice, firstOf(stems)[1])).toBeGreaterThan(22);
  expect(fits.flatMap(({ notes }) => notes)).toEqual([
    "bed.wav plays from 0:00.0 on, starting at its 0:01.0.",
    "bed.wav plays until 0:08.0.",
  ]);
});

it("reads a stem in blocks as it does whole, and closes it though the recording ends in silence", async () => {
  const pause = new Float64Array(6 * RATE);
  const [heard, stem] = [
    mix(voice, bed),
    mix(
      voice,
      bed.map((value) => 0.1 * value),
    ),
  ].map((own) => Float64Array.from([...own, ...pause]));
  let open = 0;
  function* blocks() {
    try {
      open++;
      for (let at = 0; at < stem.length; at += 3000) yield audioOf(stem.slice(at, at + 3000));
    } finally {
      open--;
    }
  }
  const source = { name: "stem", sampleRate: RATE, channelCount: 1, expectedLength: 0, blocks };
  const options = {
    ...told({ name: "voice", estimates: ["stem"] }, { name: "rest" }),
    segmentSeconds: 4,
  };
  const [whole, inBlocks] = [
    await separate(audioOf(heard), hints, {
      ...options,
      files: new Map([["stem", audioOf(stem)]]),
    }),
    await separate(audioOf(heard), hints, {
      ...options,
      streamedFiles: new Map([["stem", source]]),
    }),
  ].map(({ stems }) => firstOf(stems)[0]);
  expect(sdr(whole, inBlocks)).toBeGreaterThan(100);
  expect(sdr(voice, inBlocks)).toBeGreaterThan(sdr(voice, stem));
  expect(open).toBe(0);
});

it("changes nothing for a track that is not there, and warns", async () => {
  const warnings = [];
  const options = { ...told({ ...known, pan: 3 }), onWarning: (text) => warnings.push(text) };
  const { stems } = await separate(audioOf(voice), hints, options);
  expect(namesOf(stems)).toEqual(["rest", "bed"]);
  expect(sdr(voice, firstOf(stems)[0])).toBeGreaterThan(100);
  expect(energy(firstOf(stems)[1])).toBeLessThan(1e-10);
  expect(warnings).toEqual([
    expect.stringContaining('"pan" has no effect'),
    expect.stringContaining("bed.wav was not found"),
  ]);
});

it("lets other hints split what a known track leaves", async () => {
  const other = talk(8, 3);
  const audio = audioOf(mix(voice, bed), mix(other, bed));
  const options = told({ name: "left", pan: -45 }, known, { name: "right", pan: 45 });
  const { stems } = await separate(audio, hints, options);
  expect(namesOf(stems)).toEqual(stemNames(hints, options));
  expect(namesOf(stems)).toEqual(["left", "bed", "right"]);
  expect(sdr(voice, firstOf(stems)[0])).toBeGreaterThan(15);
  expect(sdr(bed, firstOf(stems)[1])).toBeGreaterThan(15);
});

it("adds both to the stems of any recipe", async () => {
  const audio = audioOf(mix(convolve(voice, response(0.6, 1)), bed));
  const options = { ...told(known), dereverb: true, sources: 2, iterations: 3 };
  const { stems } = await separate(audio, nmf, options);
  expect(namesOf(stems)).toEqual(["source-1", "source-2", "bed", "reverberation"]);
  expect(sdr(bed, firstOf(stems)[2])).toBeGreaterThan(12);
  expect(energy(firstOf(stems)[3])).toBeGreaterThan(0.05 * energy(voice));
  expect(sdr(audio.channels[0], mix(...firstOf(stems)))).toBeGreaterThan(100);
});
