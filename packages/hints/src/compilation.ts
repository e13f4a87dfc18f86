import type { SuppliedConstraint } from "@fasst/estimator";
import type { MixtureModel } from "@fasst/schema";
import type { TrackSource } from "@fasst/takes";
import type { JobOptions } from "@fasst/tensor";
import type { Spectrogram } from "@fasst/transforms";
import type { HintFiles, HintKind } from "./kind.js";

/** What one stretch of a recording hands to the next: that of each kind of hint under its field. */
export type HintsMemory = Record<string, unknown>;

/** What hints need beside the recording, and where a stretch lies in a long one. */
export interface CompileOptions extends JobOptions {
  /** The files that the hints name, from `loadHintFiles` or by hand. */
  files?: HintFiles;
  /** The files of `recording` and `estimates` that are to be read in blocks, by their path. */
  streamedFiles?: ReadonlyMap<string, TrackSource>;
  /** Your own kinds of hint. */
  kinds?: readonly HintKind[];
  /** The name of each channel's file, for a `microphone` that is given by name. */
  channelNames?: readonly string[];
  /** For each channel of the recording, the one of the stretch that holds its sound, if any. Default: itself. @internal */
  channelMap?: readonly (number | undefined)[];
  /** The stretch's start on the clock of the hints, in seconds. Default: 0. */
  start?: number;
  /** The seconds of the whole recording, if they are known. */
  duration?: number;
  /** Whether the recording ends with this stretch. Default: whether it reaches `duration`. @internal */
  isLast?: boolean;
  /** The `memory` of the stretch before. */
  memory?: HintsMemory;
  /** How many samples at the start that stretch also held. Default: 0. */
  overlap?: number;
  /** The `memory` of this same stretch under earlier hints, to go on from. */
  resume?: HintsMemory;
  /** Your own constraints, which the hints or the spectra of your own kinds of hint name. */
  constraints?: readonly SuppliedConstraint[];
  /** Called as the work goes on, with the share that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Seeds every random choice. Default: 1. */
  seed?: number;
}

/** Hints as a model of one recording. */
export interface CompiledHints {
  /** An ordinary model, with the settings that `estimate` should fit it with. */
  model: MixtureModel;
  /** The recording in the model's transform. */
  covariance: Spectrogram;
  /** For each source in order, its name and the indices of its spectral components. */
  stems: {
    /** The source's name. */
    name: string;
    /** From 0. */
    components: number[];
  }[];
  /** What was found, a sentence each. */
  notes: string[];
  /** Hints that could not be followed, a sentence each. */
  warnings: string[];
  /** For the next stretch, or to resume this one. */
  memory: HintsMemory;
}
