import { type Audio, checkChoice, FasstError } from "@fasst/tensor";
import { checkedPeak } from "@fasst/tensor/arrays";
import { type ByteSink, joinBytes } from "./bytes.js";
import type { Encoder, EncoderSettings } from "./encoder.js";
import { mergeMetadata } from "./metadata/fields.js";
import type { AudioMetadata } from "./metadata/types.js";
import { createWavEncoder } from "./wav/write.js";

/** How samples are stored in a file. */
export interface EncodeOptions {
  /** Default: `"wav"`, which becomes RF64 past 4 GB. MP3 decodes to the exact length. */
  format?: "wav" | "flac" | "mp3";
  /**
   * 16 and 24 are integers, rounded without dither; samples beyond ±1 are refused, not clipped.
   * 32 is floating point, for WAV only. Default: 32 for WAV, 24 for FLAC. MP3 has none, and
   * refuses the same samples as integers do.
   */
  bitDepth?: 16 | 24 | 32;
  /** For MP3, in kbit/s. Default: 160 a channel, or the most that the sample rate allows. */
  bitRate?: number;
  /** A factor on every sample, such as that of {@link gainToFit}. Default: 1. */
  gain?: number;
  /** Tags, cover, time reference and speaker layout. Default: none. */
  metadata?: AudioMetadata;
}

const PIECE_SAMPLES = 2 ** 16;

type Format = NonNullable<EncodeOptions["format"]>;

/** The format, and the bit depth that sets its range. Throws if the options do not go together. */
export function resolveEncoding(options: EncodeOptions): {
  format: Format;
  bitDepth: 16 | 24 | 32;
} {
  const { format = "wav", bitDepth = format === "wav" ? 32 : 24, bitRate } = options;
  checkChoice("format", format, ["wav", "flac", "mp3"]);
  if (format === "mp3" && options.bitDepth !== undefined)
    throw new FasstError("MP3 has no bit depth. Leave it out, or write WAV or FLAC.");
  if (format !== "mp3" && bitRate !== undefined)
    throw new FasstError(`${format.toUpperCase()} has no bit rate. Leave it out, or write MP3.`);
  const bitDepths = format === "wav" ? [16, 24, 32] : [16, 24];
  if (bitDepths.includes(bitDepth)) return { format, bitDepth };
  throw new FasstError(
    `${format.toUpperCase()} cannot be written at a bit depth of ${bitDepth}. ` +
      `Give one of: ${bitDepths.join(", ")}.`,
  );
}

/** Writes one file a block at a time. Await each call before the next. */
export interface AudioWriter {
  /** Appends a block. The first one sets the file's sample rate and number of channels. */
  write(block: Audio): Promise<void>;
  /** Completes the file. */
  close(): Promise<void>;
}

/** A writer that also knows the largest magnitude that it was given. */
export interface PeakWriter extends AudioWriter {
  peak(): number;
}

/** A writer that hands its bytes to `sink`. They do not depend on where the blocks are cut. */
export function createAudioWriter(sink: ByteSink, options: EncodeOptions = {}): AudioWriter {
  return createWriter(sink, options, false);
}

/**
 * The same for a sink that is done with its bytes when it returns. Blocks pass through one small buffer,
 * since fresh memory costs more than the encoding.
 */
export function createPassingWriter(sink: ByteSink, options: EncodeOptions = {}): PeakWriter {
  return createWriter(sink, options, true);
}

function createWriter(sink: ByteSink, options: EncodeOptions, reuses: boolean): PeakWriter {
  const { format, bitDepth } = resolveEncoding(options);
  const { bitRate, gain = 1 } = options;
  if (!Number.isFinite(gain)) throw new FasstError(`The gain is ${gain}. Give a finite number.`);
  let file: { settings: EncoderSettings; encoder: Encoder } | undefined;
  let position = 0;
  let length = 0;
  let peak = 0;
  let closed = false;
  const append = async (bytes: Uint8Array): Promise<void> => {
    position += bytes.length;
    if (bytes.length > 0) await sink(bytes, position - bytes.length);
  };
  return {
    peak: () => peak,
    async write(unscaled) {
      if (closed) throw new FasstError("This writer is closed. Write every block before closing.");
      const own = checkedPeak(unscaled, length);
      const block = scale(unscaled, gain);
      if (bitDepth !== 32 && own * Math.abs(gain) > 1)
        checkFullScale(block, format, bitDepth, length);
      if (!file) {
        const { sampleRate, channels } = block;
        const metadata = mergeMetadata(channels.length, options.metadata ?? {});
        const channelCount = channels.length;
        const settings = { sampleRate, channelCount, bitDepth, bitRate, metadata, reuses };
        file = { settings, encoder: await createEncoder(format, settings) };
        await append(file.encoder.header());
      }
      checkSameFormat(block, file.settings);
      const count = block.channels[0].length;
      const piece = reuses ? Math.ceil(PIECE_SAMPLES / block.channels.length) : count;
      length += count;
      peak = Math.max(peak, own);
      for (let first = 0; first < count; first += piece) {
        const part = block.channels.map((samples) => samples.subarray(first, first + piece));
        await append(file.encoder.encode(part));
      }
    },
    async close() {
      if (!file) throw new FasstError("Nothing was written. Write a block before closing.");
      if (closed) return;
      closed = true;
      await append(file.encoder.tail());
      await sink(file.encoder.header(), 0);
    },
  };
}

/** The bytes of a file that holds `audio`. The inverse of {@link decodeAudio}. */
export async function encodeAudio(
  audio: Audio,
  options: EncodeOptions = {},
): Promise<Uint8Array<ArrayBuffer>> {
  const parts = new Map<number, Uint8Array>();
  const writer = createAudioWriter((bytes, position) => void parts.set(position, bytes), options);
  await writer.write(audio);
  await writer.close();
  return joinBytes([...parts.values()]);
}

async function createEncoder(format: Format, settings: EncoderSettings): Promise<Encoder> {
  if (format === "wav") return createWavEncoder(settings);
  if (format === "mp3") return (await import("./mp3/write.js")).createMp3Encoder(settings);
  return (await import("./flac/write.js")).createFlacEncoder(settings);
}

function scale(block: Audio, gain: number): Audio {
  if (gain === 1) return block;
  const channels = block.channels.map((samples) => new Float64Array(samples).map((x) => x * gain));
  return { ...block, channels };
}

function checkSameFormat(block: Audio, { sampleRate, channelCount }: EncoderSettings): void {
  if (block.sampleRate === sampleRate && block.channels.length === channelCount) return;
  throw new FasstError(
    `A block has ${block.channels.length} channels at ${block.sampleRate} Hz, but the file has ` +
      `${channelCount} at ${sampleRate} Hz. Write it to a file of its own.`,
  );
}

function checkFullScale(
  { channels }: Audio,
  format: Format,
  bitDepth: number,
  firstSample: number,
): void {
  // One step of slack, for a signal that was scaled to a peak of 1 with rounding.
  const largest = 1 + 2 ** (1 - bitDepth);
  channels.forEach((samples, channel) => {
    for (let index = 0; index < samples.length; index++) {
      if (Math.abs(samples[index]) <= largest) continue;
      throw new FasstError(
        `Sample ${firstSample + index} of channel ${channel} is ${samples[index]}, which would clip ` +
          `${format === "mp3" ? "in MP3" : `at ${bitDepth} bits`}. Scale the audio to within ±1, or write 32-bit WAV.`,
      );
    }
  });
}
