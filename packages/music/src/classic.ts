import { adaptDictionary, createHarmonicBlobs, shippedDictionary } from "@fasst/dictionaries";
import { type Cue, fitEvidence, type Part, type Place } from "@fasst/evidence";
import { type Factor, panGains } from "@fasst/schema";
import { createRandom, createTensor, type Tensor } from "@fasst/tensor";
import { above, identity, mapPlane, normaliseColumns, range } from "@fasst/tensor/arrays";
import { binFrequencies, computeCovariance, type Grid, windowLengthFor } from "@fasst/transforms";
import { checkDictionaries, type MusicDictionaries, SONG_STEMS } from "./stems.js";

const WINDOW_MS = 46;
const BANDS = 350;
/** Fixed spectra fit a song only roughly, and under a faint noise each misfit would pull a stem along. */
const ESTIMATION = { iterations: 20, noiseStart: 0.1, noiseEnd: 0.01 };
const RANK = 2;
/**
 * Where each place starts, in degrees, how wide it is, and how loudly its parts start. The first is the
 * melody's. Without a place in the middle, a voice there is torn between its neighbours.
 */
const PLACES = [
  { angle: 0, width: 0.05, gains: { harmonic: 8, drums: 0.2, bass: 0.03 } },
  { angle: -25, width: 0.3, gains: { harmonic: 1, drums: 0.1, bass: 0.01 } },
  { angle: 25, width: 0.3, gains: { harmonic: 1, drums: 0.1, bass: 0.01 } },
  { angle: 0, width: 0.7, gains: { harmonic: 3, drums: 0.1, bass: 0.01 } },
];
/** The notes are numbered from MIDI 21. Those below C3 are the bass's, and those above C4 are fainter. */
const NOTES = { c3: 27, c4: 39, lowGain: 0.01, decibelsPerOctave: 6 };
/**
 * Trained spectra with sharp peaks in the middle range take the notes of voices and guitars. So those of
 * the drums are flattened by this exponent, and those of the bass fall off above this frequency.
 */
const DRUMS_EXPONENT = 0.7;
const BASS_HZ = 150;

/** What can be told to the classic model. */
export interface ClassicMusicOptions {
  /** Seeds the time weights. Default: 1. */
  seed?: number;
  /** Spectra to use in place of the shipped ones. */
  dictionaries?: MusicDictionaries;
}

/**
 * The music model of FASST 1.0: four free places of rank 2, each with notes, drums and a bass. The notes
 * of the first, which starts in the middle, are the melody. A later stretch keeps the places.
 */
export const classicSong: Cue<ClassicMusicOptions, Place[]> = {
  name: "classic song",
  cost: 10,
  async listen(audio, options, { memory }) {
    const windowLength = windowLengthFor(WINDOW_MS, audio.sampleRate);
    const transform = { type: "qerb", windowLength, bins: BANDS } as const;
    const covariance = await computeCovariance(audio, transform, options);
    const places = memory ?? PLACES.map(({ angle, width }) => startPlace(covariance, angle, width));
    const { harmonic, drums, bass } = await startParts(covariance, places, options);
    const parts = { drums, bass, melody: harmonic.slice(0, 1), other: harmonic.slice(1) };
    const sources = SONG_STEMS.map((stem) => ({ ...stem, parts: parts[stem.name] }));
    const initial = { covariance, sources, fitting: { estimation: ESTIMATION } };
    const evidence = await fitEvidence(initial, options);
    return { evidence, memory: evidence.sources[0].parts.map(({ place }) => place) };
  },
};

async function startParts(
  grid: Grid,
  places: readonly Place[],
  { seed = 1, dictionaries = {} }: ClassicMusicOptions,
): Promise<Record<"harmonic" | "drums" | "bass", Part[]>> {
  checkDictionaries(dictionaries);
  const random = createRandom(seed);
  const trained = async (
    stem: "drums" | "bass",
    reshape: (power: number, hertz: number) => number,
  ): Promise<[Tensor, Tensor]> => {
    const { patterns } = adaptDictionary(
      dictionaries[stem] ?? (await shippedDictionary(stem)),
      grid,
    );
    const hertz = binFrequencies(grid.transform, grid.sampleRate);
    const { data } = normaliseColumns(patterns);
    return [
      mapPlane(patterns, (at, bin) => reshape(data[at], hertz[bin])),
      identity(patterns.shape[1]),
    ];
  };
  const { blobs, weights } = createHarmonicBlobs(grid);
  const parts = {
    harmonic: [normaliseColumns(blobs), weights],
    drums: await trained("drums", (power) => (power * grid.bins) ** DRUMS_EXPONENT / grid.bins),
    bass: await trained("bass", (power, hertz) => power * (1 - above(hertz, BASS_HZ, 4))),
  };
  const factorOf = (part: keyof typeof parts, gain: number): Factor => {
    const [fixed, free] = parts[part];
    const gains = range(free.shape[1]).map(
      (index) => gain * (part === "harmonic" ? noteGain(index) : 1),
    );
    const value = mapPlane(
      { shape: [gains.length, grid.frames] },
      (_, index) => gains[index] * (0.5 + random.uniform()),
    );
    return {
      frequencyBlobs: { adapt: "fixed", value: fixed },
      frequencyWeights: { adapt: "free", value: free },
      timeWeights: { adapt: "free", value },
    };
  };
  const started: Record<keyof typeof parts, Part[]> = { harmonic: [], drums: [], bass: [] };
  PLACES.forEach(({ gains }, at) => {
    for (const part of ["harmonic", "drums", "bass"] as const)
      started[part].push({
        place: places[at],
        spectrum: { factors: [factorOf(part, gains[part])] },
      });
  });
  return started;
}

function noteGain(note: number): number {
  if (note < NOTES.c3) return NOTES.lowGain;
  return 10 ** ((-NOTES.decibelsPerOctave * Math.max(0, note - NOTES.c4)) / 120);
}

/** A direction between left and right, and one across it of the gain `width`, the same in every bin. */
function startPlace({ channels, bins }: Grid, angle: number, width: number): Place {
  const direction = panGains(channels, angle);
  const rank = Math.min(RANK, channels);
  const gains = mapPlane({ shape: [channels, rank] }, (_, channel, column) =>
    column === 0
      ? direction[channel]
      : width * (channel % 2 ? 1 : -1) * (direction[channels - 1 - channel] || 1),
  );
  const { shape, data } = createTensor(
    [channels, rank, bins],
    (at) => gains.data[Math.floor(at / bins)],
  );
  return {
    mixing: "convolutive",
    adapt: "free",
    value: { shape, data, imag: new Float64Array(data.length) },
  };
}
