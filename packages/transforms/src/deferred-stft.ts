import type { Audio } from "@fasst/tensor";
import { gridOf } from "./grid.js";
import { stft } from "./stft.js";
import type { Covariance, Spectrogram } from "./types.js";

const deferred = new WeakSet<Covariance>();

/** An {@link stft} that is computed when its planes are first read, which may be never. */
export function deferredStft(audio: Audio, windowLength: number): Spectrogram {
  const transform = { type: "stft", windowLength } as const;
  let planes: Spectrogram["planes"] | undefined;
  const spectrogram: Spectrogram = {
    ...{ ...gridOf(audio, transform), transform, layout: "vector" },
    get planes() {
      deferred.delete(spectrogram);
      return (planes ??= stft(audio, windowLength).planes);
    },
  };
  deferred.add(spectrogram);
  return spectrogram;
}

/** Whether this is a {@link deferredStft} that has not been computed. */
export function isDeferred(covariance: Covariance): boolean {
  return deferred.has(covariance);
}
