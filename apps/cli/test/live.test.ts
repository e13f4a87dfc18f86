import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { closeSync, createWriteStream, openSync } from "node:fs";
import { decodeAudio, encodeAudio } from "@fasst/audio";
import { wavHeader } from "@fasst/audio/internal";
import { createLiveSeparator } from "@fasst/live";
import { imageSdr } from "@fasst/metrics";
import { type Audio, createRandom } from "@fasst/tensor";
import { describe, expect, test } from "vitest";
import { talk } from "../../../packages/voices/test/talk.js";
import { finished, sandbox, sumError } from "./command.js";

const RATE = 8000;
const LATENCY = 0.064 * RATE;
const PATIENTLY = { timeout: 100_000 };
const hasSignals = process.platform !== "win32";

const audioOf = (...channels: ArrayLike<number>[]): Audio => ({
  sampleRate: RATE,
  channels: channels.map((samples) => Float32Array.from(samples)),
});
const mix = (one: ArrayLike<number>, other: ArrayLike<number>, gain: number) =>
  Float32Array.from(one, (sample, at) => sample + gain * (other[at] ?? 0));
const [ann, bob] = [
  talk([[0, 0.5, 1.7]], 3, RATE, 1).channels[0],
  talk([[1, 1.8, 2.9]], 3, RATE, 2).channels[0],
];
const random = createRandom(1);
const hiss = Float32Array.from(ann, () => random.normal());
const noisy = audioOf(mix(mix(ann, bob, 1), hiss, 0.02));

/** As ffmpeg sends it down a pipe. */
function piped({ channels }: Audio) {
  const settings = { sampleRate: RATE, channelCount: channels.length, bitDepth: 32 } as const;
  const frames = new Float32Array(channels.length * channels[0].length).map(
    (_, at) => channels[at % channels.length][Math.floor(at / channels.length)],
  );
  return Buffer.concat([wavHeader(settings, Infinity), new Uint8Array(frames.buffer)]);
}

/** The library's stems, without their lag. */
async function stemsOf({ channels }: Audio, options = {}) {
  const live = await createLiveSeparator({
    sampleRate: RATE,
    channels: channels.length,
    ...options,
  });
  const padded = channels.map((samples) =>
    mix(new Float32Array(samples.length + live.latencySamples), samples, 1),
  );
  const stems = live
    .process(padded)
    .map((stem) => audioOf(...stem.map((one) => one.subarray(live.latencySamples))));
  live.close();
  return stems;
}

/** Starts a job that writes to standard output, and gathers that. */
function sending(box: ReturnType<typeof sandbox>, words: string) {
  const child = box.start(`separate ${words} --live --out -`);
  const parts: Buffer[] = [];
  let stderr = "";
  child.stdout!.on("data", (part) => parts.push(part));
  child.stderr!.on("data", (text) => (stderr += text));
  child.stdin!.on("error", () => {});
  const closed = once(child, "close").then(([status, signal]) => ({ status, signal, stderr }));
  const audio = () => decodeAudio(Buffer.concat(parts));
  return { child, closed, audio, length: async () => (await audio()).channels[0].length };
}

test("a file and a pipe give the library's stems, in step with the input", async () => {
  const box = sandbox();
  box.put("talk.wav", await encodeAudio(noisy));
  const { stdout, stderr } = await box.succeed(
    "separate talk.wav --live --json --report --save-labels",
  );
  expect(stderr).toContain("talk.wav: live, with a latency of 64 ms: foreground, noise");
  expect(JSON.parse(stdout).tracks[0]).toMatchObject({ recipe: "denoise", latency: 0.064 });
  expect(box.files("separated/talk")).toEqual([
    "foreground.wav",
    "noise.wav",
    "report.html",
    "turns.rttm",
  ]);
  const foreground = await box.audio("separated/talk/foreground.wav");
  expect(sumError([foreground], (await stemsOf(noisy))[0])).toBe(0);
  const clean = audioOf(mix(ann, bob, 1));
  expect(imageSdr(clean, foreground)).toBeGreaterThan(imageSdr(clean, noisy) + 3);

  const child = box.start("separate - --live");
  child.stdin!.end(piped(noisy));
  expect((await finished(child)).status).toBe(0);
  expect(box.read("separated/stdin/noise.wav").equals(box.read("separated/talk/noise.wav"))).toBe(
    true,
  );
  expect(box.files("separated/stdin")).toEqual(["foreground.wav", "noise.wav"]);
});

test("output leaves as input arrives, with the latency that is asked for", async () => {
  const { child, closed, audio, length } = sending(sandbox(), "- --latency 32ms --send noise");
  const bytes = piped(noisy);
  // The cut lies inside a sample.
  const rest = 4 * RATE - 1;
  child.stdin!.write(bytes.subarray(0, -rest));
  await expect.poll(length, PATIENTLY).toBe(2 * RATE - LATENCY / 2);
  child.stdin!.end(bytes.subarray(-rest));
  expect(await closed).toMatchObject({
    status: 0,
    stderr: expect.stringContaining("of 32 ms: noise on"),
  });
  expect(sumError([await audio()], (await stemsOf(noisy, { latency: 0.032 }))[1])).toBe(0);
});

test("a reader that takes nothing holds the input back, and one that leaves ends the job", async () => {
  const child = sandbox().start("separate - --live --out - -q");
  const silence = new Uint8Array(2 ** 16);
  child.stdin!.on("error", () => {}).write(piped(noisy));
  let sent = 0;
  const send = (error?: Error | null) =>
    void (error || ((sent += 1), child.stdin!.write(silence, send)));
  send();
  await once(child.stdout!, "readable");
  const isStill = async () => {
    const before = sent;
    await new Promise((resolve) => setTimeout(resolve, 300));
    return sent === before;
  };
  await expect.poll(isStill, PATIENTLY).toBe(true);
  expect(sent * silence.length).toBeLessThan(2 ** 22);
  child.stdout!.destroy();
  expect(await finished(child)).toMatchObject({ status: 1, stderr: "" });
});

describe.skipIf(!hasSignals)("a pipe that does not end", () => {
  async function running(box: ReturnType<typeof sandbox>, flags = "") {
    const child = box.start(`separate - --live ${flags}`);
    child.stdin!.write(piped(noisy));
    const written = async () => {
      const [draft] = box.files("separated").filter((file) => /noise/.test(file));
      return (await box.audio(`separated/${draft}`)).channels[0].length;
    };
    await expect.poll(written, PATIENTLY).toBe(3 * RATE - LATENCY);
    return child;
  }

  test("is finished by Ctrl-C, in the format that is asked for", async () => {
    const box = sandbox();
    const child = await running(box, "--format flac");
    child.kill("SIGINT");
    // As npx passes it on.
    setImmediate(() => child.kill("SIGINT"));
    expect((await finished(child)).signal).toBe("SIGINT");
    expect(box.files("separated")).toEqual(["stdin/foreground.flac", "stdin/noise.flac"]);
    const stems = await Promise.all(
      box.files("separated").map((file) => box.audio(`separated/${file}`)),
    );
    expect(sumError(stems, noisy)).toBeLessThan(1e-6);
  });

  test("keeps its stems when the job is killed, and past the next job", async () => {
    const box = sandbox();
    const child = await running(box);
    child.kill("SIGKILL");
    await finished(child);
    box.put("short.wav", await encodeAudio(audioOf([0.1, 0.2, 0.3])));
    await box.succeed("separate short.wav --live");
    expect((await box.audio("separated/short/noise.wav")).channels[0]).toHaveLength(3);
    expect(box.files("separated").at(-1)).toMatch(/^stdin-unfinished-.*noise.wav$/);
  });

  test("is sent to its last sample after Ctrl-C", async () => {
    const { child, closed, length } = sending(sandbox(), "-");
    child.stdin!.write(piped(noisy));
    await expect.poll(length, PATIENTLY).toBe(3 * RATE - LATENCY);
    child.kill("SIGINT");
    expect([(await closed).signal, await length()]).toEqual(["SIGINT", 3 * RATE]);
  });
});

test("what came before a fault of a pipe is kept", async () => {
  const box = sandbox();
  const child = box.start("separate - --live");
  child.stdin!.end(
    Buffer.concat([await encodeAudio(noisy), await encodeAudio({ ...noisy, sampleRate: 9000 })]),
  );
  expect(await finished(child)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("to 1 at 9000 Hz"),
  });
  expect((await box.audio("separated/stdin/noise.wav")).channels[0]).toHaveLength(3 * RATE);
});

test("standard output that is a file gets its length, at any bit depth", async () => {
  const box = sandbox();
  box.put("talk.wav", await encodeAudio(noisy));
  const file = openSync(box.path("out.wav"), "w");
  await box.succeed("separate talk.wav --live --out - --bit-depth 16", {
    stdio: ["ignore", file, "pipe"],
  });
  closeSync(file);
  expect(
    box.read("out.wav").equals(await encodeAudio((await stemsOf(noisy))[0], { bitDepth: 16 })),
  ).toBe(true);
});

test("each track of a take keeps its name, start and length", async () => {
  const box = sandbox();
  const late = 800;
  const [first, second] = [mix(ann, bob, 0.2), mix(bob, ann, 0.2).fill(0, 0, late).fill(0, -late)];
  const at = (timeReference: number) => ({ metadata: { broadcast: { timeReference } } });
  box.put("take/ann.wav", await encodeAudio(audioOf(first), at(RATE)));
  box.put(
    "take/bob.wav",
    await encodeAudio(audioOf(second.subarray(late, -late)), at(RATE + late)),
  );
  await box.succeed("separate take --recipe bleed --reduce 20 --live");
  const expected = await stemsOf(audioOf(first, second), { recipe: "bleed", reduce: 20 });
  expect(sumError([await box.audio("separated/take/ann.wav")], expected[0])).toBe(0);
  const own = audioOf(expected[1].channels[0].subarray(late, -late));
  expect(sumError([await box.audio("separated/take/bob.wav")], own)).toBe(0);

  const { child, closed, audio } = sending(box, "- --recipe bleed --reduce 20 --send all");
  child.stdin!.end(piped(audioOf(first, second)));
  await closed;
  expect(sumError([await audio()], audioOf(...expected.map(({ channels }) => channels[0])))).toBe(
    0,
  );
});

test("a known track is taken out, from a file at another rate or from a pipe", async () => {
  const box = sandbox();
  const tune = (rate: number) =>
    Float32Array.from({ length: 3 * rate }, (_, at) =>
      [310, 730, 1270].reduce(
        (sum, hertz) => sum + 0.1 * Math.sin(2 * Math.PI * hertz * (at / rate) ** 1.2),
        0,
      ),
    );
  const call = audioOf(mix(bob, tune(RATE), 0.5));
  box.put("call.wav", await encodeAudio(call));
  box.put("far.wav", await encodeAudio({ sampleRate: 11_025, channels: [tune(11_025)] }));
  await box.succeed("separate call.wav --remove far.wav --live");
  const rest = await box.audio("separated/call/rest.wav");
  expect(imageSdr(audioOf(bob), rest)).toBeGreaterThan(imageSdr(audioOf(bob), call) + 6);
  if (!hasSignals) return;

  // The job ends with the recording, though the other pipe stays open.
  execFileSync("mkfifo", [box.path("far")]);
  const { closed, audio } = sending(box, "call.wav --remove far");
  const pipe = createWriteStream(box.path("far")).on("error", () => {});
  pipe.write(piped(audioOf(tune(RATE))));
  expect((await closed).status).toBe(0);
  pipe.destroy();
  expect(imageSdr(rest, await audio())).toBeGreaterThan(15);
});

test("a job starts from hints with a plugin's constraint, or from the model of a sound check", async () => {
  const box = sandbox();
  const duet = audioOf(mix(ann, bob, 0.3), mix(bob, ann, 0.3));
  const scoreOf = async (file: string) =>
    imageSdr(audioOf(ann, mix(ann, ann, -0.7)), await box.audio(file));
  box.put("duet.wav", await encodeAudio(duet));
  box.put("mine.mjs", 'export default { name: "mine", update() { throw new Error("It ran."); } };');
  const sources = [
    { name: "ann", pan: -28 },
    { name: "bob", pan: 28 },
  ];
  box.put("hints.json", { formatVersion: 1, sources });
  await box.succeed("separate duet.wav --live --hints hints.json --two-stems ann -o hinted");
  expect(box.files("hinted/duet")).toEqual(["ann.wav", "no-ann.wav"]);
  expect(await scoreOf("hinted/duet/ann.wav")).toBeGreaterThan(15);

  await box.succeed(
    "separate duet.wav --hints hints.json --iterations 5 --save-model -o check --threads 1",
  );
  await box.succeed("separate duet.wav --live --model check/duet/model.json");
  expect(await scoreOf("separated/duet/ann.wav")).toBeGreaterThan(15);

  const constrained = sources.map((source) => ({ ...source, constraints: [{ type: "mine" }] }));
  box.put("hints.json", { formatVersion: 1, sources: constrained });
  const { stderr } = await box.run(
    "separate duet.wav --live --hints hints.json --plugin mine.mjs -o own",
  );
  expect(stderr).toContain("It ran.");
});

test.each([
  ["mix.wav --live --recipe music", /"music" cannot run live: it tells the stems apart by/],
  ["mix.wav --live --score a.mid", /--score does not apply to --live: a score is aligned/],
  ["mix.wav --live --noise-sample 0-1", /has yet to arrive/],
  ["mix.wav --live --out - --json", /standard output carries the sound/],
  ["mix.wav other.wav --live --out -", /takes one recording, and there are 2/],
  ["- --remove - --live", /only once/],
  ["mix.wav --out -", /Add --live/],
  ["mix.wav --latency 20", /Add --live/],
  ["mix.wav --live --latency 0.064", /5 to 1000 milliseconds/],
])("separate %s is wrong usage", async (words, reason) => {
  expect(await sandbox().run(`separate ${words}`)).toMatchObject({
    status: 2,
    stdout: "",
    stderr: expect.stringMatching(reason),
  });
});
