import type { Audio } from "@fasst/tensor";
import type { AudioMetadata } from "./metadata/types.js";

/** What is known of a file before its samples. */
export interface EncoderSettings {
  readonly sampleRate: number;
  readonly channelCount: number;
  readonly bitDepth: 16 | 24 | 32;
  readonly bitRate?: number;
  readonly metadata?: AudioMetadata;
  /** Whether the bytes of a block may be overwritten by those of the next. */
  readonly reuses?: boolean;
}

/** What each format's writer does. A file is the header, each block's bytes, then the tail. */
export interface Encoder {
  /** Describes what has been encoded so far, always in the same number of bytes. */
  header(): Uint8Array;
  encode(channels: Audio["channels"]): Uint8Array;
  tail(): Uint8Array;
}

/** The nearest whole sample, where `fullScale` stands for 1 and is itself out of range. */
export function quantise(sample: number, fullScale: number): number {
  return Math.max(-fullScale, Math.min(fullScale - 1, Math.round(sample * fullScale)));
}
