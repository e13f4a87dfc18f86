import type { SourceHints } from "@fasst/hints";
import { channelsOf } from "@fasst/hints/internal";
import { closeMicrophones, type CloseOptions, type Microphones } from "@fasst/spatial/cues";
import { LIMITS } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import { type HintsOptions, recipe } from "./from-cues.js";

/** Takes the other sources out of tracks that each have a source close by. */
export const bleed = recipe<CloseOptions>({
  name: "bleed",
  summary: "A multitrack with a microphone close to each source: each track without the others",
  minChannels: 2,
  segmentSeconds: 60,
  // Two of its longest windows. Nothing but the cross-fade needs the overlap.
  overlapSeconds: 1,
  skips: true,
  stems: ({ microphones }) => microphones?.map(({ name }) => ({ name, isTrack: true })),
  channels: ({ microphones }) => microphones?.map(({ channels }) => channels),
  cues: [closeMicrophones],

  // The cue follows each `microphone`, so nothing is left of it to correct.
  read(given, options) {
    const close = given.filter(({ microphone }) => microphone !== undefined);
    const sources = given.map((source) => ({ ...source, microphone: undefined }));
    const isNamed = close.length > 0 && !options.microphones;
    const microphones = isNamed ? microphonesFor(close, options.channelNames) : options.microphones;
    return {
      sources: sources.map((source, at) =>
        isNamed ? { ...source, stem: close.indexOf(given[at]) + 1 || undefined } : source,
      ),
      options: {
        ...options,
        microphones: microphones && prepared(microphones, options.channelMap),
      },
    };
  },
});

/** Those of the sources, and then the tracks that the user does not want, which still bleed. */
function microphonesFor(sources: SourceHints[], channelNames?: readonly string[]): Microphones[] {
  const names = channelNames ?? range(LIMITS.channels).map((at) => `${at + 1}`);
  const microphones: Microphones[] = sources.map((source) => ({
    isNamed: true,
    name: source.name,
    channels: channelsOf(source, names.length, channelNames),
  }));
  const listed = microphones.flatMap(({ channels }) => channels);
  const rest = range(channelNames?.length ?? Math.max(...listed)).filter(
    (channel) => !listed.includes(channel),
  );
  for (const name of new Set(rest.map((channel) => names[channel])))
    microphones.push({ name, channels: rest.filter((channel) => names[channel] === name) });
  return microphones;
}

/** The microphones among the channels that are left of the recording. */
function prepared(
  microphones: readonly Microphones[],
  channelMap: HintsOptions["channelMap"],
): readonly Microphones[] {
  if (!channelMap) return microphones;
  return microphones.map(({ channels, ...own }) => ({
    ...own,
    channels: [
      ...new Set(
        channels.flatMap(
          (channel) => (channel in channelMap ? channelMap[channel] : channel) ?? [],
        ),
      ),
    ],
  }));
}
