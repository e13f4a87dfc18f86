import { expect, it } from "vitest";
import {
  audioOf,
  convolve,
  mix,
  music,
  RATE,
  response,
  sdr,
  talk,
} from "../../../packages/predictions/test/sounds.js";
import { bleed } from "../dist/bleed.js";
import { separate } from "../dist/index.js";
import { applyModel } from "../dist/model.js";

const SECONDS = 10;
const times = (gain, samples) => samples.map((sample) => gain * sample);
const voices = [1, 2].map((seed) =>
  talk(SECONDS, seed).map((sample, at) =>
    Math.floor(at / RATE / 2.5) % 2 === seed - 1 ? sample : 0,
  ),
);
const song = music(SECONDS, 3);
/** A close microphone hears the room weaker than a far one does. */
const close = (seed) => response(0.5, seed).map((value, at) => (at < 20 ? value : 0.6 * value));
const early = voices.map((own, at) => convolve(own, close(at + 1).subarray(0, RATE / 20)));
const talkers = voices.map((own, at) =>
  mix(convolve(own, close(at + 1)), times(0.15, convolve(voices[1 - at], response(0.5, at + 3)))),
);
const withSong = talkers.map((own, at) =>
  mix(own, times(0.3, convolve(song, response(0.1, at + 5)))),
);
const microphones = ["ann", "bob"].map((name, at) => ({ name, channels: [at] }));

it("dries tracks beside a known track as it does without one, with a model that does the same", async () => {
  const options = { microphones, dereverb: true, threads: 1 };
  const alone = await separate(audioOf(...talkers), bleed, options);
  const audio = audioOf(...withSong);
  const { stems, fits } = await separate(audio, bleed, {
    ...options,
    hints: { formatVersion: 1, sources: [{ name: "song", recording: "song.wav" }] },
    files: new Map([["song.wav", audioOf(song)]]),
  });
  expect(stems.map(({ name }) => name)).toEqual(["ann", "bob", "song", "reverberation"]);
  expect(fits[0].notes.at(-1)).toMatch(/^A room rings/);
  early.forEach((own, at) => {
    const [found, without] = [stems, alone.stems].map((all) => all[at].audio.channels[0]);
    expect(sdr(own, found)).toBeGreaterThan(sdr(own, talkers[at]) + 1);
    expect(sdr(without, found)).toBeGreaterThan(25);
  });
  const [again] = await applyModel(audio, fits[0].model);
  expect(sdr(stems[0].audio.channels[0], again.audio.channels[0])).toBeGreaterThan(60);
}, 60_000);
