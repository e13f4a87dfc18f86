import type { SearchOptions } from "@fasst/evidence";
import { separateSpatial } from "@fasst/separator";
import { type Audio, breathe, type Random } from "@fasst/tensor";
import { concatenate, range, sumOf, toShares } from "@fasst/tensor/arrays";
import { istft, type Spectrogram, stft } from "@fasst/transforms";
import { masked, powerOf } from "@fasst/transforms/planes";
import { createClusterer } from "../cluster.js";
import { bandUpTo, meanOfTopOctave, quotients } from "../levels.js";
import type { Seat } from "../seats.js";
import { type Bearing, Compass, createBearingReader } from "./bearing.js";
import { fitBlindly, fitFromImages } from "./diagonal-model.js";
import { hasDrums, splitHits, withDrumsApart } from "./drums.js";
import { findBearings } from "./find-bearings.js";
import { sortByOnsets } from "./onsets.js";
import { realign } from "./realign.js";

/** What is known of an ensemble before it is separated. */
export interface Ensemble {
  /** The recording in short frames, in which bearings show. */
  short: Spectrogram;
  /** The recording in frames that are long enough for the room's echoes. */
  long: Spectrogram;
  /** How many sources there are. */
  count: number;
  /** Whether one of them is a bass, which is too low to show its bearing. */
  hasBass: boolean;
}

const HERTZ = { bearings: 8000, demixing: 4000 };
const ROUNDS = 3;
const CLUSTER_ITERATIONS = 4;
const LEAST_PRIOR = 1e-12;
// Later bearings may have delays this much longer than the first ones had.
const DELAY_MARGIN = { factor: 1.3, seconds: 250e-6 };

/**
 * A first separation of instruments, in the long frames. The jointly diagonal model separates each
 * frequency well but lets sources swap between frequencies, so fits alternate with realignment. Drums
 * start from the hits, which holds at low frequencies too, where bearings hardly differ.
 */
export async function separateEnsemble(
  { short, long, count, hasBass }: Ensemble,
  random: Random,
  { threads, precision, signal, onProgress }: SearchOptions,
): Promise<Spectrogram[]> {
  const job = { threads, precision, signal };
  const wide = bandUpTo(short, HERTZ.bearings);
  const band = bandUpTo(long, HERTZ.demixing);
  const { windowLength } = band.transform;
  const audio = samplesOf(band);
  const drums = hasDrums(samplesOf(wide)) ? splitHits(audio, windowLength) : undefined;
  const fitFrom = async (round: number, start?: Spectrogram[]): Promise<Spectrogram[]> => {
    const model = await (start
      ? fitFromImages(band, start, random, job)
      : fitBlindly(band, count, random, job));
    const separated = await separateSpatial(audio, model, job);
    onProgress?.((round + 1) / ROUNDS);
    return separated.map((image) => stft(image, windowLength));
  };

  if (drums && count === 2) {
    let pair = [drums.hits, drums.tones];
    for (let round = 1; round < ROUNDS; round++)
      pair = await sortByOnsets(await fitFrom(round, pair), job);
    return withHighBand(pair, long, signal);
  }

  const bass = hasBass ? count - 1 : undefined;
  const first = await findBearings(wide, bass ?? count, signal);
  const compass = new Compass(band);
  const seatsOf = (bearings: readonly Bearing[]): Seat[] =>
    range(count).map((source) => compass.seatOf(bearings.at(source)));
  let images = await realign(await fitFrom(0), seatsOf(first), bass, signal);
  if (drums) images = withDrumsApart(images, drums);
  for (let round = 1; round < ROUNDS; round++) {
    const seats = seatsOf(bearingsOf(images, band, longestDelay(first)));
    // The rule for a bass would give it the kick drum.
    images = await realign(await fitFrom(round, images), seats, drums ? undefined : bass, signal);
  }
  return withHighBand(images, long, signal);
}

function samplesOf(band: Spectrogram): Audio {
  return istft(band, (band.frames * band.transform.windowLength) / 2);
}

function longestDelay(bearings: readonly Bearing[]): number {
  const spans = bearings
    .map(({ delays }) => Math.max(...delays.map(Math.abs)))
    .sort((a, b) => a - b);
  return DELAY_MARGIN.factor * (spans.at(spans.length >> 1) ?? 0) + DELAY_MARGIN.seconds;
}

/** The bearing of each image, read from the bins in which it is most of the mixture. */
function bearingsOf(
  images: readonly Spectrogram[],
  mixture: Spectrogram,
  longest: number,
): Bearing[] {
  const total = powerOf(mixture);
  const faint = (1e-7 * sumOf(total)) / total.length;
  return toShares(images.map(powerOf)).map((share, source) => {
    const weights = quotients(share, total, faint);
    return createBearingReader(images[source])({ weights, longest });
  });
}

/** Extends images to all frequencies: higher ones are clustered, with the top octave's shares as the prior. */
async function withHighBand(
  images: readonly Spectrogram[],
  mixture: Spectrogram,
  signal?: AbortSignal,
): Promise<Spectrogram[]> {
  const [{ bins: known }, { bins, frames }] = [images[0], mixture];
  const priors = toShares(images.map(powerOf)).map((share) =>
    meanOfTopOctave(share, frames).map((mean) => mean + LEAST_PRIOR),
  );
  await breathe(signal);
  // The last bin of the band has lost its imaginary part.
  const first = (known - 1) * frames;
  const planes = mixture.planes.map((plane) => plane.subarray(first));
  const high = { ...mixture, bins: bins - known + 1, planes };
  return createClusterer(high)(priors, CLUSTER_ITERATIONS, true).map((mask, source) => ({
    ...mixture,
    planes: masked(high, mask).planes.map((plane, at) =>
      concatenate([images[source].planes[at].subarray(0, first), plane]),
    ),
  }));
}
