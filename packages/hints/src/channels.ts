import { withoutExtension } from "@fasst/files";
import { type Audio, FasstError } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import { count, quote } from "@fasst/tensor/wording";
import type { CompileOptions } from "./compilation.js";
import type { SourceHints } from "./hints.js";

const fold = (name: string): string => name.normalize().toLowerCase();

/** Whether a channel's name is the one that is wanted, from the strictest reading to the loosest. */
const READINGS: ((name: string, wanted: string) => boolean)[] = [
  (name, wanted) => name === wanted,
  (name, wanted) => withoutExtension(name) === wanted,
  (name, wanted) => fold(name) === fold(wanted),
  (name, wanted) => fold(withoutExtension(name)) === fold(wanted),
  (name, wanted) => name === withoutExtension(wanted),
];

/** The channels, from 0 and in order, that a source's `microphone` stands for. */
export function channelsOf(
  { name, microphone = [] }: Pick<SourceHints, "name" | "microphone">,
  channels: number,
  channelNames: readonly string[] = [],
): number[] {
  const found = [microphone].flat().flatMap((one) => {
    const subject = `The microphone of ${quote(name)} is ${quote(one)}`;
    for (const reads of typeof one === "string" ? READINGS : []) {
      const matches = channelNames.flatMap((file, at) => (reads(file, `${one}`) ? [at] : []));
      if (matches.length > 0) return matches;
    }
    // A number in quotes that names no file is a channel too.
    if (typeof one === "number" || /^\d+$/.test(one)) {
      const number = Number(one);
      if (Number.isInteger(number) && number >= 1 && number <= channels) return [number - 1];
      throw new FasstError(
        `${subject}, but the recording has ${count(channels, "channel")}. Give a number from 1 to ` +
          `${channels}, or give all the microphones' files with --join.`,
      );
    }
    const names = [...new Set(channelNames)].map(quote).join(", ");
    throw new FasstError(
      channelNames.length === 0
        ? `${subject}, but the channels have no names. Give its number, or the files with --join.`
        : `${subject}, but there is no such track. Give one of: ${names}.`,
    );
  });
  return [...new Set(found)].sort((one, other) => one - other);
}

/** The same among the channels that are left of a recording once it is prepared. */
export function preparedChannelsOf(
  source: Pick<SourceHints, "name" | "microphone">,
  { channels }: Audio,
  {
    channelNames,
    channelMap = range(channels.length),
  }: Pick<CompileOptions, "channelNames" | "channelMap">,
): number[] {
  const found = channelsOf(source, channelMap.length, channelNames);
  return [...new Set(found.flatMap((channel) => channelMap[channel] ?? []))];
}
