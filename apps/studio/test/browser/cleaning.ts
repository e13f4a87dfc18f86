// Speech on one microphone, in a room that rings and hisses.
import { decodeAudio, encodeAudio } from "@fasst/audio";
import { imageSdr } from "@fasst/metrics";
import type { Audio } from "@fasst/tensor";
import { expect, test } from "vitest";
import * as sounds from "../../../../packages/predictions/test/sounds.js";
import { talk } from "../../../../packages/voices/test/talk.js";
import { add, fileOf, hiss, microphones, wavOf } from "../material.js";
import type { Rig } from "./rig.js";
import { soon, type Studio } from "./studio.js";

const fileFrom = async (audio: Audio) => fileOf("talk.wav", await encodeAudio(audio));

async function runRecipe(studio: Studio, name: string) {
  await studio.click("Recipe");
  await studio.point(`[value=${name}]`);
  await studio.click("Run the recipe");
  await studio.separated();
}

export function cleaning({ visit, keep, separate }: Rig) {
  test("takes a room out by its recipe, and the noise beside it", async () => {
    const studio = await visit();
    const [voice, room] = [sounds.talk(8, 1), sounds.response(0.5, 1)];
    const [heard, early] = [room, room.subarray(0, sounds.RATE / 20)].map((taps) =>
      sounds.audioOf(sounds.convolve(voice, taps)),
    );
    await studio.open(await fileFrom(heard));
    await runRecipe(studio, "dereverb");
    expect(await studio.names()).toEqual(["dry", "reverberation"]);
    const dry = (await studio.stems())["dry.wav"];
    expect(imageSdr(early, dry)).toBeGreaterThan(imageSdr(early, heard) + 2);

    await studio.click("Take out noise");
    await soon(studio.names).toEqual(["dry", "noise", "reverberation"]);
    expect(Object.keys(await studio.stems())).toHaveLength(3);
    await studio.click("Undo");
    await soon(studio.names).toEqual(["dry", "reverberation"]);
  });

  test("parts two talkers on one microphone, and cleans them as its command does", async () => {
    const studio = await visit();
    // prettier-ignore
    const turns = [[[0, 0.5, 4], [0, 8, 12], [0, 15.2, 18]], [[1, 4.3, 8.5], [1, 12.3, 15]]];
    const talkers = turns.map((script, at) => talk(script, 18, 8000, at + 1));
    const both = add(...talkers.map(({ channels }) => channels[0]));
    const heard = sounds.audioOf(add(both, hiss(9), 0.1));
    const recording = await fileFrom(heard);
    /** By how many decibels each stem is nearer to its talker than the recording is. */
    const gains = async () => {
      const stems = await studio.stems();
      return talkers.map(
        (own, at) => imageSdr(own, stems[`source-${at + 1}.wav`]) - imageSdr(own, heard),
      );
    };
    await studio.open(recording);
    await runRecipe(studio, "room");
    expect(await studio.names()).toEqual(["source-1", "source-2"]);
    expect(Math.min(...(await gains()))).toBeGreaterThan(6);

    /** The energy of the first 0.4 s, before anybody speaks. */
    const pauseOf = (...stems: Audio[]) =>
      sounds.energy(add(...stems.map(({ channels }) => channels[0].subarray(0, 3200))));
    const before = Object.values(await studio.stems());
    await studio.click("Take out noise");
    await studio.click("Take out reverberation");
    await studio.reload();
    expect(await studio.names()).toEqual(["source-1", "source-2", "noise", "reverberation"]);
    const stems = await studio.stems();
    const after = [stems["source-1.wav"], stems["source-2.wav"]];
    expect(pauseOf(...after)).toBeLessThan(pauseOf(...before) / 10);
    expect(Math.min(...(await gains()))).toBeGreaterThan(6);

    [recording, await studio.save("hints")].forEach(keep);
    await studio.click("Export");
    const command = await studio.text("dialog code");
    expect(command).toBe("fasst separate talk.wav --denoise --dereverb --hints talk-hints.json");
    const repeated = await separate(...command.split(" ").slice(2));
    for (const name of ["source-1.wav", "noise.wav"])
      expect(imageSdr(await decodeAudio(repeated(name)), stems[name])).toBeGreaterThan(60);
  });

  test("turns the noise down by a strength, and says where a removed stem goes", async () => {
    const studio = await visit();
    const heard = sounds.audioOf(add(talk([[0, 1, 5.5]], 6, 8000, 1).channels[0], hiss(6), 0.1));
    const recording = await fileFrom(heard);
    const pauseOf = ({ channels }: Audio) => sounds.energy(channels[0].subarray(800, 6400));
    await studio.open(recording);
    expect(await studio.has(".strength")).toBe(false);
    await runRecipe(studio, "denoise");
    await studio.type("Reduce by, in decibels", "6");
    const [[name, kept]] = Object.entries(await studio.stems());
    expect(10 * Math.log10(pauseOf(heard) / pauseOf(kept))).toBeCloseTo(6, -0.3);

    [recording, await studio.save("hints")].forEach(keep);
    await studio.click("Export");
    const repeated = await separate(...(await studio.text("dialog code")).split(" ").slice(2));
    expect(imageSdr(await decodeAudio(repeated(name)), kept)).toBeGreaterThan(60);
    await studio.click("Close");

    await studio.click("Name of source 2");
    await studio.click("Remove noise");
    expect(await studio.notices()).toMatch(/“noise” is no longer a stem, so its sound goes to/);
    expect(imageSdr(heard, (await studio.stems())[name])).toBeGreaterThan(60);
  });

  test("cleans the tracks of a take, and adds no stem", async () => {
    const studio = await visit();
    const tracks = await Promise.all(
      ["cello.wav", "phone.wav"].map((name, at) =>
        wavOf(name, add(microphones[at], hiss(6, at + 1), 0.1)),
      ),
    );
    await studio.open(...tracks);
    await studio.click("Take out noise");
    await studio.click("Take out reverberation");
    const stems = await studio.stems();
    expect(Object.keys(stems)).toEqual(["cello.wav", "phone.wav"]);
    const pause = (samples: Float32Array) => sounds.energy(samples.subarray(3200, 12_800));
    expect(pause(stems["phone.wav"].channels[0])).toBeLessThan(pause(hiss(6, 2)) / 100 / 4);

    await studio.type("Reduce by, in decibels", "6");
    const softer = (await studio.stems())["phone.wav"];
    expect(pause(softer.channels[0])).toBeGreaterThan(pause(hiss(6, 2)) / 100 / 5);

    [...tracks, await studio.save("hints")].forEach(keep);
    await studio.click("Export");
    const repeated = await separate(...(await studio.text("dialog code")).split(" ").slice(2));
    const track = await decodeAudio(repeated("phone.wav"));
    expect(imageSdr(track, softer)).toBeGreaterThan(60);
  });
}
