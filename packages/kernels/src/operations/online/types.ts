import type {
  ComponentValues,
  Mixture,
  MixtureValues,
  Runtime,
  Spectra,
  Values,
} from "../types.js";

/** A piece of the work on one frame. Running it allocates nothing. */
export interface Step {
  /** Roughly its microseconds, by which steps are spread over a hop. */
  readonly cost: number;
  /** Does the work. */
  readonly run: () => void;
}

/** One bin after another, each real part followed by its imaginary part. */
export type FrameSpectrum = Float64Array;

/** An image that the filter of an online mixture makes. */
export interface OnlineImage {
  /** The components that belong to it. */
  readonly components: readonly ComponentValues[];
  /** Its share of the noise, from 0 to 1. */
  readonly noiseShare: number;
  /** The channels to compute. */
  readonly channels: readonly number[];
}

/** How an online mixture is fitted and filtered. */
export interface OnlineSettings {
  /** Which statistics the spectra are fitted to. */
  readonly update: "em" | "mm";
  /** Whether the spectra describe magnitudes. */
  readonly isMagnitude: boolean;
  /** The exponent of each source's power in the filter. */
  readonly sharpness: number;
  /** What the filter makes. */
  readonly images: readonly OnlineImage[];
  /** How hard what is learnt is pulled back to its start, where the recording pulls 1. */
  readonly loyalty: number;
  /** Whether a free demixing starts from a fit, which the first frames must not undo. */
  readonly isFitted: boolean;
}

/** The entries of a matrix on the heap, of which the host reads and writes columns. */
export interface Columns {
  /** Row r gets `values[first + r·step]`. */
  write(column: number, values: Float64Array, first?: number, step?: number): void;
  /** The reverse. */
  read(column: number, values: Float64Array, first?: number, step?: number): void;
}

/** A mixture that is fitted to a block of frames which slides on. The newest frame is the last. */
export interface OnlineMixture extends Pick<
  Mixture,
  "updates" | "sourceEnergy" | "store" | "reload"
> {
  /** The time weights or the `power` that are this parameter. */
  columnsOf(parameter: Values): Columns;
  /** Makes room for a frame. */
  readonly slide: readonly Step[];
  /**
   * Takes the newest frame, its σ, the F gains that bring it into the model's domain, and its mean level,
   * as one positive number. It must come before the frame's columns are written.
   */
  observe(
    spectra: readonly FrameSpectrum[],
    noise: Float64Array,
    gains: Float64Array,
    level: Float64Array,
  ): void;
  /** Takes up the value of a fixed, instantaneous mixing that has changed. */
  move(source: number): void;
  /** Prepares the block for iterations, once all its columns are written. */
  readonly arrive: readonly Step[];
  /** The expectation step, and the updates of these parameters, in the lowest `bins` at least. */
  iteration(parameters: ReadonlySet<Values>, bins: number): Step[];
  /** Makes the images of the newest frame. */
  readonly filter: readonly Step[];
  /** Copies the channels of an image out, once `filter` has run. */
  readImage(image: number, spectra: readonly FrameSpectrum[]): void;
  /** Updates the free mixing and these matrices from their running statistics. */
  learning(parameters: ReadonlySet<Values>): Step[];
}

/** The sizes of a filter over earlier frames. */
export interface OnlineFilterShape {
  /** Signals that predict. */
  readonly inputs: number;
  /** Signals that are predicted. */
  readonly channels: number;
  /** How many taps each of some bands of equal width has. */
  readonly taps: readonly number[];
  /** The frames from one tap to the next. */
  readonly spacing: number;
  /** The most frames by which the first tap may lag. */
  readonly longestDelay: number;
}

/** How each bin of a filter learns from a frame. */
export interface Lesson {
  /** How much its error counts. */
  readonly weights: Float64Array;
  /** The share of its statistics that is forgotten. */
  readonly rates: Float64Array;
  /** The share by which their diagonal is raised. */
  readonly ridges: Float64Array;
}

/** A filter over earlier frames, with normal equations that forget. */
export interface OnlineFilter {
  /** Takes the newest frame of each input, and lets the first tap lag by `delay` frames. */
  push(inputs: readonly FrameSpectrum[], delay: number): void;
  /** Applies the filter. They must run after each `push`. */
  readonly apply: readonly Step[];
  /** Copies out what they predicted. */
  read(spectra: readonly FrameSpectrum[]): void;
  /** Takes what should have been predicted, and how each bin learns from it. */
  teach(targets: readonly FrameSpectrum[], lesson: Lesson): void;
  /** Adds that to the statistics. */
  readonly collect: readonly Step[];
  /** Solves them, in the frequencies whose turn it is. */
  readonly solve: readonly Step[];
  /** Forgets all. */
  reset(): void;
}

/** The memory of one live job, which runs on the calling thread. */
export interface OnlineRuntime extends Pick<Runtime, "finish"> {
  /** Loads one source, as {@link Runtime.loadSpectra} does. */
  loadSpectra(components: readonly ComponentValues[], constrained?: ReadonlySet<Values>): Spectra;
  /** Loads a mixture. */
  followMixture(mixture: MixtureValues, settings: OnlineSettings): OnlineMixture;
  /** Makes a filter that starts from 0. */
  followFilter(shape: OnlineFilterShape): OnlineFilter;
  /** Whose turn it is to learn, and the share of a statistic that the turn replaces. */
  readonly pace: { readonly count: number; current: number; rate: number };
  /** Lets the kernels see the `rate`. */
  setPace(): void;
  /** Frees the memory. */
  close(): void;
}
