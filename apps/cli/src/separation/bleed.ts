import { parse } from "node:path";
import { microphonesOf, removeBleed } from "@fasst/recipes/take";
import { FasstError } from "@fasst/tensor";
import { trackFileNames } from "../files/takes.js";
import type { SeparateFlags } from "../flags.js";
import type { Method } from "./plan.js";

/** Gives each track of a take back without its bleed, in place of the stems of `method`. */
export function asTracks(method: Method, flags: SeparateFlags): Method {
  return {
    outline(track, onWarning) {
      const { files = [] } = track;
      const names = files.length > 1 ? trackFileNames(files).map(nameOf) : undefined;
      return { ...method.outline(track, onWarning), files: { names } };
    },
    async complete(outline, recording, track) {
      const { joined } = recording;
      const plan = { ...outline, ...(await method.complete?.(outline, recording, track)) };
      const { recipe } = plan;
      if (!joined) return plan;
      const { take, metadata } = joined;
      const microphones = microphonesOf(take, plan.options?.hints?.sources);
      if (flags.recipe === undefined && take.channelCount === 1) {
        throw new FasstError(
          "--reduce alone turns down the bleed between microphones, and this recording has one. " +
            "Say what to turn down, with --denoise, --dereverb or --remove.",
        );
      }
      const { sampleRate, expectedLength } = take;
      const tracks =
        take.tracks.length > 1
          ? take.tracks.map(({ source, length }, index) => ({
              ...source,
              expectedLength: length,
              metadata: metadata[index],
            }))
          : microphones.map(({ channels }) => ({
              ...{ sampleRate, expectedLength, channelCount: channels.length },
              metadata: { ...metadata[0], channelMask: undefined },
            }));
      const dead = take.tracks.filter(({ isSilent }) => isSilent);
      const notes = dead.map(({ source }) => `${source.name} is silent, and stays so.`);
      const onNote = (note: string): void => void notes.push(note);
      return {
        ...plan,
        files: { ...outline.files, tracks },
        notes,
        separate: (options) =>
          removeBleed(take, { ...options, recipe, microphones, onNote, reduce: flags.reduce }),
      };
    },
  };
}

function nameOf(file: string): string {
  return parse(file).name;
}
