import { imageSdr } from "@fasst/metrics";
import { createMeetingModel, takeCensus } from "@fasst/spatial/room";
import { type Audio, createRandom } from "@fasst/tensor";
import { dot } from "@fasst/tensor/arrays";
import { compareVoices } from "@fasst/voices";
import { describe, expect, it } from "vitest";
import { talk } from "../../../packages/voices/test/talk.js";
import { separate } from "../dist/index.js";
import { room } from "../dist/room.js";
import { add, cut, expectSoundStems, RATE, synthesise } from "./audio.js";
import { place } from "./talkers.js";

const [SECONDS, LEVEL] = [34, 0.05];
/** Two voices that answer each other every 4 s and overlap a little, with a pause in the middle. */
const voices = [0, 1].map((talker) => {
  const script = [0, 8, 18, 26].map((start) => [
    talker,
    start + 4 * talker,
    start + 4 * talker + 4.4,
  ]);
  const [samples] = talk(script, SECONDS + 1, RATE, talker + 1).channels;
  // Breath fills the gaps between the harmonics, as in a real voice.
  const { normal } = createRandom(talker + 7);
  const gain = LEVEL / Math.sqrt(dot(samples, samples) / samples.length);
  return samples.slice(0, SECONDS * RATE).map((sample) => gain * sample * (1 + 0.1 * normal()));
});

/** A voice that is at each of these lags in turn, for the same time. */
function seated(voice: Float64Array, lags: number[]): Audio {
  const lagAt = (at: number) => lags[Math.floor((at * lags.length) / voice.length)];
  return add(
    [...new Set(lags)].map((lag) =>
      place(
        voice.map((sample, at) => (lagAt(at) === lag ? sample : 0)),
        lag,
      ),
    ),
  );
}

describe("a talker who changes seats", () => {
  const images = [seated(voices[0], [-4, 4]), seated(voices[1], [0])];
  const mixture = add(images);

  it.each([
    { segmentSeconds: 40, moves: [true, false, false] },
    { segmentSeconds: 12, moves: undefined },
  ])("stays in one stem, in segments of $segmentSeconds s", async ({ segmentSeconds, moves }) => {
    const { stems, fits } = await separate(mixture, room, { segmentSeconds, threads: 1 });
    expect(fits[0].notes).toContain("Sources counted: 2.");
    expectSoundStems(stems, mixture);
    images.forEach((image, at) => expect(imageSdr(image, stems[at].audio)).toBeGreaterThan(15));
    if (moves)
      expect(fits[0].model.spatialComponents.map((one) => !!one.blockFrames)).toEqual(moves);
  });

  it("is a talker in each seat to a census that hears no voices, unless it is told their number", async () => {
    const talkersOf = async (options) =>
      (await takeCensus([mixture], options))!.stays.map(({ talker }) => talker);
    expect(await talkersOf({})).toEqual([0, 1, 2]);
    expect(await talkersOf({ sources: 2 })).toHaveLength(2);
    const inDoubt = (clips) => clips.map(() => clips.map(() => 0.27));
    expect(await talkersOf({ sources: 2, compareVoices: inDoubt })).toEqual([0, 1, 0]);
  });
});

it("knows who is who after two have swapped seats", async () => {
  // Made-up voices cannot be told apart in one turn, so their levels stand in for them.
  const images = [
    seated(voices[0], [-3, 3]),
    seated(
      voices[0].map((_, at) => (voices[0].at(at - 4 * RATE) ?? 0) / 2),
      [3, -3],
    ),
  ];
  const levelOf = ({ channels: [samples] }: Audio) => dot(samples, samples) / samples.length;
  const byLevel = (clips: readonly Audio[]) =>
    clips.map((one) =>
      clips.map((other) => (Math.abs(Math.log(levelOf(one) / levelOf(other))) < 0.7 ? 0.97 : 0.03)),
    );
  const mixture = add(images);
  const census = (await takeCensus([mixture], { compareVoices: byLevel }))!;
  const { stays } = census;
  expect(stays.map(({ seat, talker }) => `${seat}${talker}`).sort()).toEqual([
    "00",
    "01",
    "10",
    "11",
  ]);
  const { turns } = await createMeetingModel(cut(mixture, 18, SECONDS), census, { start: 18 });
  expect(turns.map(({ talker }) => talker)).toEqual([0, 1, 0, 1]);
});

it("counts a lone talker who moves as one, and two of one voice who answer each other as two", async () => {
  const [alone] = talk([[0, 0, 20]], 20).channels;
  const talkersIn = async (audio: Audio) =>
    (await takeCensus([audio], { compareVoices }))!.stays.map(({ talker }) => talker);
  expect(await talkersIn(seated(alone, [-3, 3]))).toEqual([0, 0]);
  expect(await talkersIn(seated(alone, [-3, 3, -3, 3, -3, 3]))).toEqual([0, 1]);
});

it("counts a talker who shifts in their chair once, although their voice is in doubt", async () => {
  const inDoubt = (clips) => clips.map(() => clips.map(() => 0.6));
  const talkersWith = async (lags: number[]) => {
    const mixture = add([seated(voices[0], lags), seated(voices[1], [-7])]);
    const { stays } = (await takeCensus([mixture], { compareVoices: inDoubt }))!;
    return stays.map(({ talker }) => talker);
  };
  // The second turn, and the end of the last, come from the other place.
  const shifting = (one: number, other: number) =>
    Array.from({ length: SECONDS }, (_, at) => ((at > 6 && at < 14) || at > 27 ? other : one));
  expect(await talkersWith(shifting(7, 6))).toEqual([0, 1, 0]);
  expect(await talkersWith(shifting(7, 0))).toEqual([0, 1, 2]);
});

it("keeps a loud noise out of the talkers' stems", async () => {
  const { normal } = createRandom(1);
  const hiss = synthesise(
    SECONDS * RATE,
    Array(2).fill(() => 0.4 * LEVEL * normal()),
  );
  const knocks = voices[0].map((_, at) => 3 * LEVEL * normal() * Math.exp(-(at % 5000) / 200));
  const images = [seated(voices[0], [-3]), seated(voices[1], [0])];
  const mixture = add([...images, hiss, place(knocks, 4)]);
  const { stems } = await separate(mixture, room, { sources: 2, residual: "drop", threads: 1 });
  images.forEach((image, at) => expect(imageSdr(image, stems[at].audio)).toBeGreaterThan(9));
});
