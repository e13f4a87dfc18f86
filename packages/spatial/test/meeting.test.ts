import { fitEvidence } from "@fasst/evidence";
import { createRandom } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import { expect, it } from "vitest";
import { takeCensus } from "../dist/room/index.js";
import { measureMeeting } from "../dist/room/meeting/meeting-model.js";

const [SECONDS, TURN] = [16, 4];

/** Bursts of noise from one delay after another, with a little hiss. */
function meeting(sampleRate: number, delays: number[]) {
  const { normal } = createRandom(1);
  const sound = Float64Array.from({ length: SECONDS * sampleRate + 64 }, normal);
  let time = 0;
  // Bursts of uneven lengths, which keep no beat.
  const edges = range(80).map(() => (time += 0.1 + 0.2 * Math.abs(normal())));
  const sounds = range(100 * SECONDS).map((at) => edges.findIndex((edge) => edge > at / 100) % 3);
  const channels = [0, 1].map((channel) =>
    new Float64Array(SECONDS * sampleRate).map((_, at) => {
      const lag = delays[Math.floor(at / sampleRate / TURN)];
      const isHeard = sounds[Math.floor((100 * at) / sampleRate)] !== 0;
      return (isHeard ? sound[at + 32 + channel * lag] : 0) + 0.01 * normal();
    }),
  );
  return { sampleRate, channels };
}

const audio = meeting(32000, [-12, 24, 10, 24]);
const inDoubt = (clips) => clips.map(() => clips.map(() => 0.5));
const census = (await takeCensus([audio], { sources: 2, compareVoices: inDoubt }))!;
const { evidence } = await measureMeeting(audio, census);
const { bins, frames } = evidence.covariance;
const powerOf = ({ sources }: typeof evidence, talker: number) =>
  sources[talker].parts[0].spectrum.power!.value.data;

it("fits a meeting up to 8 kHz, also where a talker moves, and leaves higher bins at their start", async () => {
  const fitted = await fitEvidence(evidence, { threads: 1 });
  expect(fitted.sources.filter(({ parts }) => parts[0].place.blockFrames)).toHaveLength(1);
  const [before, after] = [evidence, fitted].map((own) => powerOf(own, 0));
  const changed = range(bins).filter((bin) => before[bin * frames] !== after[bin * frames]);
  expect(changed).toEqual(range((bins + 1) / 2));
});

it("starts each talker with the bins that come from their direction", () => {
  // Just after a change of turn, the times alone would give both talkers a fair share.
  const frame = Math.round(((TURN + 0.15) * frames) / SECONDS);
  const [gone, come] = [0, 1].map((talker) =>
    powerOf(evidence, talker).reduce((sum, own, at) => sum + (at % frames === frame ? own : 0), 0),
  );
  expect(gone / come).toBeLessThan(0.1);
});

it("refuses the mixings of another recording", async () => {
  const mixings = [{ shape: [2, 2, 9], data: new Float64Array(36) }];
  await expect(measureMeeting(audio, census, { mixings })).rejects.toThrow(
    "One of the mixings is 2 × 2 × 9, not 2 × 2 × 4097",
  );
});
