import { meanPower } from "@fasst/estimator";
import { buildModel, type Evidence, fitEvidence, type SearchOptions } from "@fasst/evidence";
import { freePowers, type Image } from "@fasst/evidence/cues";
import type { MixtureModel } from "@fasst/schema";
import { separateSpatial } from "@fasst/separator";
import { type Audio, breathe, createRandom, type Random } from "@fasst/tensor";
import { istft, type Spectrogram, stft, windowLengthFor } from "@fasst/transforms";
import { masked } from "@fasst/transforms/planes";
import { characterOf } from "../character.js";
import type { Activities } from "./align.js";
import { checkRoom } from "./check.js";
import { clusterBins, clusteredBand } from "./cluster.js";
import { clusterRemembered, clusterUncounted } from "./count.js";
import { separateEnsemble } from "./ensemble/ensemble.js";
import { describeImage, imagesOf } from "./images.js";
import { bandwidthOf, meanOfTopOctave } from "./levels.js";
import {
  checkMemory,
  recognise,
  remember,
  rememberedPowers,
  type RoomMemory,
  withMemory,
} from "./memory.js";
import { wantsLongerWindow } from "./window.js";

/** What is known of the sources in a room. */
export interface RoomOptions extends SearchOptions {
  /** How many there are. Default: as many as in `memory`, or else an estimate. */
  sources?: number;
  /** That of an earlier part of the recording, whose sources keep their places. */
  memory?: RoomMemory;
}

/** Sources that sound at the same time in a room. */
export interface RoomSources {
  /** For each source, one part of full rank. */
  evidence: Evidence;
  /** What the next part of the recording needs in order to keep the sources apart. */
  memory: RoomMemory;
  /** What the sources were taken for, which decided how they were found. */
  heard: "talkers" | "instruments";
}

/** A starting point for sources in a room. */
export interface RoomStart extends Omit<RoomSources, "evidence"> {
  /** One convolutive component of full rank for each source, with one spectral component each. */
  model: MixtureModel;
}

const SHORT_WINDOW_MS = 64;
const FIRST_WINDOW_MS = 128;
const ENSEMBLE_WINDOW_MS = 300;
/** Higher sounds are faint, and keep what the steps before a fit have given them. */
const FITTED_HERTZ = 12_000;
const ITERATIONS = { start: 12, final: 2 };

/** Evidence, and the images that it started from. */
interface Found {
  evidence: Evidence;
  images: Audio[];
}

/** A recording with its remembered excerpts, and what every step of the search needs. */
interface Search extends SearchOptions {
  audio: Audio;
  short: Spectrogram;
  memory?: RoomMemory;
  random: Random;
}

/** A starting point for sources that sound at the same time in a room. */
export async function createRoomModel(audio: Audio, options: RoomOptions = {}): Promise<RoomStart> {
  const { evidence, ...found } = await measureRoom(audio, options);
  return { ...found, model: buildModel(evidence) };
}

/**
 * A first separation, made in one way for speech and in another for music, gives each source a
 * full-rank covariance at each frequency and a free power in every bin.
 */
export async function measureRoom(audio: Audio, options: RoomOptions = {}): Promise<RoomSources> {
  const { seed = 1, memory, signal } = options;
  const count = options.sources ?? memory?.images.length;
  checkRoom(audio, count);
  if (memory) checkMemory(memory, audio, count);
  // With the excerpts, a source that rests is still there to be found, and none is split in two.
  const whole = memory ? withMemory(audio, memory) : audio;
  const short = stft(whole, windowLengthFor(SHORT_WINDOW_MS, audio.sampleRate));
  const random = createRandom(seed);
  const search = { ...options, audio: whole, short, random };
  const { isMusic, hasBass } = characterOf(whole);
  const heard = isMusic ? "instruments" : "talkers";

  const cluster = (): Promise<Activities> => {
    const band = clusteredBand(short);
    if (count === undefined) return clusterUncounted(band, isMusic, random, signal);
    if (!memory) return clusterBins(band, count, random, signal);
    const known = rememberedPowers(audio, memory, short.transform.windowLength);
    return clusterRemembered(band, known, random, signal);
  };
  const masks = isMusic && count !== undefined && count > 1 ? undefined : await cluster();
  const sources = masks?.length ?? count ?? 1;
  const { evidence, images } =
    masks && (!isMusic || sources === 1)
      ? await findTalkers(search, masks)
      : await findInstruments(search, sources, hasBass);
  const { windowLength } = evidence.covariance.transform;
  const covariance = memory ? stft(audio, windowLength) : evidence.covariance;
  return {
    evidence: {
      ...freePowers(covariance, imagesOf(evidence, covariance), { iterations: ITERATIONS.final }),
      fitsUpToHertz: evidence.fitsUpToHertz,
    },
    memory: remember(whole, images),
    heard,
  };
}

/** How many sources sound at the same time in some seconds of a room. */
export async function countInRoom(
  audio: Audio,
  { seed = 1, signal }: SearchOptions,
): Promise<number> {
  const short = stft(audio, windowLengthFor(SHORT_WINDOW_MS, audio.sampleRate));
  const masks = await clusterUncounted(
    clusteredBand(short),
    characterOf(audio).isMusic,
    createRandom(seed),
    signal,
  );
  return masks.length;
}

/**
 * Clusters of a short window, where frequencies are easy to align, start a fit with a longer window,
 * which holds more of the reverberation, and so on for as long as that pays.
 */
async function findTalkers(search: Search, masks: Activities): Promise<Found> {
  const { audio, short, onProgress, threads, precision, signal } = search;
  let images = toImages(
    search,
    masks.map((mask) => applyMask(short, mask)),
  );
  onProgress?.(0.4);
  for (let milliseconds = FIRST_WINDOW_MS; ; milliseconds *= 2) {
    const spectrogram = stft(audio, windowLengthFor(milliseconds, audio.sampleRate));
    const initial = await describeImages(spectrogram, images, signal);
    const evidence = await fitEvidence(initial, {
      iterations: ITERATIONS.start,
      threads,
      precision,
      signal,
    });
    const model = buildModel(evidence);
    onProgress?.(1 - (0.3 * FIRST_WINDOW_MS) / milliseconds);
    if (!wantsLongerWindow(spectrogram, model, milliseconds)) return { evidence, images };
    images = await separateSpatial(audio, model, {
      covariance: spectrogram,
      threads,
      precision,
      signal,
    });
  }
}

async function findInstruments(search: Search, count: number, hasBass: boolean): Promise<Found> {
  const { audio, short, random, onProgress } = search;
  const long = stft(audio, windowLengthFor(ENSEMBLE_WINDOW_MS, audio.sampleRate));
  const options = { ...search, onProgress: (share: number) => onProgress?.(0.8 * share) };
  const images = toImages(
    search,
    await separateEnsemble({ short, long, count, hasBass }, random, options),
  );
  // A free power would let the notes of different instruments trade places again, so none is fitted here.
  return { evidence: await describeImages(long, images, search.signal), images };
}

/** The samples of separated spectrograms, in the order of the remembered sources. */
function toImages({ audio, memory }: Search, spectrograms: readonly Spectrogram[]): Audio[] {
  const images = spectrograms.map((own) => istft(own, audio.channels[0].length));
  return memory ? recognise(images, memory).map((index) => images[index]) : images;
}

async function describeImages(
  spectrogram: Spectrogram,
  images: readonly Audio[],
  signal?: AbortSignal,
): Promise<Evidence> {
  const power = meanPower(spectrogram);
  const sources: Image[] = [];
  for (const image of images) {
    await breathe(signal);
    sources.push(describeImage(stft(image, spectrogram.transform.windowLength), power));
  }
  const fitsUpToHertz = bandwidthOf(spectrogram, power, FITTED_HERTZ);
  return { ...freePowers(spectrogram, sources), fitsUpToHertz };
}

/** What a source's share of the lower bins leaves. Higher bins take the mean share of its highest octave. */
function applyMask(spectrogram: Spectrogram, mask: Float64Array): Spectrogram {
  const { bins, frames } = spectrogram;
  const gains = new Float64Array(bins * frames);
  gains.set(mask);
  const above = meanOfTopOctave(mask, frames);
  for (let at = mask.length; at < gains.length; at += frames) gains.set(above, at);
  return masked(spectrogram, gains);
}
