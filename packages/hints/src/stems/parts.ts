import type { Evidence, Place } from "@fasst/evidence";
import { fixedPowers, predictionOf } from "@fasst/evidence/cues";
import type { Prediction } from "@fasst/schema";
import { createTensor } from "@fasst/tensor";
import {
  addScaled,
  blur,
  range,
  rootsOf,
  soften,
  sumOf,
  times,
  toShares,
} from "@fasst/tensor/arrays";
import { istft, type Spectrogram } from "@fasst/transforms";
import {
  binCovariance,
  directionOf,
  fullRankMixing,
  masked,
  powerOf,
} from "@fasst/transforms/planes";
import { crossOf, less, weightedSum } from "./arithmetic.js";
import { coherenceOf } from "./overlap.js";

const SOFTENING = 0.07;
const SPREAD = 0.02;
/** Keeps the filter defined where the stems leave nothing to it, as a share of the mixture's power. */
const FLOOR = 1e-9;
/** The bins and frames over which a stem is compared with what no stem has. */
const NEARBY = { phase: 2, level: 8 };
const BY_CHANCE = 0.05;

/** A source's stem, and how far it is to be followed. */
export interface Stem {
  name: string;
  sound: Spectrogram;
  /** The part of it, from 0 to 1, that is to be filtered from the mixture again. */
  doubt: number;
  /** The part of each bin that the user's other hints let it keep. */
  kept: Float64Array;
  /** Whether it is only what the stems of others leave. */
  isRest: boolean;
}

/**
 * Stems as evidence. The trusted part of each predicts its source, phase and all. The powers describe
 * what that leaves: the doubted parts, and the sound that no stem has or may keep.
 */
export function evidenceOf(
  stems: readonly Stem[],
  mixture: Spectrogram,
  length: number,
): { evidence: Evidence; predictions: Prediction[] } {
  const sounds = stems.map(({ sound, kept }) => masked(sound, kept));
  const trusted = sounds.map((sound, at) => weightedSum([sound], [1 - stems[at].doubt]));
  const unowned = less(mixture, sounds);
  const [unownedPower, whole] = [powerOf(unowned), powerOf(mixture)];
  const floor = (FLOOR * sumOf(whole)) / whole.length;
  const claims = toShares(stems.map((stem) => claimOf(stem, unowned, unownedPower, floor)));
  const images = stems.map(({ doubt }, at) => {
    const power = times(
      claims[at],
      unownedPower.map((own) => own + floor),
    );
    addScaled(
      power,
      doubt ** 2,
      times(soften(powerOf(sounds[at]), mixture.frames, SOFTENING), stems[at].kept),
    );
    return { place: placeOf(stems[at].sound), power };
  });
  const { sources, ...evidence } = fixedPowers(less(mixture, trusted), images);
  const noisePsd = createTensor([mixture.bins], FLOOR * floor + 1e-100);
  const estimation = { ...evidence.fitting?.estimation, iterations: 1 };
  return {
    evidence: {
      ...evidence,
      fitting: { noisePsd, estimation },
      sources: sources.map((source, at) => ({ ...source, name: stems[at].name })),
    },
    predictions: trusted.map((sound) => predictionOf(istft(sound, length))),
  };
}

/**
 * How strongly a source claims what no stem has. Sound that has dropped out of a stem is still in
 * phase with what is left of it, so a clean stem gets little of what its neighbour has lost.
 */
function claimOf(
  { sound, kept, isRest }: Stem,
  unowned: Spectrogram,
  unownedPower: Float64Array,
  floor: number,
): Float64Array {
  const shape = [sound.bins, sound.frames];
  const power = powerOf(sound);
  const overlaps = rootsOf(times(power, unownedPower), 1e-100);
  const cosines = crossOf(sound, unowned).real.map((value, at) => value / overlaps[at]);
  const alike = blur({ shape, data: cosines }, NEARBY.phase, NEARBY.phase).data;
  const levels = blur({ shape, data: rootsOf(power, floor) }, NEARBY.level, NEARBY.level).data;
  const weight = isRest ? 1 : (BY_CHANCE + coherenceOf(sound, unowned)) ** 2;
  // One that has had to give sound up takes it back only if nobody else may have it.
  return levels.map(
    (level, at) => weight * level * (BY_CHANCE + alike[at] ** 2) * (kept[at] === 1 ? 1 : 1e-9),
  );
}

/** Where a stem sits, frequency by frequency. */
function placeOf(sound: Spectrogram): Place {
  const weights = new Float64Array(sound.frames).fill(1);
  const covariances = range(sound.bins).map((bin) =>
    directionOf(binCovariance(sound, bin, weights), SPREAD),
  );
  return { mixing: "convolutive", adapt: "fixed", value: fullRankMixing(covariances) };
}
