import type { Grid, Spectrogram } from "./types.js";

/** The first `bins` bins, without a copy: the spectrogram of the recording at a lower rate. */
export function lowBand(spectrogram: Spectrogram, bins: number): Spectrogram {
  const planes = spectrogram.planes.map((plane) => plane.subarray(0, bins * spectrogram.frames));
  return { ...spectrogram, ...lowGrid(spectrogram, bins), planes };
}

/** The sizes of a {@link lowBand}. */
export function lowGrid(
  { sampleRate, transform, channels, frames }: Grid,
  bins: number,
): Grid & Pick<Spectrogram, "transform"> {
  const windowLength = 2 * (bins - 1);
  return {
    sampleRate: Math.round(windowLength * (sampleRate / transform.windowLength)),
    transform: { type: "stft", windowLength },
    ...{ channels, bins, frames },
  };
}
