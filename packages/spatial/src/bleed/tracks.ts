import type { Spectrogram } from "@fasst/transforms";
import { lowBand, powerOf } from "@fasst/transforms/planes";

/** For each source of a take, the channels that are close to it, from 0. Each channel has one source. */
export type Tracks = readonly (readonly number[])[];

/** Some channels of a spectrogram, without a copy. */
export function pickChannels(spectrogram: Spectrogram, channels: readonly number[]): Spectrogram {
  const planes = channels.flatMap((channel) =>
    spectrogram.planes.slice(2 * channel, 2 * channel + 2),
  );
  return { ...spectrogram, channels: channels.length, planes };
}

/** The F × N power of each source's own channels, bleed and all. */
export function sourcePowers(spectrogram: Spectrogram, tracks: Tracks): Float64Array[] {
  return tracks.map((channels) => powerOf(pickChannels(spectrogram, channels)));
}

// Most energy lies below this, and the cost of the fits then does not grow with the rate.
const SEARCHED_HERTZ = 4000;

/** The spectrogram at the lowest rate that still reaches 4 kHz. */
export function searchedBand(spectrogram: Spectrogram): Spectrogram {
  return lowBand(spectrogram, searchedBins(spectrogram.transform.windowLength, spectrogram));
}

/** How many bins of a window reach `hertz`. They are those of a shorter window that the kernels can take. */
export function searchedBins(
  windowLength: number,
  { sampleRate }: { sampleRate: number },
  hertz = SEARCHED_HERTZ,
): number {
  const wanted = (2 * hertz * windowLength) / sampleRate;
  const lengths = [1, 3, 9].map(
    (odd) => odd * 2 ** Math.max(2, Math.ceil(Math.log2(wanted / odd))),
  );
  return Math.min(windowLength, ...lengths) / 2 + 1;
}
