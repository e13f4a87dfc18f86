import { buildModel, type Evidence, type SearchOptions } from "@fasst/evidence";
import { evidenceOfParts, fixedPower, freeFactor } from "@fasst/evidence/cues";
import type { MixtureModel } from "@fasst/schema";
import { type Audio, checkAudio, createRandom, FasstError } from "@fasst/tensor";
import { stft, windowLengthFor } from "@fasst/transforms";
import { Bands } from "@fasst/transforms/planes";
import type { Direction } from "./directions.js";
import { findImages } from "./images.js";

const WINDOW_MS = 64;
const CORRECTING_PATTERNS = 2;
const CORRECTING_ITERATIONS = 5;

/** A starting point for panned sources. */
export async function createPannedModel(
  audio: Audio,
  directions: readonly Direction[],
  options: SearchOptions = {},
): Promise<MixtureModel> {
  return buildModel(await measurePanned(audio, directions, options));
}

/** What comes from each direction: the power of {@link findImages}, and a free factor that corrects it. */
export async function measurePanned(
  audio: Audio,
  directions: readonly Direction[],
  options: SearchOptions = {},
): Promise<Evidence> {
  checkAudio(audio);
  const { sampleRate, channels } = audio;
  if (directions.length === 0 || directions.some(({ gains }) => gains.length !== channels.length)) {
    throw new FasstError(
      `Give at least one direction, each with ${channels.length} gains: one for each channel.`,
    );
  }
  const mixture = stft(audio, windowLengthFor(WINDOW_MS, sampleRate));
  const images = await findImages(mixture, directions, options);
  const random = createRandom(options.seed ?? 1);
  const bands = new Bands(mixture);
  const nearOne = (): number => (0.8 + 0.4 * random.uniform()) / Math.sqrt(CORRECTING_PATTERNS);
  const parts = images.map(({ place, rough, lowPower }) => {
    const power = bands.spread(rough);
    power.data.set(lowPower);
    const factors = [freeFactor(mixture, CORRECTING_PATTERNS, nearOne)];
    return { place, spectrum: { ...fixedPower(power), factors } };
  });
  return evidenceOfParts(mixture, parts, CORRECTING_ITERATIONS);
}
