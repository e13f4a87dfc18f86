import { readFileSync } from "node:fs";
import { join } from "node:path";
import { encodeAudio } from "@fasst/audio";
import { openAudioFile } from "@fasst/audio/node";
import { createRandom } from "@fasst/tensor";
import { expect, test } from "vitest";
import { QUICK, sandbox } from "./command.js";

test("--join gives the stems of the file that holds the same channels", async () => {
  const box = sandbox();
  const { sampleRate, channels } = await box.audio("mix.wav");
  const metadata = { broadcast: { timeReference: 4321 } };
  for (const [index, file] of ["mic2.wav", "mic10.wav"].entries()) {
    box.put(
      `take 1.5/${file}`,
      await encodeAudio({ sampleRate, channels: [channels[index]] }, { metadata }),
    );
  }
  box.put("take 1.5/bounce/rough.wav", box.read("mix.wav"));
  const flags = QUICK.split(" ");
  await box.succeed(["separate", "mix.wav", ...flags]);
  const { stderr } = await box.succeed(["separate", "take 1.5", "--join", ...flags]);
  expect(stderr).toMatch(/Skipped 1 file in subfolders.*rough\.wav/);
  await box.succeed([
    "separate",
    "take 1.5/mic2.wav",
    "take 1.5/mic10.wav",
    "--join",
    "-o",
    "list",
    ...flags,
  ]);
  const expected = await box.audio("separated/mix/source-1.wav");
  for (const out of ["separated", "list"]) {
    const reader = await openAudioFile(box.path(`${out}/take 1.5/source-1.wav`));
    expect(await reader.readAll()).toEqual(expected);
    expect(await reader.readMetadata()).toMatchObject(metadata);
    await reader.close();
  }
});

const RATE = 8000;

/** Two who take turns, and what each one's microphone hears: the other 10 dB down and 2 ms late. */
function conversation(seconds = 8) {
  const random = createRandom(1);
  const voices = [0, 1].map((turn) => {
    let last = 0;
    return new Float32Array(seconds * RATE).map((_, at) => {
      const level = Math.floor(at / 5000) % 2 === turn ? 0.1 * (1 + Math.sin(at / 300)) : 0.0002;
      return (last = 0.7 * last + level * random.normal());
    });
  });
  const tracks = voices.map((own, turn) =>
    own.map((x, at) => x + 0.3 * (voices[1 - turn][at - 16] ?? 0)),
  );
  return { voices, tracks };
}

/** The energy of the difference, in decibels. */
function distance(a: ArrayLike<number>, b: Float32Array): number {
  return 10 * Math.log10(b.reduce((sum, x, at) => sum + (x - a[at]) ** 2, 0));
}

const wav = (channels: Float32Array[], timeReference = 0, sampleRate = RATE) =>
  encodeAudio({ sampleRate, channels }, { metadata: { broadcast: { timeReference } } });

test("bleed gives each track back with its name, length, channels, rate and time reference", async () => {
  const box = sandbox();
  const { voices, tracks } = conversation();
  const [late, end] = [6001, 7 * RATE];
  const bob = tracks[1].subarray(late, end);
  box.put("show/Ann L.wav", await wav([tracks[0]], 1000));
  box.put(
    "show/bob.wav",
    await wav([bob, bob.map((x, at) => 0.8 * (bob[at - 1] ?? 0))], 1000 + late),
  );
  box.put("show/spare.wav", await wav([new Float32Array(99)], 500, 4000));
  const [track] = (await box.json("separate show --recipe bleed --json")).tracks;
  expect(box.files("separated")).toEqual(["show/Ann L.wav", "show/bob.wav", "show/spare.wav"]);
  expect(track.notes).toContain("spare.wav is silent, and stays so.");
  for (const file of box.files("show")) {
    const [before, after] = await Promise.all(
      ["show", "separated/show"].map(async (folder) => {
        const reader = await openAudioFile(box.path(`${folder}/${file}`));
        const { sampleRate, channelCount, expectedLength } = reader;
        const metadata = await reader.readMetadata();
        await reader.close();
        return { sampleRate, channelCount, expectedLength, metadata };
      }),
    );
    expect(after).toEqual(before);
  }
  const truth = voices[1].subarray(late, end);
  const [clean] = (await box.audio("separated/show/bob.wav")).channels;
  expect(distance(bob, truth) - distance(clean, truth)).toBeGreaterThan(10);
});

test("the channels of one file are tracks, and --reduce leaves that much bleed", async () => {
  const box = sandbox();
  const { voices, tracks } = conversation();
  box.put("show.wav", await wav(tracks));
  await box.succeed("separate show.wav --reduce 6");
  expect(box.files("separated")).toEqual(["show/channel-1.wav", "show/channel-2.wav"]);
  const { channels } = await box.audio("separated/show/channel-2.wav");
  expect(channels).toHaveLength(1);
  expect(distance(tracks[1], voices[1]) - distance(channels[0], voices[1])).toBeCloseTo(6, -0.3);
});

test("--reduce beside microphones alone means bleed, and on mono asks what to turn down", async () => {
  const box = sandbox();
  const { voices, tracks } = conversation();
  box.put("show/a.wav", await wav([tracks[0]]));
  box.put("show/b.wav", await wav([tracks[1]]));
  box.put("h.json", { formatVersion: 1, sources: [{ name: "host", microphone: "a" }] });
  await box.succeed("separate show --reduce 6 --hints h.json");
  const [clean] = (await box.audio("separated/show/b.wav")).channels;
  expect(distance(tracks[1], voices[1]) - distance(clean, voices[1])).toBeCloseTo(6, -0.3);
  expect((await box.run("separate show/a.wav --reduce 6")).stderr).toContain("with --denoise");
  box.put("pans.json", { formatVersion: 1, sources: [{ name: "host", pan: 0 }, { name: "rest" }] });
  const { stderr } = await box.run("separate show --join --reduce 6 --hints pans.json");
  expect(stderr).toContain("nothing to turn down");
});

test("hints keep one source in both of its microphones", async () => {
  const box = sandbox();
  const { voices, tracks } = conversation();
  const second = (samples: Float32Array) => samples.map((_, at) => 0.5 * (samples[at - 5] ?? 0));
  const files = { boom: tracks[0], lapel: second(tracks[0]), guest: tracks[1] };
  for (const [name, samples] of Object.entries(files))
    box.put(`show/${name}.wav`, await wav([samples]));
  box.put("h.json", {
    formatVersion: 1,
    sources: [{ name: "host", microphone: ["boom", "lapel.wav"] }],
  });
  await box.succeed("separate show --recipe bleed --hints h.json");
  const [clean] = (await box.audio("separated/show/lapel.wav")).channels;
  const truth = second(voices[0]);
  expect(distance(files.lapel, truth) - distance(clean, truth)).toBeGreaterThan(10);
});

test("files of different takes are refused, and nothing is written", async () => {
  const box = sandbox();
  const { voices } = conversation();
  box.put("show/a.wav", await wav([voices[0]]));
  box.put("show/b.wav", await wav([voices[1].subarray(RATE)]));
  const { status, stderr } = await box.run("separate show --recipe bleed");
  expect(status).toBe(1);
  expect(stderr).toMatch(/no sound in common.*--no-align/);
  expect(box.files("separated")).toEqual([]);
});

test("the audio tracks of one file are a take, unless --track chooses one", async () => {
  const box = sandbox();
  box.put("film.mka", readFileSync(join(import.meta.dirname, "fixtures/two-tracks.mka")));
  const words = `separate film.mka --join ${QUICK} --overwrite --json`;
  const [all] = (await box.json(words)).tracks;
  expect(all.alignment).toMatchObject([{ name: "track-1" }, { name: "track-2" }]);
  expect(all.warnings).toEqual([]);
  const stem = () => box.audio("separated/film/source-1.wav");
  expect(await stem()).toMatchObject({ sampleRate: 32_000, channels: { length: 2 } });
  await box.succeed(`${words} --track 2`);
  expect(await stem()).toMatchObject({ sampleRate: 8000, channels: { length: 1 } });
});

test("stems are no take, but the tracks that bleed wrote are", async () => {
  const box = sandbox();
  const { tracks } = conversation(4);
  for (const at of [0, 1]) box.put(`show/${at}.wav`, await wav([tracks[at]]));
  await box.succeed(`separate show ${QUICK} --out parts`);
  for (const [input, message] of [
    ["parts", "only the results of earlier jobs"],
    ["parts/0", "are stems of one recording"],
  ]) {
    const stderr = expect.stringContaining(message);
    expect(await box.run(`separate ${input} --recipe bleed`)).toMatchObject({ status: 1, stderr });
  }
  expect(box.files("separated")).toEqual([]);
  await box.succeed("separate show --recipe bleed");
  await box.succeed(`separate separated/show --join ${QUICK} --out joined`);
  await box.succeed(`separate separated/show ${QUICK} --out each`);
  expect(box.files("each")).toEqual(box.files("parts"));
});
