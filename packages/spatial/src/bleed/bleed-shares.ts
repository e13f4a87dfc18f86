import { sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import type { Coupling } from "./coupling.js";
import { measureLeaks } from "./leak.js";

/** A short filter finds about this many times less bleed than a room has. */
const UNSEEN = 2.5;
/**
 * A track's own bleed into others can pass for a leak into it, but not for this share of it. Beyond
 * it, caution costs more than it saves, so the share soon grows to 1.
 */
const PLAIN_LEAK = 0.01;
/** Bleed this loud is largely echo, of which a short filter finds next to nothing. */
const LOUD_BLEED = 10 ** (-17 / 10);

/**
 * The share of each source's track that may be bleed, as far as the recording shows, from 0 to 1.
 * `powers` are those of the tracks.
 */
export function measureBleedShares(
  spectrogram: Spectrogram,
  powers: readonly Float64Array[],
  { tracks, gains, bleed, unused }: Coupling,
): number[] {
  return powers.map((power, source) => {
    const energy = sumOf(power);
    if (unused?.includes(source) || !(energy > 0)) return 0;
    const measure = (heedsSilence: boolean): number =>
      sumOf(measureLeaks(spectrogram, tracks, { source, power }, { gains, heedsSilence })) / energy;
    const shareFor = (seen: number): number =>
      seen > PLAIN_LEAK && Math.max(...bleed[source]) > LOUD_BLEED
        ? 1
        : Math.min(1, UNSEEN * seen * (1 + seen / PLAIN_LEAK));
    const lenient = measure(false);
    const plain = lenient > PLAIN_LEAK ? lenient : 0;
    return shareFor(plain) === 1 ? 1 : shareFor(Math.max(plain, measure(true)));
  });
}
