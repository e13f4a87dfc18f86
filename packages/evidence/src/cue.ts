import type { EstimateOptions } from "@fasst/estimator";
import type { Audio, JobOptions } from "@fasst/tensor";
import type { Evidence } from "./evidence.js";

/** What any search for sources accepts. */
export interface SearchOptions extends JobOptions {
  /** Seeds every random choice. Default: 1. */
  seed?: number;
  /** Called as the work goes on, with the share that is done, from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

/** What a user can say about the main fit of a job. */
export interface FitOptions
  extends SearchOptions, Pick<EstimateOptions, "iterations" | "noise" | "constraints"> {}

/** What a cue is told of a segment of the recording. */
export interface CueContext<Memory = unknown, Survey = unknown> {
  /** Its start, in seconds. */
  start: number;
  /** How many samples at its start the segment of `memory` also held. */
  overlap: number;
  /** What the cue kept of the last segment with sound in it. */
  memory?: Memory;
  /** What its `survey` found. It is absent if the recording can be read only once. */
  survey?: Survey;
  /** What the cues before it have found. */
  known?: Evidence;
  /** Tells the user what was found, in a sentence. */
  note: (sentence: string) => void;
  /** Tells the user of something asked for that cannot be done, in a sentence. */
  warn: (sentence: string) => void;
}

/** A way to get evidence from a recording. It builds no model of the job, and makes no stems. */
export interface Cue<Options = unknown, Memory = unknown, Survey = unknown> {
  /** Its name, under which its memory is kept. */
  name: string;
  /** The time that it takes, where the job's last fit takes 1. */
  cost: number;
  /** Looks at the whole recording first, in consecutive blocks of up to 20 s. They can be read again. */
  survey?(blocks: AsyncIterable<Audio>, options: Options & FitOptions): Promise<Survey>;
  /** All that is known once it has heard a segment, and what it keeps for the next. */
  listen(
    audio: Audio,
    options: Options & FitOptions,
    context: CueContext<Memory, Survey>,
  ): Promise<{
    /** What was `known`, with what the cue adds. */
    evidence: Evidence;
    /** For the next segment. */
    memory?: Memory;
  }>;
}
