import type { Dictionary } from "@fasst/dictionaries";
import type { Draft } from "@fasst/evidence";
import type { Audio, JobOptions, Tensor } from "@fasst/tensor";
import type { Spectrogram } from "@fasst/transforms";
import type { SourceHints } from "./hints.js";

/** What the paths in hints stand for: a recording, a dictionary, or the bytes of any other file. */
export type HintFiles = ReadonlyMap<string, Audio | Dictionary | Uint8Array>;

/** A file that a hint names. */
export interface HintFile {
  /** Its path, as the hints give it. */
  path: string;
  /** Whether it is wanted as samples or as it is. */
  type: "audio" | "bytes";
  /** Whether all of its samples are wanted, and not only the first two minutes. */
  isWhole?: boolean;
}

/** One source, while the kinds of hint are adding to what is known of it. */
export interface SourceDraft extends Draft {
  /** All that the user has said of it. */
  readonly hints: SourceHints;
  /** The F magnitudes of each frame, of this stretch or another, in which it is heard alone. */
  solos: Float64Array[];
}

/** What hints are checked against. */
export interface Recording {
  /** How many channels it has. */
  channels: number;
  /** Samples per second. */
  sampleRate: number;
  /** In seconds, if it is known. */
  duration?: number;
}

/** A source that has a kind of hint. */
export interface Hinted<Value> {
  /** The value of that kind's field. */
  value: Value;
  /** The source's part of the model, to add to. */
  source: SourceDraft;
}

/** What a kind of hint is told about a stretch of the recording. */
export interface HintContext<Memory = unknown> extends JobOptions {
  /** The stretch. Frame n is centred (n + ½) half windows after `start`. */
  spectrogram: Spectrogram;
  /** Its F × N magnitudes: the root of the summed power of the channels. */
  magnitude: Tensor;
  /** Its samples. */
  audio: Audio;
  /** Its start in the recording, in seconds. */
  start: number;
  /** How many samples at its start the stretch before also held. */
  overlap: number;
  /** The seconds of the whole recording, if they are known. */
  duration?: number;
  /** Whether the recording is known to end with this stretch. @internal */
  isLast: boolean;
  /** The channels of the stretch, from 0, that a source's `microphone` stands for. */
  channelsOf: (source: SourceHints) => number[];
  /** Every source, with this kind of hint or without. */
  sources: readonly SourceDraft[];
  /** The files that the hints name. */
  files: HintFiles;
  /** What this kind returned for the stretch before. */
  memory?: Memory;
  /** Seeds every random choice. */
  seed: number;
  /** Computes a value, unless the fit that is being resumed has it under the same key. */
  cached: <Value>(key: string, compute: () => Promise<Value>) => Promise<Value>;
  /** Tells the user what was found, in a sentence. */
  note: (sentence: string) => void;
  /** Tells the user of a hint that cannot be followed, in a sentence that names the source. */
  warn: (sentence: string) => void;
}

/** One field of a source in a hints file, and what it adds to the model. */
export interface HintKind<Value = unknown, Memory = unknown> {
  /** The field's name. */
  field: string;
  /** Whether it only says when or where sources sound. Such kinds are applied before the others. */
  early?: boolean;
  /** Whether it is how a user corrects all else. Such kinds are applied last. @internal */
  corrects?: boolean;
  /** The window that it works best with. The longest that any hint asks for is taken. */
  windowMilliseconds?: number;
  /** Reports what is wrong with a value. `path` goes on from the field, as in `[2].seconds`. */
  check?(value: Value, report: (path: string, message: string) => void): void;
  /** Whether a value holds for any source of this recording. It is then as if the field were absent. @internal */
  saysNothing?(value: Value, recording: Recording): boolean;
  /** The files that a value names. */
  files?(value: Value): HintFile[];
  /**
   * Adds to the drafts of all the sources that have the field. What it returns, which must survive
   * `structuredClone`, is the `memory` of the next stretch.
   */
  apply(
    hinted: Hinted<Value>[],
    context: HintContext<Memory>,
  ): Memory | undefined | Promise<Memory | undefined>;
}
