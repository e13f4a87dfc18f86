import { existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { readAudioFile } from "@fasst/audio/node";
import { Resampler } from "@fasst/audio/resampler";
import { loadHintFiles, parseHints } from "@fasst/hints";
import { createLiveSeparator, type LiveOptions } from "@fasst/live";
import type { NamedAudio } from "@fasst/metrics";
import type { Audio } from "@fasst/tensor";
import { readFolder } from "../quality/scenes.js";

/** A recording, the live job that suits it, and its true sources. */
export interface LiveScene {
  /** The folder that holds it, and for takes the kind that its name starts with. */
  readonly group: string;
  readonly input: Audio;
  readonly known?: Audio;
  readonly job: Omit<LiveOptions, "sampleRate" | "channels">;
  readonly references: NamedAudio[];
}

/** Reads a scene. What its folder holds chooses the job. */
export async function readLiveScene(folder: string): Promise<LiveScene> {
  const files = await readFolder(folder);
  const fileOf = (wanted: string): Audio | undefined =>
    files.find(({ name }) => name === wanted)?.audio;
  const references = files.filter(({ name }) => name !== "mixture" && name !== "known");
  const [input, known, group] = [fileOf("mixture"), fileOf("known"), basename(dirname(folder))];
  if (!input) {
    const tracks = await readFolder(join(folder, "tracks"));
    const microphones = tracks.map(({ name }, at) => ({ name, channels: [at] }));
    return {
      group: `${group}, ${basename(folder).split("-")[0]}`,
      input: { ...tracks[0].audio, channels: tracks.map(({ audio }) => audio.channels[0]) },
      job: { recipe: "bleed", microphones },
      references,
    };
  }
  const scene = { group, input, references };
  const path = join(folder, "hints.json");
  if (existsSync(path)) {
    const hints = parseHints(readFileSync(path), { name: path });
    const loaded = await loadHintFiles(hints, {
      readAudio: (file) => readAudioFile(join(folder, file)),
      readBytes: (file) => readFileSync(join(folder, file)),
    });
    const named = references.filter(({ name }) => hints.sources.some((own) => own.name === name));
    return { ...scene, references: named, job: { hints, files: loaded } };
  }
  if (known) return { ...scene, known, job: { knownChannels: known.channels.length } };
  if (fileOf("speech")) return { ...scene, job: { recipe: "denoise" } };
  if (fileOf("dry")) return { ...scene, job: { recipe: "dereverb" } };
  return { ...scene, job: { recipe: "panned", sources: references.length } };
}

/** The stems of a scene, in step with it. */
export async function separateLive({ input, known, job }: LiveScene): Promise<NamedAudio[]> {
  const { sampleRate, channels } = input;
  const live = await createLiveSeparator({ ...job, sampleRate, channels: channels.length });
  const padded = (audio: Audio): Float32Array[] =>
    audio.channels.map((samples) => {
      const all = new Float32Array(channels[0].length + live.latencySamples);
      all.set(samples.subarray(0, all.length));
      return all;
    });
  const stems = live.process(padded(input), known && padded(known));
  live.close();
  return live.stems.map(({ name }, at) => ({
    name,
    audio: {
      sampleRate,
      channels: stems[at].map((samples) => samples.subarray(live.latencySamples)),
    },
  }));
}

/** `audio` at another rate, looped or cut to `length` samples. */
export function resampled(audio: Audio, sampleRate: number, length: number): Audio {
  const resampler = new Resampler(audio.channels.length, audio.sampleRate / sampleRate);
  const seconds = length / sampleRate + 1;
  const needed = audio.channels.map((all) => all.subarray(0, seconds * audio.sampleRate));
  const [body, tail] = [resampler.push(needed), resampler.flush()];
  const channels = body.map((first, at) =>
    new Float32Array(length).map((_, time) => {
      const own = time % (first.length + tail[at].length);
      return own < first.length ? first[own] : tail[at][own - first.length];
    }),
  );
  return { sampleRate, channels };
}
