import { applyChannelGains } from "@fasst/estimator/operations";
import { type Cue, fitEvidence, type SourceEvidence } from "@fasst/evidence";
import { type Audio, FasstError } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import { stft } from "@fasst/transforms";
import { findGains } from "../gains/find-gains.js";
import { analyseInBands } from "./bands.js";
import { longestWindow, measureBleed } from "./bleed-model.js";
import { type Coupling, CouplingMeter } from "./coupling.js";
import { refineBleed } from "./full-rank.js";
import { measureLevels } from "./levels.js";
import { silenceRests } from "./many-tracks.js";

/** The channels that are close to one source. */
export interface Microphones {
  /** The source's name. */
  name: string;
  /** Its channels, from 0. */
  channels: readonly number[];
  /** Whether the user has named it as a source. Two such are never taken for one, however alike. @internal */
  isNamed?: boolean;
}

/** What is known of close microphones. */
export interface CloseOptions {
  /**
   * The channels that are close to each source, which are all that its stem keeps. Without it, each
   * channel has a source, and the stems are their images in all channels.
   */
  microphones?: readonly Microphones[];
}

// A full covariance has I² entries to learn and costs I³ in every bin.
const MOST_REFINED = 6;
// Of the time that it takes.
const SHARES = { start: 0.5, estimate: 0.15 };

/** Finds who bleeds into whom, and what each source sounds like in its own microphones. */
export const closeMicrophones: Cue<CloseOptions, never, Coupling> = {
  name: "close microphones",
  cost: 10,

  // A talker may rest for minutes, so the tracks' gains show only in the whole take.
  async survey(blocks, options) {
    let meter: CouplingMeter | undefined;
    for await (const block of blocks) (meter ??= meterFor(block, options)).add(block);
    return (meter ?? new CouplingMeter([])).result();
  },

  async listen(audio, options, { survey, note }) {
    const { onProgress } = options;
    const surveyed = survey ?? meterFor(audio, options).add(audio).result();
    const gains = findGains(audio, surveyed);
    const steady = gains ? applyChannelGains(audio, gains, -1) : audio;
    const coupling = gains ? remeasured(steady, surveyed) : surveyed;
    const windowLength = longestWindow(steady, coupling);
    const isRefined = steady.channels.length <= MOST_REFINED;
    const banded = isRefined ? await analyseInBands(steady, windowLength, options) : undefined;
    const levels = measureLevels(banded?.fine ?? stft(steady, windowLength), coupling);
    const { start, presences, takesTurns } = await measureBleed(levels, coupling, {
      ...options,
      onProgress: (done) => onProgress?.(SHARES.start * done),
    });
    const demixed = await fitEvidence(start, {
      ...options,
      onProgress: (done) => onProgress?.(SHARES.start + SHARES.estimate * done),
    });
    // What the user says of iterations and noise is about the fit above.
    const job = { ...options, iterations: undefined, noise: undefined, onProgress: undefined };
    const evidence = banded
      ? await refineBleed(demixed, [banded, levels], { ...coupling, takesTurns }, job)
      : silenceRests(demixed, presences, levels, coupling);

    const microphones = microphonesOf(audio, options);
    const owners = microphones.map(({ channels }) =>
      coupling.tracks.findIndex((own) => own.includes(channels[0])),
    );
    describe(coupling, microphones, owners).forEach(note);
    const stems = microphones.map(({ name }, at): SourceEvidence => {
      const source = evidence.sources[owners[at]];
      if (options.microphones) return { ...source, name, isTrack: true };
      // Whole images must add up to the recording, so each source is handed out once.
      return { name, parts: owners.indexOf(owners[at]) === at ? source.parts : [] };
    });
    const rest = evidence.sources.filter(({ isResidual }) => isResidual);
    const fitting = { ...evidence.fitting, ...(gains && { gains }) };
    return { evidence: { ...evidence, fitting, sources: [...stems, ...rest] } };
  },
};

/** The survey heard the tracks through their gains, and so has their levels wrong. */
function remeasured(steady: Audio, surveyed: Coupling): Coupling {
  const { tracks, unused } = surveyed;
  const used = range(tracks.length).filter((source) => !unused?.includes(source));
  return new CouplingMeter(tracks, used).add(steady).result();
}

function describe(
  { tracks, bleed, unused }: Coupling,
  microphones: readonly Microphones[],
  sources: number[],
): string[] {
  return tracks.flatMap((_, source) => {
    const names = microphones.filter((_, at) => sources[at] === source).map(({ name }) => name);
    if (names.length > 1)
      return `${names.join(" and ")} seem to hear the same source, so neither is taken out of the other.`;
    if (unused?.includes(source))
      return `${names[0]} seems to hear only the other sources, and stays as it is.`;
    const isApart = bleed[source].every((share) => share === 0);
    return isApart ? `${names[0]} has no sound in common with the others, and stays as it is.` : [];
  });
}

function meterFor(audio: Audio, options: CloseOptions): CouplingMeter {
  const microphones = microphonesOf(audio, options);
  return new CouplingMeter(
    microphones.map(({ channels }) => channels),
    microphones.flatMap(({ isNamed }, at) => (isNamed ? at : [])),
  );
}

function microphonesOf({ channels }: Audio, { microphones }: CloseOptions): readonly Microphones[] {
  if (!microphones)
    return channels.map((_, channel) => ({ name: `channel-${channel + 1}`, channels: [channel] }));
  const listed = microphones.flatMap((own) => (own.channels.length > 0 ? own.channels : NaN));
  if (listed.length === channels.length && channels.every((_, channel) => listed.includes(channel)))
    return microphones;
  throw new FasstError(
    `The microphones list the channels ${listed.join(", ")}, but the recording has 0 to ` +
      `${channels.length - 1}. Give each channel to exactly one source, and each source a channel.`,
  );
}
