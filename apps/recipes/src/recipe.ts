import type { Label } from "@fasst/labels";
import type { MixtureModel } from "@fasst/schema";
import type { Audio, JobOptions } from "@fasst/tensor";
import type { Covariance } from "@fasst/transforms";

/** What a user can tell any recipe. */
export interface RecipeOptions extends JobOptions {
  /** How many sources there are. */
  sources?: number;
  /** Iterations of the final estimation. Each recipe has its own default. */
  iterations?: number;
  /** The noise mode of the final estimation. Each recipe has its own default. */
  noise?: "anneal" | "none" | "inject" | "learn";
  /** Seeds every random choice. Default: 1. */
  seed?: number;
  /** Called as the work goes on, with the share that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** One stem of a fitted model. */
export interface StemPlan {
  /** The stem's name. */
  name: string;
  /** The indices of the spectral components that make it up. With none, it is silent. */
  components: number[];
  /** Where it is panned, in degrees from −45 (left) to 45 (right), if that is known. */
  angle?: number;
  /**
   * The most that others have of the energy in its channels, if that is known. A filter that takes
   * more has taken some of the stem too, so all that it takes is scaled by the ratio of the two.
   */
  othersShare?: number;
  /** Whether it is a noise, which also takes what was set aside because it carries no source. @internal */
  isNoise?: boolean;
}

/** A model fitted to a recording, or to one segment of a long one. */
export interface Fit {
  /** The fitted model. The runner rounds its `power` and `prior` in place, so that it packs well. */
  model: MixtureModel;
  /** The log-likelihood of each iteration of the final estimation. */
  logLikelihood: number[];
  /** The stems, which between them hold every spectral component once, but for the `residual`. */
  stems: StemPlan[];
  /** The spectral components that stand for noise. The option `residual` says where they go. */
  residual?: number[];
  /** When each stem is heard in this segment, in seconds from the start of the recording. */
  labels?: Label[];
  /** The covariance that was fitted. The runner filters with it, to save an analysis, and drops it. */
  covariance?: Covariance;
  /** The signal of each spectral component's prediction, as far as they are known. It is used and dropped likewise. @internal */
  rendered?: (Audio | undefined)[];
  /** What the recipe found or chose that a user would want to read, a sentence each. */
  notes?: string[];
}

/** Where a segment lies in its recording. */
export interface Segment<Result extends Fit = Fit, Survey = unknown> {
  /** Its start, in seconds. */
  start: number;
  /** The last fit of a segment with sound in it. The new fit has the same stems in the same order. */
  previous?: Result;
  /** How many samples at its start the segment of `previous` also held. */
  overlap: number;
  /** What the recipe's `survey` found. It is absent if the recording can be read only once. */
  survey?: Survey;
}

/** A way to fit a model to one kind of recording. */
export interface Recipe<
  Options extends RecipeOptions = RecipeOptions,
  Result extends Fit = Fit,
  Survey = unknown,
> {
  /** Its name on the command line. */
  name: string;
  /** The recordings that it suits, in a line. */
  summary: string;
  /** The fewest channels that it works on. */
  minChannels: number;
  /** Shorter recordings are padded with zeros to this many seconds for `fit`. Default: 1. */
  minSeconds?: number;
  /**
   * Longer recordings are fitted in overlapping segments of at most this many seconds. With
   * `Infinity`, `fit` gets the recording as it is: never cut, padded or rescaled.
   */
  segmentSeconds: number;
  /** Its segments also shrink to this many samples over all channels, unless the user sets their length. */
  segmentSamples?: number;
  /** @internal Its segments overlap by no more than this. Default: a tenth of the longest. */
  overlapSeconds?: number;
  /**
   * Sets aside what carries no source before `survey` and `fit`, and puts it back into the stems: offsets,
   * near-silence, and dead, copied or foreign channels. With `tracks`, each stem keeps a channel of its own.
   * The option `channelMap` then says where each channel of the recording went.
   * @internal
   */
  prepares?: "all" | "tracks";
  /**
   * Whether a segment may go on from the one before the last. Those of a long recording then take two
   * lanes in turn, which the command runs side by side. Default: each goes on from the last.
   * @internal
   */
  sideBySide?(options: Options): boolean;
  /** The names of its stems, if they are known before the recording is. */
  stemNames?(options: Options): string[] | undefined;
  /** For each stem, the channels of the recording that it keeps, from 0. Default: all. */
  stemChannels?(options: Options): readonly (readonly number[])[] | undefined;
  /** Looks at the whole recording before any fit, in consecutive blocks of up to 20 s. They can be read again. */
  survey?(blocks: AsyncIterable<Audio>, options: Options): Promise<Survey>;
  /** Closes what its fits have left open. It is called once, however the job ends. @internal */
  release?(options: Options): Promise<void>;
  /** What the next segment gets of a fit as its `previous`, so that the rest can be freed. Default: all. @internal */
  carries?(fit: Result): Result;
  /** Fits a recording or a segment. To carry more to the next segment, return more than a `Fit`. */
  fit(audio: Audio, options: Options, segment: Segment<Result, Survey>): Promise<Result>;
}
