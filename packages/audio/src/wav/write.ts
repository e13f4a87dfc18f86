import { bytesOfText, joinBytes, littleEndian as integer } from "../bytes.js";
import { type Encoder, type EncoderSettings, quantise } from "../encoder.js";
import { riffChunk as chunk } from "../pcm/chunks.js";
import { wavMetadataChunks } from "./metadata.js";

const LARGEST_SIZE = 0xffff_ffff;
export const EXTENSIBLE = 0xfffe;
/** What follows the format's number in the GUID of an extensible file. */
const GUID_TAIL = Uint8Array.of(0, 0, 0x10, 0, 0x80, 0, 0, 0xaa, 0, 0x38, 0x9b, 0x71);

/** Writes one channel of `count` to the bytes of whole frames. */
type Pack = (
  samples: ArrayLike<number>,
  frames: ArrayBuffer,
  channel: number,
  count: number,
) => void;

// Typed arrays are four times as fast as a DataView. Like the kernels, they need a little-endian processor.
const PACKERS: Record<EncoderSettings["bitDepth"], Pack> = {
  16(samples, frames, channel, count) {
    const levels = new Int16Array(frames);
    for (let n = 0, at = channel; at < levels.length; n++, at += count)
      levels[at] = quantise(samples[n], 2 ** 15);
  },
  24(samples, frames, channel, count) {
    const bytes = new Uint8Array(frames);
    for (let n = 0, at = 3 * channel; at < bytes.length; n++, at += 3 * count) {
      const level = quantise(samples[n], 2 ** 23);
      bytes[at] = level;
      bytes[at + 1] = level >> 8;
      bytes[at + 2] = level >> 16;
    }
  },
  32(samples, frames, channel, count) {
    const values = new Float32Array(frames);
    // Every stem passes through here, and four samples a round take half the time.
    let n = 0;
    for (; n < samples.length % 4; n++) values[channel + n * count] = samples[n];
    for (let at = channel + n * count; n < samples.length; n += 4, at += 4 * count) {
      values[at] = samples[n];
      values[at + count] = samples[n + 1];
      values[at + 2 * count] = samples[n + 2];
      values[at + 3 * count] = samples[n + 3];
    }
  },
};

export function createWavEncoder(settings: EncoderSettings): Encoder {
  const frameBytes = (settings.bitDepth / 8) * settings.channelCount;
  let length = 0;
  let frames = new Uint8Array(0);
  return {
    header: () => wavHeader(settings, length),
    encode(channels) {
      const bytes = channels[0].length * frameBytes;
      if (!settings.reuses || frames.length !== bytes) frames = new Uint8Array(bytes);
      channels.forEach((samples, channel) =>
        PACKERS[settings.bitDepth](samples, frames.buffer, channel, channels.length),
      );
      length += channels[0].length;
      return frames;
    },
    tail: () => new Uint8Array((length * frameBytes) % 2),
  };
}

/**
 * The header for `length` samples. Past 4 GB it is RF64, whose sizes replace a chunk of filler. For
 * `Infinity` it states the largest size, which programs that read a pipe take for no end.
 */
export function wavHeader(settings: EncoderSettings, length: number): Uint8Array {
  const { sampleRate, channelCount, bitDepth, metadata = {} } = settings;
  const { channelMask } = metadata;
  const isFloat = bitDepth === 32;
  const isEndless = length === Infinity;
  const frameBytes = (channelCount * bitDepth) / 8;
  const dataBytes = length * frameBytes;
  const coding = isFloat ? 3 : 1;
  const format = [
    integer(channelMask ? EXTENSIBLE : coding, 2),
    integer(channelCount, 2),
    integer(sampleRate, 4),
    integer(sampleRate * frameBytes, 4),
    integer(frameBytes, 2),
    integer(bitDepth, 2),
  ];
  const extension = channelMask
    ? joinBytes([integer(bitDepth, 2), integer(channelMask, 4), integer(coding, 4), GUID_TAIL])
    : new Uint8Array(0);
  if (isFloat || channelMask) format.push(integer(extension.length, 2), extension);
  const description = joinBytes([
    chunk("fmt ", ...format),
    ...(isFloat
      ? [chunk(isEndless ? "JUNK" : "fact", integer(Math.min(length, LARGEST_SIZE), 4))]
      : []),
    wavMetadataChunks(metadata),
  ]);
  const filler = chunk("JUNK", new Uint8Array(28));
  const riffBytes = 4 + filler.length + description.length + 8 + dataBytes + (dataBytes % 2);
  const isLong = !isEndless && riffBytes >= LARGEST_SIZE;
  return joinBytes([
    bytesOfText(isLong ? "RF64" : "RIFF"),
    integer(isLong || isEndless ? LARGEST_SIZE : riffBytes, 4),
    bytesOfText("WAVE"),
    isLong
      ? chunk(
          "ds64",
          integer(riffBytes, 8),
          integer(dataBytes, 8),
          integer(length, 8),
          integer(0, 4),
        )
      : filler,
    description,
    bytesOfText("data"),
    integer(isLong || isEndless ? LARGEST_SIZE : dataBytes, 4),
  ]);
}
