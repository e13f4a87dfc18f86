import { spectralPower } from "@fasst/estimator";
import { validateModel } from "@fasst/schema";
import { createRandom, createTensor, type Tensor } from "@fasst/tensor";
import { range, sumOf } from "@fasst/tensor/arrays";
import { stft } from "@fasst/transforms";
import { describe, expect, it } from "vitest";
import { fitMagnitudes, fixedPower, freeFactor, handOver, powerOfParts } from "../dist/cues.js";
import { buildModel, combine, createDrafts } from "../dist/index.js";

const job = { threads: 1 };
const { normal, uniform } = createRandom(1);
const audio = { sampleRate: 8000, channels: [Float64Array.from({ length: 4096 }, normal)] };
const covariance = stft(audio, 128);
const { bins, frames } = covariance;
const plane = (value: number | ((at: number) => number)) => createTensor([bins, frames], value);
const place = () => ({ mixing: "instantaneous", adapt: "fixed", value: createTensor([1, 1], 1) });
const patterns = () => ({ factors: [freeFactor(covariance, 2, uniform)] });
const part = (spectrum: object = patterns(), where = place()) => ({ place: where, spectrum });
const modelOf = (...sources) => buildModel({ covariance, sources });

describe("buildModel", () => {
  it("gives each source a stem, but for residual ones, and each place one component", () => {
    const shared = place();
    const model = modelOf(
      { name: "a", parts: [part(patterns(), shared), part()] },
      { name: "b", parts: [part(patterns(), shared)] },
      { name: "room", parts: [part()], isResidual: true },
      { name: "silent", parts: [] },
    );
    expect(model.stems).toEqual([
      { name: "a", components: [0, 1] },
      { name: "b", components: [2] },
      { name: "silent", components: [] },
    ]);
    expect(model.spectralComponents.map(({ spatial }) => spatial)).toEqual([0, 1, 0, 2]);
    expect(model.spatialComponents.map(({ name }) => name)).toEqual([undefined, undefined, "room"]);
    expect(validateModel(model)).toEqual([]);
  });

  it("counts a part that two sources have once", () => {
    const parts = [part()];
    const model = modelOf({ name: "a", parts }, { name: "b", parts });
    expect(model.stems.map(({ components }) => components)).toEqual([[0], [0]]);
  });

  it("puts each constraint on what it names, and changes no evidence", () => {
    const constraints = [
      { type: "one", options: { weight: 2 } },
      { type: "two", on: "frequencyBlobs" },
      { type: "three", on: "mixing" },
    ];
    const source = { name: "a", parts: [part()], constraints };
    const before = structuredClone(source);
    const { spatialComponents, spectralComponents } = modelOf(source);
    expect(spectralComponents[0].factors[0]).toMatchObject({
      constraint: { type: "one", options: { weight: 2 } },
      frequencyBlobs: { constraint: { type: "two" } },
    });
    expect(spatialComponents[0]).toMatchObject({ adapt: "free", constraint: { type: "three" } });
    expect(source).toEqual(before);
  });

  it.each(["timeWeights", "mixing"])("keeps a prediction under a constraint on the %s", (on) => {
    const prediction = { taps: 1, delay: 0 };
    const own = part({ factors: [freeFactor(covariance, 1, () => 1)] });
    const source = {
      name: "a",
      parts: [{ ...own, prediction }],
      constraints: [{ type: "mine", on }],
    };
    expect(modelOf(source).spectralComponents[0].prediction).toBe(prediction);
  });

  const taken = { factors: [{ ...patterns().factors[0], constraint: { type: "hmm" } }] };
  it.each([
    [part(fixedPower(plane(1))), undefined, /"mine" cannot act on the timeWeights of "a".*fixed/],
    [part(taken), undefined, /"hmm" is there already/],
    [part(patterns(), { ...place(), mixing: "diagonal" }), "mixing", /jointly diagonal/],
  ])("names a constraint that cannot act (%#)", (own, on, message) => {
    const constraints = [{ type: "mine", on }];
    expect(() => modelOf({ name: "a", parts: [own], constraints })).toThrow(message);
  });

  it("refuses a draft, whose evidence it would drop", () => {
    expect(() => modelOf(...createDrafts(covariance, [{ name: "a" }]))).toThrow(/"a" is .* draft/);
  });
});

describe("combine", () => {
  /** Each source's share of the power in some bins, once `tell` has added to the drafts. */
  async function sharesAfter(names: string, tell: (drafts) => void) {
    const sources = createDrafts(
      covariance,
      [...names].map((name) => ({ name })),
    );
    tell(Object.fromEntries(sources.map((draft) => [draft.name, draft])));
    const options = { ...job, random: createRandom(1), isDetailed: true };
    const powers = new Map<string, Tensor>();
    for (const { name, parts } of (await combine({ covariance, sources }, options)).sources)
      powers.set(name, await powerOfParts(parts, job));
    return (name: string, isIn = (_bin: number, _frame: number) => true) => {
      const sum = ({ data }: Tensor) =>
        sumOf(data.filter((_, at) => isIn(Math.floor(at / frames), at % frames)));
      return sum(powers.get(name)!) / sumOf([...powers.values()].map(sum));
    };
  }

  it("keeps a source silent outside its frames and its band", async () => {
    const share = await sharesAfter("ab", ({ a }) => (a.activity.fill(0, 20), a.band.fill(0, 30)));
    expect(share("a", (bin, frame) => bin >= 30 || frame >= 20)).toBe(0);
    expect(share("a", (bin, frame) => bin < 30 && frame < 20)).toBeGreaterThan(0.2);
  });

  it("weighs shares that disagree", async () => {
    const share = await sharesAfter("ab", ({ a }) =>
      a.evidence.push({ share: plane(0.9), weight: 75 }, { share: plane(0.1), weight: 25 }),
    );
    expect(share("a")).toBeCloseTo(0.7, 1);
  });

  it("divides a share that two hold as their own shares say, however firm it is", async () => {
    const share = await sharesAfter("abc", ({ a, b, c }) => {
      const joint = { share: plane(0.8), weight: 100 };
      a.evidence.push(joint, { share: plane(0.75), weight: 1 });
      b.evidence.push(joint, { share: plane(0.25), weight: 1 });
      c.evidence.push({ share: plane(0.2), weight: 100 });
    });
    [0.6, 0.2, 0.2].forEach((wanted, at) => expect(share("abc"[at])).toBeCloseTo(wanted, 1));
  });

  it("does not depend on the order of the sources", async () => {
    const tell = ({ a }) => a.activity.fill(0, 40);
    expect((await sharesAfter("ba", tell))("a")).toBe((await sharesAfter("ab", tell))("a"));
  });
});

describe("handOver", () => {
  const sources = ["a", "b"].map((name) => ({ name, parts: [part(fixedPower(plane(4)))] }));
  const move = (shares: object) =>
    handOver(
      { covariance, sources } as never,
      ({ name }) => (name === "a" ? shares : undefined) as never,
      job,
    );

  it("moves power to a new source at the giver's place, and leaves the others alone", async () => {
    const of = new Map([
      ["a", plane(0.25)],
      ["new", plane(0.75)],
    ]);
    const [a, b, taker] = (await move({ grid: covariance, of })).sources;
    expect(await powerOfParts(a.parts, job)).toEqual(plane(1));
    expect(await powerOfParts(taker.parts, job)).toEqual(plane(3));
    expect(taker.parts[0].place).toBe(sources[0].parts[0].place);
    expect(b).toEqual(sources[1]);
  });

  it("weighs the shares of a shorter window by their sound", async () => {
    const grid = stft(audio, 32);
    const inPauses = (value: number, otherwise: number) =>
      createTensor([grid.bins, grid.frames], (at) => (at % 2 ? otherwise : value));
    const of = new Map([
      ["a", inPauses(0, 1)],
      ["noise", inPauses(1, 0)],
    ]);
    const noise = (await move({ grid, of, whole: inPauses(0.1, 1) })).sources[2];
    expect(Math.max(...(await powerOfParts(noise.parts, job)).data)).toBeLessThan(0.1);
  });
});

it("fitMagnitudes fits a crowd, in groups, as well as a few", async () => {
  const voices = (count: number) =>
    range(count).map((voice) => {
      const factor = freeFactor(covariance, 1, () => 0.05 + uniform() ** 4);
      factor.timeWeights.value.data.forEach((weight, frame, all) => {
        all[frame] = (frame + voice) % count < 2 ? weight : 0;
      });
      return { factors: [factor] };
    });
  for (const count of [4, 16]) {
    const target = await spectralPower(voices(count), job);
    const fitted = await fitMagnitudes(target, voices(count), { ...job, iterations: 40 });
    const { data } = await spectralPower(fitted, job);
    const error = sumOf(data.map((value, at) => Math.abs(value - target.data[at])));
    expect(fitted).toHaveLength(count);
    expect(error / sumOf(target.data)).toBeLessThan(0.05);
  }
});
