import type { Precision, Tensor } from "@fasst/tensor";
import type { Samples } from "@fasst/tensor/arrays";

/** Values, and whether a fit may change them. Operations know a parameter by this object. */
export interface Values {
  /** Whether a fit may change `value`. */
  readonly adapt: "free" | "fixed";
  /** Where `store` puts the fitted values. */
  readonly value: Tensor;
  /** The only columns that may change. Default: all. */
  readonly freeColumns?: readonly number[];
}

/** How far a triangular mean reaches on either side. */
export interface Radii {
  /** In bins, up to 8. */
  readonly bins: number;
  /** In frames. */
  readonly frames: number;
}

/** The product FB·FW·TW·TB. */
export interface FactorValues {
  /** FB. */
  readonly frequencyBlobs: Values;
  /** FW. */
  readonly frequencyWeights?: Values;
  /** TW. */
  readonly timeWeights: Values;
  /** TB. */
  readonly timeBlobs?: Values;
}

/** A spectral component: the element-wise product of its factors and its `power`. */
export interface ComponentValues {
  /** Its products of matrices. */
  readonly factors: readonly FactorValues[];
  /** F × N values, which are smoothed if radii are given. */
  readonly power?: Values & {
    /** How far. */
    readonly smoothing?: Radii;
  };
  /** What pulls on the component. */
  readonly prior?: {
    /** The F × N power that it is pulled towards. */
    readonly power: Tensor;
    /** How hard: one number, or F × N. */
    readonly weight: number | Tensor;
  };
}

/** A spatial component. */
export interface MixingValues extends Values {
  /** What `value` holds. */
  readonly mixing: "instantaneous" | "convolutive" | "diagonal";
  /** Frames that share their mixing. Default: all. */
  readonly blockFrames?: number;
}

/** The spatial side of a model. */
export interface MixtureValues {
  /** I. */
  readonly channels: number;
  /** Each source's mixing and its spectra. */
  readonly sources: readonly {
    /** Where it sits. */
    readonly spatial: MixingValues;
    /** What it sounds like. */
    readonly spectra: Spectra;
  }[];
  /** Q of a jointly diagonal model. */
  readonly demixing?: Values;
}

/** A recording's covariance, and how to fit it. */
export interface Observed {
  /** Whether `planes` are those of X or of Cx. */
  readonly layout: "vector" | "hermitian";
  /** F × N each, as in a covariance of `@fasst/transforms`. */
  readonly planes: readonly Float64Array[];
  /** The mean power of a channel in a bin. */
  readonly level?: number;
  /** Which statistics the spectra are fitted to. */
  readonly update: "em" | "mm";
  /** The F × N magnitudes, for a model that describes those. */
  readonly magnitudes?: Float64Array;
  /** Averages the covariances over neighbouring bins first. */
  readonly smoothing?: Radii;
  /** Adds new noise of power σ to the data in each iteration. */
  readonly noiseSeed?: number;
  /** Whether `sourceEnergy` will be asked for. */
  readonly asksEnergy?: boolean;
  /** Whether `residualNoise` will be asked for. */
  readonly learnsNoise: boolean;
}

/** The two halves of a multiplicative update, row-major. Denominators are at least 1e-50. */
export interface Gradient {
  /** What pulls each entry up. */
  readonly numerator: Float64Array;
  /** What pulls each entry down. */
  readonly denominator: Float64Array;
}

/** What can be done to one free parameter of some spectra. */
export interface Update {
  /** Queues the plain multiplicative update. */
  step(): void;
  /** What a constraint needs to update it another way. Only a factor's matrices have this. */
  readonly manual?: ManualUpdate;
}

/** What the kernels can tell a constraint. Each answer overwrites the last of its kind. */
export interface ManualUpdate {
  /** The halves of the plain update, at the values that the parameter's tensor now holds. */
  gradient(): Gradient;
  /** For time weights: the halves of the update of K × N gains, if each state were active alone. */
  stateGradient(gains: Float64Array): Gradient;
  /** For time weights: the K × N Itakura-Saito costs of the states, at `gains` or at 1. */
  stateCosts(gains?: Float64Array): Float64Array;
  /** Takes up the values that the parameter's tensor now holds. */
  commit(): void;
}

/** The spectral components of one source. */
export interface Spectra {
  /** The summed F × N power of some of its components. Default: all. */
  power(components?: readonly ComponentValues[]): Float64Array;
  /** The mean of its power. */
  mean(): number;
  /** Copies the free parameters to their tensors, or those that `choose` accepts. */
  store(choose?: (parameter: Values) => boolean): void;
  /** Copies them back from their tensors. */
  reload(): void;
}

/** The updates of a source's free parameters, in the order FB, FW, TW, TB, power of each component. */
export type Updates = ReadonlyMap<Values, Update>;

/** A mixture that is being fitted to a recording. */
export interface Mixture {
  /** The updates of each source's spectra, against the last expectation. */
  readonly updates: readonly Updates[];
  /** Queues the expectation step under the noise σ. */
  expect(noise: Float64Array): void;
  /** Queues the update of the free mixing. */
  updateMixing(): void;
  /** The noise that would suit the last expectation and the mixing update after it. */
  residualNoise(): Float64Array;
  /** Σ_n E|s|² of each column of a source's free mixing in the last expectation, rank × F. */
  sourceEnergy(source: number): Tensor;
  /** The log-likelihood at the last expectation, with the components' priors, summed over bins. */
  logDensity(): number;
  /** Copies the free mixing to its tensors, or the parts that `choose` accepts. */
  store(choose?: (parameter: Values) => boolean): void;
  /** Copies it back from its tensors, likewise, and after the spectra. A jointly diagonal one is copied whole. */
  reload(choose?: (parameter: Values) => boolean): void;
}

/** A complex vector for every bin: planes 2i and 2i + 1 are the parts of channel i. */
export type Vectors = readonly Float64Array[];

/** How a signal is cut into frames that lie half a window apart. */
export interface Framing {
  /** The gain of each sample of a frame. None is 0, and their number is a multiple of 4. */
  readonly window: Float64Array;
  /** What replaces the window in the first half of the first frame and the second half of the last. */
  readonly edgeGain: number;
  /** The sample at which the first frame starts: 0, or less than half a window before. */
  readonly start: number;
  /** N. */
  readonly frames: number;
}

/** Signals that stand for their short-time spectra. Their framing must suit the kernels. */
export interface Waveforms {
  /** How they are cut. */
  readonly framing: Framing;
  /** The samples of each channel. */
  readonly channels: readonly Samples[];
  /** Of their transform. `single` suits peaks from 1e-12 to 1e12. Default: `double`. */
  readonly precision?: Precision;
}

/** What one image holds. */
export interface ImagePart {
  /** For each source, those of its components that belong to it, or components made from them. */
  readonly components: readonly (readonly ComponentValues[])[];
  /** Its share of the noise, from 0 to 1. */
  readonly noiseShare: number;
  /** The channels to compute, in order. Default: all. */
  readonly channels?: readonly number[];
}

/** Takes a mixture X, and returns what writes the image C·Σ⁻¹·X of each of some parts to its `out`. */
export type WienerFilter = (
  mixture: Vectors | Waveforms,
) => (images: readonly { out: Vectors | Waveforms; part: ImagePart }[]) => void;

/** The memory, threads and queue of one job on F × N bins. Work runs when a result is asked for. */
export interface Runtime {
  /** Loads one source. Any of the `constrained` parameters may fill its zeros. */
  loadSpectra(components: readonly ComponentValues[], constrained?: ReadonlySet<Values>): Spectra;
  /** The updates that bring `spectra` closer to an F × N target. */
  fitPower(spectra: Spectra, target: Float64Array, divergence: "is" | "kl"): Updates;
  /** Loads a mixture and the recording that it is fitted to. */
  fitMixture(mixture: MixtureValues, observed: Observed): Mixture;
  /** The filter of a mixture with the noise σ, each source's power raised to `sharpness`. */
  createFilter(mixture: MixtureValues, noise: Float64Array, sharpness: number): WienerFilter;
  /** Runs all that is queued. */
  finish(): void;
}
