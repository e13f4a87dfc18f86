import { basename, resolve } from "node:path";
import { type Audio, FasstError } from "@fasst/tensor";
import { Command } from "commander";
import { scoreStems } from "../groups/run.js";
import { scenesIn } from "../groups/scenes.js";
import { energy } from "../quality/scenes.js";
import { mean } from "../quality/summary.js";
import { markdownTable } from "../table.js";
import { runRnnoise, scoreRnnoise } from "./rnnoise.js";
import { type LiveScene, readLiveScene, separateLive } from "./scene.js";
import { looped, timeLive } from "./time.js";

interface Flags {
  rnnoise?: string;
  farEnd?: number[];
  seconds: number;
}

function scenesOf(folders: string[]): string[] {
  const scenes = folders.flatMap((folder) => scenesIn(resolve(folder)));
  if (scenes.length > 0) return scenes;
  throw new FasstError("Found no scene. A scene is a folder with a mixture.wav or with tracks/.");
}

/** The mean SDR of the stems. Without true sources, the decibels removed while only the far end talks. */
async function scoreOf(scene: LiveScene, { farEnd }: Flags): Promise<number> {
  const stems = await separateLive(scene);
  if (scene.references.length > 0) return mean(Object.values(scoreStems(scene.references, stems)));
  if (!farEnd) throw new FasstError("A scene has no true sources. Give --far-end FROM-TO.");
  const within = ({ sampleRate, channels }: Audio): number => {
    const [from, to] = farEnd.map((seconds) => seconds * sampleRate);
    return energy({ sampleRate, channels: channels.map((all) => all.subarray(from, to)) });
  };
  return 10 * Math.log10(within(scene.input) / within(stems[0].audio));
}

async function quality(folders: string[], flags: Flags): Promise<void> {
  const groups = new Map<string, number[]>();
  for (const folder of scenesOf(folders)) {
    const scene = await readLiveScene(folder);
    const add = (group: string, score: number): void => {
      groups.set(group, [...(groups.get(group) ?? []), score]);
      console.error(`${group}: ${basename(folder)}: ${score.toFixed(2)} dB`);
    };
    add(scene.group, await scoreOf(scene, flags));
    if (flags.rnnoise === undefined || scene.job.recipe !== "denoise") continue;
    add(
      `${scene.group}, RNNoise`,
      scoreRnnoise(flags.rnnoise, scene.input, scene.references[0].audio),
    );
  }
  const rows = [...groups].map(([group, scores]) => [
    group,
    String(scores.length),
    ...[mean(scores), Math.min(...scores)].map((score) => score.toFixed(2)),
  ]);
  console.log(markdownTable(["Group", "Scenes", "Mean (dB)", "Lowest"], rows));
}

async function time(folders: string[], { rnnoise, seconds }: Flags): Promise<void> {
  const percent = (share: number): string => `${(100 * share).toFixed(1)} %`;
  const rows: string[][] = [];
  for (const folder of scenesOf(folders)) {
    const scene = await readLiveScene(folder);
    const { job, input } = scene;
    const { load, slowest } = await timeLive(scene, seconds);
    const inDouble = await timeLive({ ...scene, job: { ...job, precision: "double" } }, seconds);
    const name = job.recipe ?? (job.hints ? "hints" : "remove");
    rows.push([
      name,
      String(input.channels.length),
      percent(load),
      percent(slowest),
      percent(inDouble.load),
    ]);
    if (rnnoise === undefined || job.recipe !== "denoise") continue;
    const peer = runRnnoise(rnnoise, looped(input, seconds));
    rows.push(["RNNoise", "1", percent(peer.seconds / seconds), "", ""]);
  }
  const header = [
    "Job",
    "Channels",
    "Of real time",
    "Slowest block in 1000, of its deadline",
    "Of real time, in double",
  ];
  console.log(markdownTable(header, rows));
}

const program = new Command("live").description("Scores and times the live jobs.");
const withScenes = (name: string): Command =>
  program
    .command(name)
    .argument("<folders...>", "scenes, or folders of them")
    .option("--rnnoise <program>", "RNNoise's rnnoise_demo, to run beside denoise");
withScenes("quality")
  .description("Scores whole clips, the time to adapt included.")
  .option("--far-end <from-to>", "the seconds of a call in which only the far end talks", (text) =>
    text.split("-").map(Number),
  )
  .action(quality);
withScenes("time")
  .description("Times each scene's job at 48 kHz, in blocks of 128 samples.")
  .option("--seconds <n>", "how long each scene is looped for", Number, 60)
  .action(time);

await program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof FasstError)) throw error;
  program.error(error.message);
});
