import type { Precision } from "@fasst/tensor";
import type { SuppliedConstraint } from "../constraint.js";

/** An image that an online estimator makes of each frame. */
export interface OnlineStem {
  /** The indices of its spectral components. */
  readonly components: readonly number[];
  /** The channels to compute. */
  readonly channels: readonly number[];
  /** Its share of the noise σ, from 0 to 1. */
  readonly noiseShare: number;
}

/** How to fit a model while the recording arrives. The model's `estimation` says the rest. */
export interface OnlineOptions {
  /** I. */
  readonly channels: number;
  /** Samples from one frame to the next. */
  readonly hop: number;
  /** The seconds of sound after which the statistics of mixing and spectra have faded to 1 / e. */
  readonly memory: number;
  /** How hard mixing and spectra are pulled back to their start, where the recording pulls 1. */
  readonly loyalty: number;
  /** Whether the model has been fitted, so that the first frames count no more than later ones. */
  readonly isFitted: boolean;
  /** The most samples by which a cue may delay a prediction that has a signal. */
  readonly longestDelay: number;
  /** The images to make. */
  readonly stems: readonly OnlineStem[];
  /** With `single`, what gains from that is computed so. Default: `double`. */
  readonly precision?: Precision;
  /** Your own constraints. */
  readonly constraints?: readonly SuppliedConstraint[];
}
