import { dot, sumOf } from "./vectors.js";
import type { Samples } from "./doubles.js";
import { checkInteger, FasstError } from "./error.js";
import { LIMITS } from "./limits.js";

/** All of a 32-bit float but its sign. */
const SIZE_BITS = 0x7fffffff;

/** A recording, or a block of one. Full scale is ±1. */
export interface Audio {
  /** Samples per second. */
  readonly sampleRate: number;
  /** The samples of each channel, all of one length. */
  readonly channels: readonly (Float32Array | Float64Array)[];
}

/**
 * Throws unless `audio` is within the limits, has channels of one length and holds only finite
 * samples. `firstSample` is where a block starts in its recording, for the message.
 */
export function checkAudio(audio: Audio, firstSample = 0): void {
  checkedPeak(audio, firstSample);
}

/** {@link checkAudio} and {@link peakOf} in one pass. */
export function checkedPeak({ sampleRate, channels }: Audio, firstSample = 0): number {
  checkInteger("The sample rate", sampleRate, 1, LIMITS.sampleRate);
  checkInteger("The number of channels", channels.length, 1, LIMITS.channels);
  const peaks = channels.map((samples, channel) => {
    if (samples.length !== channels[0].length) {
      throw new FasstError(
        `Channel ${channel} has ${samples.length} samples, but channel 0 has ` +
          `${channels[0].length}. Pad or cut the channels to one length.`,
      );
    }
    const peak = peakIn(samples);
    if (peak < Infinity) return peak;
    const index = samples.findIndex((sample) => !Number.isFinite(sample));
    const position = firstSample + index;
    throw new FasstError(
      `Sample ${position} of channel ${channel} (at ${(position / sampleRate).toFixed(3)} s) is ` +
        `${samples[index]}. Repair the recording, or export it again.`,
    );
  });
  return Math.max(...peaks);
}

/** Whether every sample is 0. */
export function isSilent({ channels }: Audio): boolean {
  return channels.every((samples) => samples.every((sample) => sample === 0));
}

/** The largest magnitude among the samples of a recording, or of a block of one. */
export function peakOf({ channels }: Audio): number {
  const peaks = channels.map((samples) => {
    const peak = peakIn(samples);
    return Number.isNaN(peak) ? peakIn(samples.filter((sample) => !Number.isNaN(sample))) : peak;
  });
  return Math.max(0, ...peaks);
}

/** The sum of the squares of all samples. */
export function energyOf({ channels }: Pick<Audio, "channels">): number {
  return sumOf(channels.map((samples) => dot(samples, samples)));
}

// NaN if a sample is. Checks and peaks share their loops: in a short job, each new one costs milliseconds.
function peakIn(samples: Samples): number {
  if (!(samples instanceof Float32Array)) return peakOfDoubles(samples);
  const bits = new Int32Array(samples.buffer, samples.byteOffset, samples.length);
  return new Float32Array(Int32Array.of(greatestWithoutSign(bits)).buffer)[0];
}

// Without their signs, floats are in the order of their bits, with NaN last. Integers are the faster loop.
function greatestWithoutSign(bits: Int32Array): number {
  let greatest = 0;
  let at = 0;
  for (; at < bits.length % 4; at++) greatest = Math.max(greatest, bits[at] & SIZE_BITS);
  for (; at < bits.length; at += 4) {
    const a = bits[at] & SIZE_BITS,
      b = bits[at + 1] & SIZE_BITS,
      c = bits[at + 2] & SIZE_BITS,
      d = bits[at + 3] & SIZE_BITS;
    if (a > greatest || b > greatest || c > greatest || d > greatest)
      greatest = Math.max(a, b, c, d);
  }
  return greatest;
}

function peakOfDoubles(samples: Float64Array): number {
  let peak = 0;
  for (let index = 0; index < samples.length; index++) {
    const size = Math.abs(samples[index]);
    if (size <= peak) continue;
    if (size !== size) return size;
    peak = size;
  }
  return peak;
}
