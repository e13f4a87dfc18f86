import type { SuppliedConstraint } from "@fasst/estimator";
import type { HintFiles, Hints } from "@fasst/hints";
import type { MixtureModel } from "@fasst/schema";
import {
  type Audio,
  checkChoice,
  checkInteger,
  FasstError,
  LIMITS,
  type Precision,
  PRECISIONS,
} from "@fasst/tensor";

/** A source of the recipe `bleed`, and the channels that are close to it. */
export interface Microphones {
  /** Names its stem. */
  name: string;
  /** Its channels, from 0. */
  channels: readonly number[];
}

/** What to separate live. All but `constraints` is plain data, which can be posted to a worker. */
export interface LiveOptions {
  /** Samples per second. */
  sampleRate: number;
  /** How many channels each block has. */
  channels: number;
  /** `denoise`, `dereverb`, `bleed` or `panned`. Default: what the other options imply, or else `denoise`. */
  recipe?: string;
  /** How many sources `panned` is to find. */
  sources?: number;
  /** The sources of `bleed`. Default: one for each channel. */
  microphones?: readonly Microphones[];
  /** What is known of the sources. */
  hints?: Hints;
  /** The files that the hints name. */
  files?: HintFiles;
  /** The name of each channel, for hints that name a `microphone`. */
  channelNames?: readonly string[];
  /** A fitted model, as from a sound check. Its positions and spectra are the start. */
  model?: MixtureModel;
  /** How many channels of a known track come with each block. Its echo becomes the stem `removed`. */
  knownChannels?: number;
  /** Adds the stem `noise` to any job. */
  denoise?: boolean;
  /** Adds the stem `reverberation` to any job. */
  dereverb?: boolean;
  /** The noise alone, from which its tracking starts. */
  noiseSample?: Audio;
  /** Turns what is removed down by so many decibels. Default: it is removed. */
  reduce?: number;
  /** The most seconds by which the stems may lag, from 0.005 to 1. Default: 0.064. */
  latency?: number;
  /** Default: `single`, which is used for all parts of the job that it speeds up. */
  precision?: Precision;
  /** Your own constraints. */
  constraints?: readonly SuppliedConstraint[];
  /** Seeds every random choice. Default: 1. */
  seed?: number;
}

const LATENCIES = { least: 0.005, most: 1 };
const LEAST_SAMPLE_RATE = 4000;

/** Throws unless each number among the options is in its range. */
export function checkOptions(options: LiveOptions): void {
  const { sampleRate, channels, sources, knownChannels = 0, latency, reduce = 0 } = options;
  checkInteger("sampleRate", sampleRate, LEAST_SAMPLE_RATE, LIMITS.sampleRate);
  checkInteger("channels", channels, 1, LIMITS.channels);
  checkInteger("knownChannels", knownChannels, 0, LIMITS.channels);
  if (sources !== undefined) checkInteger("sources", sources, 1, LIMITS.spatialComponents);
  if (latency !== undefined && !(latency >= LATENCIES.least && latency <= LATENCIES.most)) {
    throw new FasstError(
      `The latency is ${latency} s. Give ${LATENCIES.least} to ${LATENCIES.most} s.`,
    );
  }
  if (options.precision !== undefined) checkChoice("precision", options.precision, PRECISIONS);
  if (!(reduce >= 0)) throw new FasstError(`reduce is ${reduce}. Give 0 or more decibels.`);
}
