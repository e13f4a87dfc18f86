import type { Tensor } from "@fasst/tensor";
import { extended, once } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { Bands, magnitudeOf } from "@fasst/transforms/planes";
import type { Draft, Heard, Place } from "./evidence.js";

/** What is heard somewhere, whoever makes it. Its planes may be getters that compute them. */
export type Sound = Omit<Heard, "sources">;

/** The sound that has this STFT. Where pans sort all sources, nobody asks for its magnitudes. */
function soundOf(spectrogram: Spectrogram): Sound {
  const bands = new Bands(spectrogram);
  const magnitude = once(() => magnitudeOf(spectrogram));
  const pooled = once(() => bands.pool(magnitude()));
  return {
    spectrogram,
    bands,
    get magnitude(): Tensor {
      return magnitude();
    },
    get pooled(): Tensor {
      return pooled();
    },
  };
}

/** Makes `sound` what is heard of `sources`. */
export function hearTogether<Source extends Draft>(
  sound: Sound,
  sources: readonly Source[],
): Heard<Source> {
  // Random starts are drawn in turn, and the order in which a user lists sources must not matter.
  const sorted = sources.toSorted((one, other) => (one.name < other.name ? -1 : 1));
  const heard = extended(sound, { sources: sorted });
  for (const source of sources) source.heard = heard;
  return heard;
}

/** Drafts of which nothing is known yet but what `sources` hold, all heard in the whole recording. */
export function createDrafts<Known extends Pick<Draft, "name">>(
  spectrogram: Spectrogram,
  sources: readonly Known[],
): (Known & Draft)[] {
  const heard = hearTogether(soundOf(spectrogram), []);
  const drafts = sources.map((known) => ({
    ...{ parts: [], spectra: [], evidence: [], heard },
    activity: new Float64Array(spectrogram.frames).fill(1),
    band: new Float64Array(spectrogram.bins).fill(1),
    ...known,
  }));
  hearTogether(heard, drafts);
  return drafts;
}

/** What is heard of these sources, each place once. */
export function placesOf<Source extends Draft>(sources: readonly Source[]): Heard<Source>[] {
  return [...new Set(sources.map(({ heard }) => heard))];
}

/** Whether a place is one direction, the same at all frequencies. */
export function isDirection(place: Place | undefined): place is Place {
  return place?.mixing === "instantaneous" && place.value.shape[1] === 1 && !place.blockFrames;
}

/** Whether a source may sound anywhere in its stretch. */
export function isPresent({ activity }: Draft): boolean {
  return activity.some(Boolean);
}

/** How much each frame teaches of a source. Frames in doubt mostly hold the sound of others. */
export function teachingOf({ activity }: Draft): Float64Array {
  return activity.map((level) => level ** 3);
}
