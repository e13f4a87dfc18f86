import { execFileSync } from "node:child_process";
import { createLiveSeparator } from "@fasst/live";
import { describe, expect, test } from "vitest";
import { Schedule } from "../src/schedule.js";
import { hiss, type Job, mix, pan, RATE, scaled, sdr, separate, sum, talker } from "./material.js";

const [ann, bob] = [talker(1, 1.5), talker(2, 1.5)];
const input = mix(pan(ann, -25), pan(bob, 20), [hiss(3, 1.5, 0.003), hiss(4, 1.5, 0.003)]);
const examples = new Map([["ann.wav", { sampleRate: RATE, channels: [talker(5, 1)] }]]);
const JOBS: Record<string, Job> = {
  denoise: {},
  dereverb: { recipe: "dereverb" },
  remove: { knownChannels: 1 },
  bleed: { recipe: "bleed" },
  panned: { recipe: "panned", sources: 3 },
  examples: {
    hints: { formatVersion: 1, sources: [{ name: "a", examples: ["ann.wav"] }, { name: "b" }] },
    files: examples,
  },
  kinds: {
    hints: {
      formatVersion: 1,
      sources: [
        { name: "a", kind: "voice", pan: -25 },
        { name: "b", kind: "drums", pan: -25 },
        { name: "c", plays: [[0.5, 9]], hertz: [200, 3000] },
      ],
    },
  },
  "all at once": { recipe: "panned", sources: 2, denoise: true, dereverb: true, knownChannels: 1 },
};

async function stream(job: Job, channels: Float32Array[], sizes: number[], known = bob) {
  const live = await createLiveSeparator({ ...job, sampleRate: RATE, channels: 2 });
  const { length } = channels[0];
  const out = live.stems.flatMap((stem) => stem.channels.map(() => new Float32Array(length)));
  for (let at = 0, turn = 0; at < length; turn++) {
    const end = Math.min(length, at + sizes[turn % sizes.length]);
    const block = channels.map((all) => all.subarray(at, end));
    const stems = live.process(block, job.knownChannels ? [known.subarray(at, end)] : undefined);
    stems.flat().forEach((samples, index) => out[index].set(samples, at));
    at = end;
  }
  live.close();
  return { out, latency: live.latencySamples };
}

const bytes = (channels: Float32Array[], end = Infinity) =>
  Buffer.concat(channels.map((all) => Buffer.from(all.slice(0, end).buffer)));

describe.each(Object.entries(JOBS))("%s", (name, job) => {
  test("gives the same bytes for any blocks, and hears nothing of what comes later", async () => {
    const { out, latency } = await stream(job, input, [Infinity]);
    const cut = 9001;
    const short = input.map((all) => all.slice().fill(0, cut));
    const other = await stream(job, short, [1, 128, 0, 777, 31], bob.slice().fill(0, cut));
    expect(latency).toBeLessThanOrEqual(0.064 * RATE);
    expect(bytes(other.out, cut).equals(bytes(out, cut))).toBe(true);
    expect(bytes(other.out).equals(bytes(out))).toBe(false);
    if (name === "bleed") return;
    const total = [0, 1].map((side) => sum(...out.filter((_, at) => at % 2 === side)));
    const heard = input.map((all) => all.subarray(0, -latency));
    const lagged = total.map((all) => all.subarray(latency));
    expect(sdr(heard, lagged)).toBeGreaterThan(110);
  });

  test("stays finite and bounded through zeros, NaN, a dead channel and jumps of level", async () => {
    const gains = [1, 0, 1e4, 1e-12, 1e-30, 1];
    const wild = input.map((all, side) =>
      all.map((own, at) => (side === 1 && at > 10_000 ? 0 : own * gains[Math.floor(at / 2000)])),
    );
    wild[0].set([NaN, Infinity, -3e38], 1000);
    const { out } = await stream(job, wild, [Infinity]);
    const peak = (from: number, to?: number) =>
      out.reduce(
        (most, all) => all.subarray(from, to).reduce((a, b) => Math.max(a, Math.abs(b)), most),
        0,
      );
    expect(peak(0, 2000)).toBeLessThan(1);
    expect(peak(0)).toBeLessThan(1e4);
    expect(peak(10_000)).toBeLessThan(1);
    expect(peak(11_000)).toBeGreaterThan(0.01);
  });
});

test("does the same at any level", async () => {
  const job = JOBS["all at once"];
  const gain = 2 ** -14;
  const loud = await stream(job, input, [Infinity]);
  const faint = await stream(
    job,
    input.map((all) => scaled(all, gain)),
    [Infinity],
    scaled(bob, gain),
  );
  expect(
    sdr(
      loud.out,
      faint.out.map((all) => scaled(all, 1 / gain)),
    ),
  ).toBeGreaterThan(60);
});

test.each([0.005, 0.02, 0.064, 1])("keeps to a latency of %f s at any rate", async (latency) => {
  for (const sampleRate of [4000, 11_025, 44_100]) {
    // A source that is alone gets all, through the analysis and the synthesis.
    const sources = [
      { name: "all" },
      { name: "none", kind: "pitched" as const, plays: [[50, 60] as [number, number]] },
    ];
    const hints = { formatVersion: 1 as const, sources };
    const live = await createLiveSeparator({ sampleRate, channels: 1, latency, hints });
    const samples = hiss(1, 0.75, 0.1);
    const [[all]] = live.process([samples]);
    live.close();
    expect(live.latencySamples).toBeLessThanOrEqual(latency * sampleRate);
    expect(
      sdr([samples.subarray(0, -live.latencySamples)], [all.subarray(live.latencySamples)]),
    ).toBeGreaterThan(60);
  }
});

test("still separates at no effort, and better at full effort", async () => {
  const images = [-30, 0, 30].map((angle, seed) => pan(talker(seed + 1, 3), angle));
  const job = { recipe: "panned", sources: 3 };
  const [idle, busy] = await Promise.all(
    [0, 1].map(async (effort) =>
      sdr(images[1], (await separate(job, mix(...images), undefined, effort))["source-2"]),
    ),
  );
  expect(idle).toBeGreaterThan(4);
  expect(busy).toBeGreaterThan(idle + 1);
});

test("spreads a frame's steps over the hop by their cost", () => {
  let done = 0;
  const steps = [5, 1, 1, 3, 5, 5].map((cost) => ({ cost, run: () => void (done += cost) }));
  const schedule = new Schedule(steps, 400);
  schedule.restart();
  const seen = [100, 200, 300, 400].map((arrived) => (schedule.runUntil(arrived), done));
  expect(seen).toEqual([5, 10, 15, 20]);
});

test("writes into the caller's arrays, and names what is wrong with a block", async () => {
  const live = await createLiveSeparator({ sampleRate: RATE, channels: 1 });
  const into = [[new Float32Array(ann.length)], [new Float32Array(ann.length)]];
  expect(live.process([ann], undefined, into)).toBe(into);
  expect(into[0][0].some((sample) => sample !== 0)).toBe(true);
  expect(() => live.process([ann, bob])).toThrow(
    "has 2 channels, but the separator was made for 1",
  );
  expect(() => live.process([ann], [bob])).toThrow("The known track has 1 channel");
  expect(() => live.process([ann.subarray(1)], undefined, into)).toThrow("same length");
  expect(() => (live.effort = 2)).toThrow("effort is 2");
  live.close();
  expect(() => live.process([ann])).toThrow("closed");
});

test("allocates nothing once it is compiled", () => {
  const program = `
    import { createLiveSeparator } from "@fasst/live";
    const job = { recipe: "panned", sources: 2, denoise: true, knownChannels: 1 };
    const live = await createLiveSeparator({ ...job, sampleRate: 4000, channels: 2 });
    const noise = (seed) => new Float32Array(4001).map((_, at) => Math.sin(seed * at * at));
    const [block, known] = [[noise(1), noise(2)], [noise(3)]];
    const grown = Array.from({ length: 12 }, () => {
      const before = process.memoryUsage().heapUsed;
      for (let second = 0; second < 10; second++) live.process(block, known);
      return Math.abs(process.memoryUsage().heapUsed - before);
    });
    console.log(Math.min(...grown));`;
  const flags = [
    "--no-concurrent-recompilation",
    "--min-semi-space-size=16",
    "--input-type=module",
  ];
  const bytes = execFileSync(process.execPath, [...flags, "-e", program], {
    cwd: import.meta.dirname,
  });
  // One number in each of its 625 frames would be 10 kB.
  expect(Number(bytes)).toBeLessThan(4000);
}, 60_000);
