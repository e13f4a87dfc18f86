import { encodeAudio } from "@fasst/audio";
import { createRandom } from "@fasst/tensor";
import { expect, test } from "vitest";
import { sandbox } from "./command.js";

const RATE = 8000;
type Wave = Float32Array;

/** Noise that comes and goes `rate` times a second. */
function bursts(seed: number, rate: number): Wave {
  const random = createRandom(seed);
  return new Float32Array(3 * RATE).map(
    (_, at) => 0.1 * random.normal() * Math.sin((Math.PI * rate * at) / RATE) ** 4,
  );
}
const add = (one: Wave, gain: number, other: Wave) => one.map((x, at) => x + gain * other[at]);
const [vocals, other] = [bursts(1, 1.3), bursts(2, 2.1)];
const song = add(vocals, 1, other);

/** A sandbox with song.wav, and in take.1/ its two stems, of which the vocals hold a fifth of the other. */
async function withStems() {
  const box = sandbox();
  const put = async (file: string, samples: Wave) =>
    box.put(file, await encodeAudio({ sampleRate: RATE, channels: [samples] }));
  await put("song.wav", song);
  await put("take.1/vocals.wav", add(vocals, 0.2, other));
  await put("take.1/other.wav", add(other, -0.2, other));
  box.put("take.1/._vocals.wav", "what macOS leaves");
  box.put("take.1/cover.jpg", "");
  const sdrOf = async (file: string, truth: Wave) => {
    const [samples] = (await box.audio(`separated/${file}.wav`)).channels;
    const energy = (values: Wave) => values.reduce((sum, x) => sum + x * x, 0);
    return 10 * Math.log10(energy(truth) / energy(add(truth, -1, samples as Wave)));
  };
  return { ...box, putAudio: put, sdrOf };
}

test.each([
  ["song.wav --stems take.1", "song"],
  ["--stems take.1", "take.1"],
])("separate %s moves the leak back", async (words, track) => {
  const box = await withStems();
  await box.succeed(`separate ${words}`);
  expect(await box.sdrOf(`${track}/vocals`, vocals)).toBeGreaterThan(30);
  expect(await box.sdrOf(`${track}/other`, other)).toBeGreaterThan(30);
});

test("a mixture among the stems is no stem, and a lone stem gets a rest", async () => {
  const box = await withStems();
  await box.putAudio("one/mixture.wav", song);
  await box.putAudio("one/vocals.wav", vocals);
  await box.succeed("separate --stems one");
  expect(await box.sdrOf("one/rest", other)).toBeGreaterThan(30);
});

test("hints that name a stem's file split it, and the saved model gives the same stems", async () => {
  const box = await withStems();
  const singer = (name: string, plays: number[]) => ({
    name,
    plays: [plays],
    estimates: ["../take.1/vocals.wav"],
  });
  box.put("notes/h.json", {
    formatVersion: 1,
    sources: [singer("ann", [0, 1.54]), singer("bob", [1.54, 3])],
  });
  const [track] = (
    await box.json("separate song.wav --stems take.1 --hints notes/h.json --save-model --json")
  ).tracks;
  expect(track.stems.map(({ name }: { name: string }) => name)).toEqual(["ann", "bob", "other"]);
  expect(await box.sdrOf("song/other", other)).toBeGreaterThan(30);
  expect(
    await box.sdrOf(
      "song/ann",
      vocals.map((x, at) => (at < 1.54 * RATE ? x : 0)),
    ),
  ).toBeGreaterThan(15);
  await box.succeed(`apply song.wav --model ${track.models[0]} -o separated/again`);
  expect(await box.sdrOf("again/song/other", other)).toBeGreaterThan(30);
});

test.each([
  ["", 2, "missing required argument"],
  ["song.wav mix.wav --stems take.1", 2, "stems of one recording"],
  ["song.wav --stems nowhere", 1, "there is no folder nowhere"],
  ["song.wav --stems 4", 1, "write --sources 4"],
  ["mix.wav --stems take.1", 1, "is not heard in the recording"],
  ["--stems take.1 -o . --overwrite", 1, "an input is never overwritten"],
])("separate %s is refused", async (words, status, message) => {
  const result = await (await withStems()).run(`separate ${words}`);
  expect(result.stderr).toContain(message);
  expect(result.status).toBe(status);
});
