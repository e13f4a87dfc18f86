import { expect, test } from "vitest";
import { sandbox } from "./command.js";

// It also runs on each lane's thread, whose name it prints there.
const TELL = `import { workerData } from "node:worker_threads"; import { writeSync } from "node:fs";
  if (workerData?.recipe) writeSync(1, workerData.recipe + " lane\\n");`;

async function longMix() {
  const box = sandbox();
  const { sampleRate, channels } = await box.audio("mix.wav");
  await box.variant("long.wav", { repeats: Math.ceil((5.5 * sampleRate) / channels[0].length) });
  return box;
}

test("lanes on threads of their own write the same stems and models as one thread", async () => {
  const box = await longMix();
  const job = "separate long.wav --recipe dereverb --segment 2 --save-model";
  const one = await box.succeed(`${job} --threads 1 -o one`, { preload: TELL });
  const two = await box.succeed(`${job} --threads 2 -o two`, { preload: TELL });
  expect([one.stdout, two.stdout]).toEqual(["", "dereverb lane\ndereverb lane\n"]);
  expect(box.files("two")).toEqual(box.files("one"));
  expect(box.files("two")).toContain("long/model-3.json");
  for (const file of box.files("one"))
    expect(box.read(`two/${file}`).equals(box.read(`one/${file}`)), file).toBe(true);
});

test("a lane that dies ends the job with a remedy, and nothing is written", async () => {
  const box = await longMix();
  const preload = `import { workerData } from "node:worker_threads"; if (workerData?.recipe) process.exit(1);`;
  const job = "separate long.wav --recipe dereverb --segment 2 --threads 2";
  const { status, stderr } = await box.run(job, { preload });
  expect([status, box.files("separated")]).toEqual([1, []]);
  expect(stderr).toMatch(/A worker thread died.*--threads 1/);
});
