import type { Spectrum } from "@fasst/estimator";
import type { Label } from "@fasst/labels";
import type { Factor, MixtureModel, Prediction, SpatialComponent } from "@fasst/schema";
import type { Tensor } from "@fasst/tensor";
import type { Covariance, Spectrogram } from "@fasst/transforms";
import type { Bands } from "@fasst/transforms/planes";

/** Where sound comes from. Parts that are given the same object sit in one place. */
export type Place = Omit<SpatialComponent, "name">;

/** A sound that has been measured, at the recording's scale. */
export interface Part {
  /** Where it sits. */
  place: Place;
  /** Its power in each bin. */
  spectrum: Spectrum;
  /** What other frames predict of it. The covariance of its evidence is then without that. */
  prediction?: Prediction;
}

/** A belief about a share of each bin. Sources that are given the same object have it between them. */
export interface Share {
  /** F × N shares, from 0 to 1, of what is `heard` where the source sits. */
  share: Tensor;
  /** How much it counts, overall or in each of the F × N bins. The fitted spectra count 1. */
  weight: number | Tensor;
  /** Whether it has made use of the differences between the channels already. @internal */
  isSpatial?: boolean;
}

/** A constraint on a source, built in or your own. */
export interface SourceConstraint {
  /** Its name. */
  type: string;
  /** Its settings. */
  options?: Record<string, unknown>;
  /** What it constrains. Default: `timeWeights`. */
  on?: "timeWeights" | "frequencyBlobs" | "mixing";
}

/** What is known of one source. */
export interface SourceEvidence {
  /** Names its stem. Evidence of several origins is about one source if it has one name. */
  readonly name: string;
  /** What has been measured of it. With none, it is silent. */
  parts: Part[];
  /** What its parts must obey. */
  constraints?: readonly SourceConstraint[];
  /** What it is, in the words of a hints file. */
  kind?: string;
  /** Whether it gets no stem, and goes where the model's noise goes. */
  isResidual?: boolean;
  /** Where it is panned, in degrees from −45 (left) to 45 (right). */
  angle?: number;
  /** Whether its stem keeps only its own channels, to which the sound of other places is bleed. @internal */
  isTrack?: boolean;
  /** The most that others have of the energy in those channels. @internal */
  othersShare?: number;
}

/** A source of which more is known than has been measured. `combine` turns all of it into parts. */
export interface Draft extends SourceEvidence {
  /** For each of the N frames, 1 if it may sound, 0 if not, and less than 1 in doubt. Only ever lower it. */
  readonly activity: Float64Array;
  /** The same for each of the F bins. */
  readonly band: Float64Array;
  /**
   * What it sounds like: the factors of each of its spectral components. They describe magnitudes,
   * at any scale. A source that is given none gets free patterns.
   */
  readonly spectra: Factor[][];
  /** Says that its spectra come from a like source, and whether they are notes, of which few sound at once. @internal */
  borrows?: "notes" | "sounds";
  /** What is believed about its share of the sound. */
  readonly evidence: Share[];
  /** Where it sits. A source that is given no place gets one from the recording. */
  place?: Place;
  /** What is heard where it sits. */
  heard: Heard<this>;
}

/** What can be heard at one place of a stereo mix, or in the whole recording. */
export interface Heard<Source = Draft> {
  /** Its STFT. That of one place is mono, and is made when it is first read. */
  readonly spectrogram: Spectrogram;
  /** Its F × N magnitudes: the root of the summed power of the channels. */
  readonly magnitude: Tensor;
  /** The bands on which its patterns are fitted. @internal */
  readonly bands: Bands;
  /** Its mean magnitudes in those. Most steps need no more. @internal */
  readonly pooled: Tensor;
  /** The sources that make it up. */
  sources: readonly Source[];
}

/** What is known of a recording, or of a stretch of one, whether it was heard or told. */
export interface Evidence<Source extends SourceEvidence = SourceEvidence> {
  /** The recording, on the bins and frames that the evidence is about. */
  covariance: Covariance;
  /** The sources, in the order of their stems. */
  sources: Source[];
  /** How the parts are meant, and how they are to be fitted. The covariance is from before any `gains`. */
  fitting?: Pick<
    MixtureModel,
    "domain" | "sharpness" | "demixing" | "noisePsd" | "estimation" | "gains"
  >;
  /** Above this frequency the parts are as good as they get, so their fit may leave it out. @internal */
  fitsUpToHertz?: number;
  /** Present if the parts have been fitted as they stand: the log-likelihood of each iteration. */
  logLikelihood?: number[];
  /** Who is heard when, in seconds from the start of the recording. */
  labels?: Label[];
}
