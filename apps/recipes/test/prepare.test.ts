import { imageSdr } from "@fasst/metrics";
import { type Audio, bestAssignment, createRandom } from "@fasst/tensor";
import { describe, expect, it } from "vitest";
import { chooseRecipeFor } from "../dist/choose.js";
import { loadRecipe, separate, type Stem } from "../dist/index.js";
import { applyModel } from "../dist/model.js";
import { plainPreparation, prepare } from "../dist/prepare/preparation.js";
import { add, cut, expectSoundStems, peak, RATE, synthesise, trio } from "./audio.js";
import { pan, place, talker } from "./talkers.js";

const SECONDS = 4;
const random = createRandom(1);
const hiss = (level: number, seconds = SECONDS, channels = 2) =>
  synthesise(
    seconds * RATE,
    Array(channels).fill(() => level * random.normal()),
  );
const levelOf = ({ channels: [samples] }: Audio) =>
  Math.sqrt((samples as Float64Array).reduce((sum, x) => sum + x * x, 0) / samples.length);
const after = (...parts: Audio[]): Audio => ({
  sampleRate: RATE,
  channels: parts[0].channels.map((_, channel) =>
    Float64Array.from(parts.flatMap(({ channels }) => [...channels[channel]])),
  ),
});
const withChannels = (audio: Audio, ...more: Audio["channels"]): Audio => ({
  ...audio,
  channels: [...audio.channels, ...more],
});
const mapped = (audio: Audio, change: (x: number, channel: number) => number): Audio => ({
  ...audio,
  channels: audio.channels.map((samples, channel) => samples.map((x) => change(x, channel))),
});

const FLAWS: Record<string, (clean: Audio, level?: number) => Audio> = {
  "an offset": (clean, level = levelOf(clean)) =>
    mapped(clean, (x, channel) => x + (channel - 0.4) * level),
  "dither first": (clean) => after(hiss(2e-5 * peak(clean), 2), clean),
  "A-law silence first": (clean) =>
    after(
      mapped(hiss(0, 2), () => 8 / 32768),
      clean,
    ),
  "faint hiss first": (clean) => after(hiss(0.04 * levelOf(clean), 9), clean),
  "an inverted channel": (clean) => mapped(clean, (x, channel) => (channel === 1 ? -x : x)),
  "an empty channel": (clean) => withChannels(clean, hiss(0).channels[0]),
  "a copied channel": (clean) =>
    withChannels(
      clean,
      clean.channels[1].map((x) => x / 2),
    ),
  timecode: (clean, level = 0.3 * peak(clean)) =>
    withChannels(
      clean,
      hiss(1).channels[0].map((x) => level * Math.sign(x)),
    ),
};

const [ann, bob] = [1, 2].map((seed) => talker(seed, SECONDS));
const loud = levelOf(pan(ann, 0));
const close = [0, 1].map((own) =>
  [ann, bob].map((voice, at) => voice.map((x) => (at === own ? x : 0.2 * x))),
);
const JOBS = {
  music: { sources: trio(SECONDS), wanted: [1] },
  panned: { sources: [pan(ann, -25), pan(bob, 15)], wanted: [0, 1] },
  room: { sources: [place(ann, -2, 2), place(bob, 2, 2)], wanted: [0, 1] },
  denoise: { sources: [pan(ann, 0), hiss(0.3 * loud)], wanted: [0] },
};

/** The first channel of the last seconds, without its offset. */
function heard({ channels: [samples] }: Audio): Audio {
  const end = Float64Array.from(samples.subarray(-SECONDS * RATE));
  const mean = end.reduce((sum, x) => sum + x) / end.length;
  return { sampleRate: RATE, channels: [end.map((x) => x - mean)] };
}

function score(sources: Audio[], stems: Stem[]): number {
  const scores = sources.map((one) => stems.map(({ audio }) => imageSdr(heard(one), heard(audio))));
  return Math.min(...bestAssignment(scores).map((stem, source) => scores[source][stem]));
}

describe.each(Object.entries(JOBS))("%s", (name, { sources, wanted }) => {
  const clean = add(sources);
  const references = wanted.map((at) => sources[at]);
  const run = async (audio: Audio) => separate(audio, await loadRecipe(name), { threads: 1 });
  let plain: ReturnType<typeof run> | undefined;

  it.each(Object.entries(FLAWS))("loses under 1.5 dB by %s", async (_, flaw) => {
    const before = await (plain ??= run(clean));
    const flawed = flaw(clean);
    const { stems, fits } = await run(flawed);
    expect(score(references, before.stems)).toBeGreaterThan(8);
    expect(score(references, stems)).toBeGreaterThan(
      Math.min(30, score(references, before.stems)) - 1.5,
    );
    expect(stems.map((stem) => stem.name)).toEqual(before.stems.map((stem) => stem.name));
    expect(stems.map(({ angle = 0 }) => angle)).toEqual(
      before.stems.map(({ angle = 0 }) => expect.closeTo(angle, 0)),
    );
    expect(fits.flatMap(({ notes = [] }) => notes).length).toBe(before.fits[0].notes?.length);
    expectSoundStems(stems, flawed);
  });
});

describe("bleed", () => {
  const clean = add([
    { sampleRate: RATE, channels: [close[0][0], close[1][0]] },
    { sampleRate: RATE, channels: [close[0][1], close[1][1]] },
  ]);
  const own = [ann, bob].map((samples) => ({ sampleRate: RATE, channels: [samples] }));
  const run = async (audio: Audio) => {
    const others = audio.channels.map((_, channel) => channel).slice(1);
    const microphones = [
      { name: "ann", channels: [0] },
      { name: "bob", channels: others },
    ];
    return (await separate(audio, await loadRecipe("bleed"), { microphones, threads: 1 })).stems;
  };

  it.each(["an offset", "faint hiss first", "an empty channel", "timecode"])(
    "loses under 1.5 dB by %s, and returns each track whole",
    async (flaw) => {
      const flawed = FLAWS[flaw](clean);
      const [before, stems] = [await run(clean), await run(flawed)];
      expect(score(own, before)).toBeGreaterThan(20);
      expect(score(own, stems)).toBeGreaterThan(Math.min(30, score(own, before)) - 1.5);
      const rest = stems[1].audio.channels.slice(1);
      expect(
        rest.map((samples, at) => samples.every((x, n) => x === flawed.channels[2 + at][n])),
      ).toEqual(flawed.channels.slice(2).map(() => true));
    },
  );
});

it.each([
  ["panned", "an inverted channel"],
  ["panned", "a copied channel"],
  ["dereverb", "a copied channel"],
  ["room", "timecode"],
])("the model of %s gives the same stems when it is applied to %s", async (name, flaw) => {
  const flawed = FLAWS[flaw](
    add(
      name === "panned"
        ? JOBS.panned.sources
        : [ann, bob].map((voice, at) => place(voice, 4 * at - 2, 2, 0.3)),
    ),
  );
  const { stems, fits } = await separate(flawed, await loadRecipe(name), { threads: 1 });
  const applied = await applyModel(flawed, fits[0].model, { threads: 1 });
  expect(imageSdr(stems[0].audio, applied[0].audio)).toBeGreaterThan(30);
});

it("leaves an offset that comes and goes to the source that has it", () => {
  const own = mapped(hiss(1), (x) => x + 0.5);
  const audio = after(own, hiss(1));
  expect(prepare(audio, 0, plainPreparation(audio))).toBe(audio);
  expect(prepare(own, 0, plainPreparation(own))).not.toBe(own);
});

describe("counting", () => {
  const run = async (name: string, audio: Audio, options = {}) =>
    separate(audio, await loadRecipe(name), { threads: 1, ...options });

  it.each([2, 4])("finds one source in a lone talker at %d microphones", async (channels) => {
    const alone = place(ann, 2, channels, 0.3);
    expect(
      (await run("room", add([alone, hiss(0.02 * loud, SECONDS, channels)]))).stems.length,
    ).toBe(1);
  });

  it("finds one source in mono that was saved as stereo", async () => {
    for (const name of ["panned", "room"])
      expect((await run(name, pan(ann, 0))).stems.length).toBe(1);
  });

  it("finds a panned source that enters late, at its angle", async () => {
    const late = after(hiss(0, 8), pan(bob, 20));
    const mixture = add([pan(talker(3, 12), -20), late]);
    const { stems } = await run("panned", mixture, { segmentSeconds: 4 });
    expect(stems.map(({ angle }) => angle)).toEqual(
      [-20, 20].map((angle) => expect.closeTo(angle, 0)),
    );
    expect(imageSdr(cut(late, 8, 12), cut(stems[1].audio, 8, 12))).toBeGreaterThan(20);
  });

  it("splits no panned source if too many are asked for, and says so", async () => {
    const { sources } = JOBS.panned;
    const { stems, fits } = await run("panned", add(sources), { sources: 3 });
    sources.forEach((source, at) => expect(imageSdr(source, stems[at].audio)).toBeGreaterThan(25));
    expect(peak(stems[2].audio)).toBe(0);
    expect(fits[0].notes).toContain(
      "Only 2 of the 3 sources were found. The other stems are silent.",
    );
  });
});

it.each([
  ["a song", add(trio(8)), "music"],
  ["a song after hiss", after(hiss(0.002, 25), add(trio(8))), "music"],
  ["a voice in noise", add(JOBS.denoise.sources), "denoise"],
  ["a voice beside timecode", FLAWS.timecode(pan(ann, 0)), "denoise"],
  ["panned talkers", add(JOBS.panned.sources), "panned"],
  ["talkers in a room", add(JOBS.room.sources), "room"],
])("chooses for %s", async (_, audio, name) => {
  expect(await chooseRecipeFor([audio])).toEqual({ name, reason: expect.stringMatching(/\.$/) });
});

it("says that mono music is not what room tells apart", async () => {
  const song = add(trio(8));
  const { reason } = await chooseRecipeFor([{ ...song, channels: [song.channels[0]] }], {
    sources: 3,
  });
  expect(reason).toContain("the recipe music");
});

it("takes stereo for mono if a codec has given each side its own hiss, but not if a source is at one side", async () => {
  const voice = pan(talker(1, 8), 0);
  const now = (at: number) => Number((at / RATE) % 2 > 1.6);
  const coded = add([
    voice,
    synthesise(
      8 * RATE,
      Array(2).fill((at: number) => 0.3 * loud * now(at) * random.normal()),
    ),
  ]);
  const aside = add([
    voice,
    pan(
      talker(2, 8).map((x, at) => 0.3 * x * now(at)),
      40,
    ),
  ]);
  expect((await chooseRecipeFor([coded], { sources: 2 })).name).toBe("room");
  expect((await chooseRecipeFor([aside], { sources: 2 })).name).toBe("panned");
});

describe("the option denoise", () => {
  const { sources } = JOBS.panned;
  const noise = hiss(0.2 * loud);
  const mixture = add([...sources, noise]);
  const run = async (options = {}) =>
    (await separate(mixture, await loadRecipe("panned"), { sources: 2, threads: 1, ...options }))
      .stems;

  it("takes the noise out of each stem, and reduce leaves some in", async () => {
    const [plain, clean, reduced] = [
      await run(),
      await run({ denoise: true }),
      await run({ denoise: true, reduce: 6 }),
    ];
    expect(clean.map(({ name }) => name)).toEqual(["source-1", "source-2", "noise"]);
    expect(score(sources, clean)).toBeGreaterThan(score(sources, plain) + 3);
    expect(levelOf(reduced[2].audio) / levelOf(clean[2].audio)).toBeCloseTo(0.5, 2);
    for (const stems of [clean, reduced]) expectSoundStems(stems, mixture);
  });
});
