import { createLiveSeparator } from "@fasst/live";
import { expect, test } from "vitest";
import type { Job } from "./material.js";
import { mix, pan, player, RATE, scaled, sdr, separate, sum, talker, through } from "./material.js";

const [ann, bob] = [1, 2].map((seed) => talker(seed, 2));
const tone = player([500], [1], 2);
const tracks = [sum(ann, scaled(through(bob, 20), 0.3)), sum(bob, scaled(through(ann, 21), 0.3))];
const panned = mix(pan(ann, -25), pan(bob, 20));
const at = (gain: number, channels: Float32Array[]) => channels.map((all) => scaled(all, gain));

const PANS = { recipe: "panned", sources: 2 };
const CASES: [string, Job, Float32Array[], Float32Array[]?][] = [
  ["pans in noise", { ...PANS, denoise: true }, panned],
  ["pans at a huge level", PANS, at(1e9, panned)],
  ["pans whose channels are copies", PANS, [ann, ann]],
  ["a tone, beside which bins are all but silent", PANS, pan(tone, 10)],
  ["tracks at a tiny level", { recipe: "bleed" }, at(1e-12, tracks)],
  ["tracks of which one is a copy", { recipe: "bleed" }, [...tracks, tracks[0]]],
  ["a room", { recipe: "dereverb" }, [through(ann, 0, 0.5, 0.3)]],
  ["an echo of a far louder sound", { knownChannels: 1 }, at(1e-6, [tracks[0]]), at(1e6, [bob])],
  ["an echo of a far fainter sound", { knownChannels: 1 }, at(1e3, [tracks[0]]), at(1e-4, [bob])],
  ["an echo of copied channels", { knownChannels: 2 }, [tracks[0]], [bob, bob]],
];

test.each(CASES)("single precision is the default, and as good: %s", async (_, job, ...sounds) => {
  const stemsIn = async (precision?: "double") =>
    Object.values(await separate({ ...job, precision }, ...sounds)).flat();
  const agreement = sdr(await stemsIn("double"), await stemsIn());
  expect(agreement).toBeGreaterThan(70);
  expect(agreement).toBeLessThan(Infinity);
});

test("an unknown precision is refused", async () => {
  const options = { sampleRate: RATE, channels: 1, precision: "half" as "single" };
  await expect(createLiveSeparator(options)).rejects.toThrow(/precision is "half"/);
});
