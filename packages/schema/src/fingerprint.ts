import type { Audio } from "@fasst/tensor";
import { dot, type Samples } from "@fasst/tensor/arrays";

const SUMS = 64;
// A copy with errors 17 dB down still passes, and a mix with one more source in it does not.
const LEAST_COSINE = 0.99;

/**
 * 128 hexadecimal digits that tell a recording from others, but not from a copy at another level or
 * in another format. They are 64 sums of its samples under pseudo-random signs, a byte each.
 */
export function fingerprintOf({ channels }: Audio): string {
  const sums = new Float64Array(SUMS);
  channels.forEach((samples, channel) =>
    addSigned(sums, samples, Math.imul(channel + 1, 0x9e3779b9)),
  );
  const peak = Math.max(...sums.map(Math.abs)) || 1;
  const bytes = Array.from(sums, (sum) => 128 + Math.round(127 * (sum / peak)));
  return bytes.map((byte) => byte.toString(16).padStart(2, "0")).join("");
}

function addSigned(sums: Float64Array, samples: Samples, state: number): void {
  for (let at = 0; at < samples.length; at++) {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    sums[state & (SUMS - 1)] += ((state >> 31) | 1) * samples[at];
  }
}

/** Whether a model's `fingerprint` says that it was fitted to another recording than `audio`. */
export function isOfAnotherRecording(
  { fingerprint }: { /** Without one, nothing is known. */ fingerprint?: string },
  audio: Audio,
): boolean {
  if (fingerprint === undefined) return false;
  const own = fingerprintOf(audio);
  if (own === fingerprint) return false;
  const [one, other] = [own, fingerprint].map((digits) =>
    Float64Array.from(digits.match(/../g) ?? [], (byte) => parseInt(byte, 16) - 128),
  );
  return !(Math.abs(dot(one, other)) > LEAST_COSINE * Math.sqrt(dot(one, one) * dot(other, other)));
}
