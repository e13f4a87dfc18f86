import type { MusicModelOptions } from "@fasst/music";
import { partsOfSong, SONG_STEMS } from "@fasst/music/cues";
import { recipe } from "./from-cues.js";

/** What a user can tell the recipe `music`. */
export type MusicOptions = Pick<MusicModelOptions, "dictionaries" | "without">;

/** Drums, bass, melody and the rest of a song, by cues that need no training. */
export const music = recipe<MusicOptions>({
  name: "music",
  summary: "A song: drums, bass, melody (the voice or lead instrument) and other",
  minChannels: 1,
  segmentSeconds: 20,
  overlapSeconds: 1,
  stems: () => SONG_STEMS,
  takes: ["dictionaries"],
  cues: [partsOfSong],
});
