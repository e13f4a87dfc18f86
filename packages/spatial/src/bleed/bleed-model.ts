import { startSpectra } from "@fasst/dictionaries";
import { estimate, type Spectrum } from "@fasst/estimator";
import type { Evidence, SearchOptions } from "@fasst/evidence";
import { freeFactor, numberedName, partsOf } from "@fasst/evidence/cues";
import { separateSpatial } from "@fasst/separator";
import { type Audio, createRandom, type JobOptions, type Random } from "@fasst/tensor";
import { columnSums, sumOf } from "@fasst/tensor/arrays";
import { type Grid, istft, type Spectrogram, stft, windowLengthFor } from "@fasst/transforms";
import { stftPower } from "@fasst/transforms/planes";
import { windowLasting } from "../power-plane.js";
import { measureBleedShares } from "./bleed-shares.js";
import type { Coupling } from "./coupling.js";
import { diagonalModel } from "./demix.js";
import type { Levels } from "./levels.js";
import { groupNeighbours } from "./neighbours.js";
import { claimOf, doubtRests, findPresence, type Presence } from "./rests.js";
import { startPowers } from "./start-powers.js";
import { searchedBand, sourcePowers } from "./tracks.js";

// A longer window holds more of the room's echo, but leaves fewer frames to learn from.
const WINDOW_MS = { shortest: 64, longest: 512 };
const FRAMES_PER_CHANNEL = 12;
const ITERATIONS = { mask: 4, patterns: 10, patternsOfMany: 6, last: 8, start: 12 };
/** Sources of which no more than this many sound at once are heard alone often enough to need no second fit. */
const TURNS = 1.5;
/** More channels than this have few frames each, and a long fit learns their chance. */
const MANY_CHANNELS = 6;
const PATTERNS = 16;
const SMOOTHING = { bins: 2, frames: 1 };

/**
 * A jointly diagonal source for each of the coupling's `tracks`, in the bins of `levels`. Each first gets the
 * bins in which its track is the loudest. Demixing then improves on that with a short window, and, unless
 * they take turns, with a longer one that patterns learnt from the first result guide. Those of the last
 * result start the model, and show when each source is heard.
 */
export async function measureBleed(
  levels: Levels,
  coupling: Coupling,
  { seed = 1, onProgress, threads, precision, signal }: SearchOptions = {},
): Promise<{ start: Evidence; presences: Presence[]; takesTurns: boolean }> {
  const job = { threads, precision, signal };
  const random = createRandom(seed);
  const { tracks } = coupling;
  const spectrogram = levels.covariance as Spectrogram;
  const band = searchedBand(spectrogram);
  const { windowLength } = band.transform;
  const low = istft(band, (band.frames * windowLength) / 2);
  const shortest = Math.min(windowLength, windowLengthFor(WINDOW_MS.shortest, low.sampleRate));
  const analyse = (share: number): Spectrogram =>
    stft(low, Math.max(shortest, 4 * Math.ceil((share * windowLength) / 4)));
  const separate = async (
    own: Spectrogram,
    spectra: Spectrum[],
    iterations: number,
  ): Promise<Audio[]> => {
    const initial = await diagonalModel(own, coupling, spectra, { ...job, iterations });
    const { model } = await estimate(own, initial, job);
    return separateSpatial(low, model, {
      ...job,
      covariance: own,
      residual: "drop",
      channels: tracks,
    });
  };
  const powersOf = (images: Audio[], { transform }: Grid): Float64Array[] =>
    images.map((image) => stftPower(image, transform.windowLength));

  const short = analyse(1 / 4);
  const heard = sourcePowers(short, tracks);
  const othersShares = measureBleedShares(short, heard, coupling);
  const masks = startPowers(heard, short.frames, coupling).map((data): Spectrum => {
    const value = { shape: [short.bins, short.frames], data };
    return { factors: [], power: { adapt: "fixed", value, smoothing: SMOOTHING } };
  });
  const rough = await separate(short, masks, ITERATIONS.mask);
  onProgress?.(0.3);

  let found = powersOf(rough, band);
  const takesTurns = !(overlapOf(found, band.frames) > TURNS);
  if (!takesTurns) {
    const longer = analyse(1 / 2);
    const patterns = await learnPatterns(longer, powersOf(rough, longer), random, job);
    const iterations = ITERATIONS[band.channels > MANY_CHANNELS ? "patternsOfMany" : "patterns"];
    found = powersOf(await separate(longer, patterns, iterations), band);
  }
  onProgress?.(0.6);

  const powers =
    band.bins < spectrogram.bins ? startPowers(levels.heard, band.frames, coupling) : found;
  const presences = powers.map((power, source) => {
    power.set(found[source]);
    const claims = [claimOf(source, coupling, { levels, power })];
    const presence = findPresence(source, coupling, claims);
    doubtRests(power, source, { ...coupling, takesTurns }, claims, "patterns");
    return presence;
  });
  const spectra = await learnPatterns(spectrogram, powers, random, job);
  const model = await diagonalModel(spectrogram, coupling, spectra, {
    ...job,
    iterations: ITERATIONS.last,
  });
  onProgress?.(1);
  const start = {
    covariance: spectrogram,
    sources: partsOf(model).map((part, source) => ({
      name: numberedName(source),
      parts: [part],
      othersShare: othersShares[source],
    })),
    fitting: { demixing: model.demixing, estimation: model.estimation },
  };
  return { start, presences, takesTurns };
}

/** The samples in the longest window that leaves enough frames. */
export function longestWindow({ sampleRate, channels }: Audio, coupling: Coupling): number {
  const together = groupNeighbours(coupling).map(({ members }) =>
    sumOf(members.map((source) => coupling.tracks[source].length)),
  );
  const frames = FRAMES_PER_CHANNEL * Math.max(...together);
  const affordable = (2000 * channels[0].length) / sampleRate / frames;
  const milliseconds = Math.max(WINDOW_MS.shortest, Math.min(WINDOW_MS.longest, affordable));
  return Math.min(
    windowLengthFor(milliseconds, sampleRate),
    windowLasting(WINDOW_MS.longest, sampleRate),
  );
}

/** How many sources have a tenth of their mean power or more in a frame in which any has. */
function overlapOf(powers: readonly Float64Array[], frames: number): number {
  const counts = new Float64Array(frames);
  for (const data of powers) {
    const levels = columnSums({ shape: [data.length / frames, frames], data });
    const least = (0.1 * sumOf(levels)) / frames;
    levels.forEach((level, frame) => (counts[frame] += Number(level > least)));
  }
  return sumOf(counts) / counts.filter(Boolean).length;
}

async function learnPatterns(
  grid: Grid,
  powers: Float64Array[],
  random: Random,
  job: JobOptions,
): Promise<Spectrum[]> {
  const spectra: Spectrum[] = [];
  for (const data of powers) {
    const initial = { factors: [freeFactor(grid, PATTERNS, () => (0.2 + random.uniform()) ** 2)] };
    // One step takes the patterns of a silent source to zero.
    const options = { ...job, iterations: data.some(Boolean) ? ITERATIONS.start : 1 };
    spectra.push(
      ...(await startSpectra({ shape: [grid.bins, grid.frames], data }, [initial], options)),
    );
  }
  return spectra;
}
