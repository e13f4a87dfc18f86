import type { SuppliedConstraint } from "@fasst/estimator";
import type { SourceHints } from "@fasst/hints";
import { createLiveSeparator } from "@fasst/live";
import { prepareLive } from "@fasst/live/internal";
import type { MixtureModel } from "@fasst/schema";
import { createTensor } from "@fasst/tensor";
import { stft } from "@fasst/transforms";
import { powerOf } from "@fasst/transforms/planes";
import { describe, expect, test } from "vitest";
import {
  energy,
  hiss,
  type Job,
  mix,
  pan,
  player,
  RATE,
  scaled,
  sdr,
  separate,
  sum,
  talker,
  through,
} from "./material.js";

const hinted = (sources: SourceHints[], more: Job = {}): Job => ({
  hints: { formatVersion: 1, sources },
  ...more,
});
const mono = (samples: Float32Array) => ({ sampleRate: RATE, channels: [samples] });
const reed = (pitches: number[], seconds = 2) => player(pitches, [1, 0, 0.8, 0, 0.6], seconds);
const flute = (pitches: number[], seconds = 2) => player(pitches, [1, 0.3], seconds);
const [low, high] = [reed([220, 247, 196]), flute([523, 466])];
const files = new Map([
  ["reed.wav", mono(reed([196, 220, 247]))],
  ["flute.wav", mono(flute([466, 523]))],
]);
const duet = (more: Partial<SourceHints> = {}) => [
  { name: "reed", examples: ["reed.wav"], ...more },
  { name: "flute", examples: ["flute.wav"] },
];

describe("hints", () => {
  test("pans name the stems, though they are some degrees off", async () => {
    const [ann, bob] = [pan(talker(1, 2), 25), pan(talker(2, 2), -10)];
    const stems = await separate(
      hinted([
        { name: "ann", pan: 30 },
        { name: "bob", pan: -15 },
      ]),
      mix(ann, bob),
    );
    expect(Math.min(sdr(ann, stems.ann, 1), sdr(bob, stems.bob, 1))).toBeGreaterThan(25);
  });

  test("microphones are found by their names, and their stems add up", async () => {
    const [ann, bob] = [talker(1, 4), talker(2, 4)];
    const images = [
      [scaled(through(ann, 30), 0.3), ann],
      [bob, scaled(through(bob, 31), 0.3)],
    ];
    const sources = [
      { name: "ann", microphone: "b" },
      { name: "bob", microphone: 1 },
    ];
    const stems = await separate(
      hinted(sources, { channelNames: ["a.wav", "b.wav"] }),
      mix(...images),
    );
    expect(sdr(images[0], stems.ann, 2)).toBeGreaterThan(12);
    expect(sdr(mix(...images), mix(stems.ann, stems.bob))).toBeGreaterThan(100);
  });

  test("examples tell sources in one place apart, also once prepared and posted", async () => {
    const job = hinted(duet(), { files });
    const stems = await separate(job, [sum(low, high)]);
    const posted = structuredClone(await prepareLive({ ...job, sampleRate: RATE, channels: 1 }));
    expect(sdr([low], stems.reed)).toBeGreaterThan(12);
    expect(sdr(stems.reed, (await separate(posted, [sum(low, high)])).reed)).toBe(Infinity);
  });

  test("kinds tell a bass, drums and a tune apart", async () => {
    const drums = hiss(1, 2, 0.15).map((own, at) => own * Math.exp(-((at + 1000) % 4000) / 200));
    const parts = { bass: player([65, 82], [1], 2), drums, pitched: high };
    const sources = (["bass", "drums", "pitched"] as const).map((kind) => ({ name: kind, kind }));
    const stems = await separate(hinted(sources), [sum(...Object.values(parts))]);
    for (const [name, part] of Object.entries(parts))
      expect(sdr([part], stems[name])).toBeGreaterThan(name === "drums" ? 3 : 6);
  });

  test("a source is silent outside its spans and its range", async () => {
    const sources = [
      { name: "a", plays: [[1, 9]], hertz: [0, 1000] },
      { name: "b", plays: [[0, 1]] },
      { name: "c", hertz: [1000, 4000] },
    ] as SourceHints[];
    const { a } = await separate(hinted(sources), [
      sum(player([200], [1], 2), player([2000], [1], 2)),
    ]);
    expect(energy(a, 0, 0.9)).toBeLessThan(1e-4 * energy(a, 1));
    expect(energy([a[0].map((own, at) => own - (a[0][at - 1] ?? 0))], 1)).toBeLessThan(
      0.05 * energy(a, 1),
    );
  });
});

describe("constraints", () => {
  const run = (constraint: NonNullable<SourceHints["constraints"]>[0], own?: SuppliedConstraint) =>
    separate(hinted(duet({ constraints: [constraint] }), { files, constraints: own && [own] }), [
      sum(low, high).subarray(0, 0.75 * RATE),
    ]);

  test.each(["timeWeights", "frequencyBlobs"] as const)("your own acts on the %s", async (on) => {
    const shapes = new Set<string>();
    const mute: SuppliedConstraint = {
      name: "mute",
      update({ matrix, gradient }) {
        shapes.add(`${matrix.shape[1] > 1} ${gradient().numerator.length === matrix.data.length}`);
        matrix.data.fill(0);
      },
    };
    const stems = await run({ type: "mute", on }, mute);
    expect([...shapes]).toEqual(["true true"]);
    expect(energy(stems.reed, 0.3)).toBeLessThan(1e-4 * energy(stems.flute, 0.3));
  });

  test.each(["smooth", "sparse", "gsmm"])("%s still separates", async (type) => {
    expect(sdr([low.subarray(0, 0.75 * RATE)], (await run({ type })).reed)).toBeGreaterThan(6);
  });

  test("your own acts on a mixing", async () => {
    const left: SuppliedConstraint = {
      name: "left",
      on: "mixing",
      update: ({ mixing }) => mixing.data.set([1, 0]),
    };
    const sources = [
      { name: "a", pan: 0, constraints: [{ type: "left", on: "mixing" as const }] },
      { name: "b", pan: 40 },
    ];
    const { a } = await separate(
      hinted(sources, { constraints: [left] }),
      mix(pan(low, -45), pan(high, 40)),
    );
    expect(sdr(pan(low, -45), a, 0.3)).toBeGreaterThan(25);
  });
});

describe("a saved model", () => {
  const WINDOW = 1024;
  const BINS = WINDOW / 2 + 1;
  const header = {
    formatVersion: 1,
    sampleRate: RATE,
    transform: { type: "stft", windowLength: WINDOW },
  } as const;
  const component = (spatial: number, samples: Float32Array) => {
    const spectrogram = stft(mono(samples), WINDOW);
    const value = { shape: [BINS, spectrogram.frames], data: powerOf(spectrogram) };
    return { spatial, factors: [], power: { adapt: "fixed" as const, value } };
  };
  /** A source that reaches each channel with a gain and a lag. */
  const place = (...paths: number[][]) => {
    const part = (wave: (turn: number) => number) =>
      createTensor([2, 1, BINS], (at) => {
        const [gain, lag] = paths[Math.floor(at / BINS)];
        return gain * wave((-2 * Math.PI * lag * (at % BINS)) / WINDOW);
      });
    const value = { ...part(Math.cos), imag: part(Math.sin).data };
    return { mixing: "convolutive" as const, adapt: "free" as const, value };
  };
  const heard = (samples: Float32Array, ...paths: number[][]) =>
    paths.map(([gain, lag]) => scaled(through(samples, lag, 0, 0), gain));
  const [ann, bob] = [talker(1, 1.5), talker(2, 1.5)];
  const pair = (one: number[][], other: number[][], isTrack: boolean): MixtureModel => ({
    ...header,
    spatialComponents: [place(...one), place(...other)],
    spectralComponents: [component(0, talker(3, 1)), component(1, talker(4, 1))],
    stems: ["ann", "bob"].map((name, at) => ({
      name,
      components: [at],
      ...(isTrack && { channels: [at] }),
    })),
  });

  test("knows places in a room from the first sample", async () => {
    const paths = [
      [
        [1, 0],
        [1, 3],
      ],
      [
        [1, 4],
        [1, 0],
      ],
    ];
    const images = [heard(ann, ...paths[0]), heard(bob, ...paths[1])];
    const stems = await separate({ model: pair(paths[0], paths[1], false) }, mix(...images));
    expect(sdr(images[0], stems.ann)).toBeGreaterThan(14);
  });

  test("cleans tracks from the first sample, better than bleed alone", async () => {
    const paths = [
      [
        [1, 0],
        [1.5, 20],
      ],
      [
        [0.5, 24],
        [3, 0],
      ],
    ];
    const input = mix(heard(ann, ...paths[0]), heard(bob, ...paths[1]));
    const warm = sdr([ann], (await separate({ model: pair(paths[0], paths[1], true) }, input)).ann);
    const cold = sdr([ann], (await separate({ recipe: "bleed" }, input))["channel-1"]);
    expect(warm).toBeGreaterThan(Math.max(15, cold + 4));
  });

  test("turns the powers of sources in one place into patterns, and a noise's into its floor", async () => {
    const model: MixtureModel = {
      ...header,
      spatialComponents: [
        { mixing: "instantaneous", adapt: "fixed", value: createTensor([1, 1], 1) },
      ],
      spectralComponents: [reed([196, 247, 220]), flute([466, 523]), hiss(1, 2, 0.01)].map((own) =>
        component(0, own),
      ),
      stems: ["reed", "flute", "noise"].map((name, at) => ({ name, components: [at] })),
    };
    const noise = hiss(2, 2, 0.01);
    const stems = await separate({ model }, [sum(low, high, noise)]);
    expect(sdr([low], stems.reed)).toBeGreaterThan(10);
    expect(sdr([noise], stems.noise)).toBeGreaterThan(2);
    await expect(separate({ model }, [low, high])).rejects.toThrow(
      "of 1 channel, and the input has 2",
    );
  });
});

test.each<[Job, RegExp]>([
  [{ recipe: "music" }, /"music" cannot run live: .*whole song/],
  [{ recipe: "unheard" }, /Give one of: denoise/],
  [{ recipe: "panned" }, /cannot count the sources live/],
  [{ latency: 0.001 }, /latency is 0.001 s/],
  [
    {
      recipe: "bleed",
      microphones: [
        { name: "a", channels: [0] },
        { name: "b", channels: [2] },
      ],
    },
    /"b" has the channels \[2\]/,
  ],
  [hinted([{ name: "a", score: { file: "a.mid" } }]), /"score" of "a" cannot act live: a score/],
  [hinted([{ name: "a", mood: 1 }]), /"mood" of "a" cannot act live/],
  [hinted([{ name: "a", pan: 500 }]), /pan/],
  [hinted([{ name: "a", examples: ["lost.wav"] }]), /"lost.wav" of "a" is not among the files/],
  [
    hinted([
      { name: "a", pan: 0 },
      { name: "b", microphone: 1 },
    ]),
    /"a" has a "pan" beside/,
  ],
  [hinted([{ name: "a" }, { name: "b", kind: "noise", plays: [[0, 1]] }]), /"plays" of "b"/],
  [
    hinted([{ name: "a", constraints: [{ type: "odd" }] }, { name: "b" }]),
    /unknown constraint "odd"/,
  ],
  [
    hinted([{ name: "a", microphone: 1, constraints: [{ type: "smooth", on: "mixing" }] }]),
    /"smooth" cannot act on the mixing of "a"/,
  ],
])("refuses %j with the reason", async (job, reason) => {
  await expect(createLiveSeparator({ ...job, sampleRate: RATE, channels: 2 })).rejects.toThrow(
    reason,
  );
});
