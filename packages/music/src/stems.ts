import type { Dictionary } from "@fasst/dictionaries";
import type { Plane } from "@fasst/kernels/operations";
import { checkChoice } from "@fasst/tensor";

/** The stems of a song, in order. */
export const MUSIC_STEMS = ["drums", "bass", "melody", "other"] as const;

/** The name of a stem of a song. */
export type MusicStem = (typeof MUSIC_STEMS)[number];

/** B × N planes that add up to 1: the share of each bin for each stem that is there. */
export type Shares = Partial<Record<MusicStem, Plane>>;

/** Trained spectra of a song's instruments. */
export interface MusicDictionaries {
  /** Of the drums. */
  drums?: Dictionary;
  /** Of the bass. */
  bass?: Dictionary;
}

/** Throws if `dictionaries` names a stem that takes none. */
export function checkDictionaries(dictionaries: MusicDictionaries): void {
  for (const stem of Object.keys(dictionaries))
    checkChoice("A dictionary's stem", stem, ["drums", "bass"]);
}

/** The stems with their kinds, in the words of a hints file. */
export const SONG_STEMS = MUSIC_STEMS.map((name) => ({
  name,
  kind: { drums: "drums", bass: "bass", melody: "voice", other: undefined }[name],
}));
