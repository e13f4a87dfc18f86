import type { Place } from "@fasst/evidence";
import type { Directions } from "@fasst/kernels/operations";
import type { Spectrogram } from "@fasst/transforms";
import type { Activities } from "../align.js";
import { calmOf, salienceOf } from "../levels.js";
import { directnessOf } from "./direct.js";
import type { Loudness } from "./loudness.js";
import { mixingOf, trackTalker } from "./track.js";

/** Where a talker is. */
export interface Placed {
  readonly place: Place;
  /** In a loud noise, F × N values from 0 to 1: how surely a sound comes straight from there. */
  readonly directness?: Float64Array;
}

/** Where the sounds of a meeting come from. */
export interface Places {
  readonly talkers: readonly Placed[];
  readonly noise: Place;
}

/** A frame that teaches this much less than a talker's best is left out, which spares its work. */
const LEAST_SOLO = 1e-4;

/**
 * The place of each talker, from loud bins of frames that are theirs by their `shares`, and of the noise,
 * from quiet bins. `seated` says how surely each talker speaks from each seat.
 */
export function learnPlaces(
  spectrogram: Spectrogram,
  directions: Directions,
  loudness: Loudness,
  shares: Activities,
  seated: readonly Activities[],
): Places {
  const { sharp, isNoisy } = loudness;
  const [loud, quiet] = [new Float64Array(sharp.length), new Float64Array(sharp.length)];
  for (let bin = 0; bin < spectrogram.bins; bin++)
    weighRow(loud, quiet, loudness, bin, spectrogram.frames);
  // A free mixing would soon take in a loud noise.
  const adapt = isNoisy ? "fixed" : "free";
  const mixing = "convolutive";
  return {
    talkers: shares.map((own, talker): Placed => {
      const solo = soloOf(own);
      const teaches = directions.weigh(loud, solo);
      const found = trackTalker(teaches, spectrogram, seated[talker]);
      // A block holds too few frames to fit its mixing to, or to find a direct sound in.
      if (found.blockFrames) return { place: { mixing, adapt: "fixed", ...found } };
      const directness = isNoisy
        ? directnessOf(spectrogram, teaches.sums(), { ...loudness, loud }, solo)
        : undefined;
      return { place: { mixing, adapt, ...found }, directness };
    }),
    noise: { mixing, adapt, value: mixingOf(directions.weigh(quiet), spectrogram) },
  };
}

/** Writes how much each frame of one frequency teaches of a talker, and of the noise. */
function weighRow(
  loud: Float64Array,
  quiet: Float64Array,
  { sharp, power, floor }: Loudness,
  bin: number,
  frames: number,
): void {
  const noise = floor[bin];
  for (let at = bin * frames; at < (bin + 1) * frames; at++) {
    if (!(power[at] > 1e-200)) continue;
    const salience = salienceOf(power[at], noise);
    const calm = calmOf(salience);
    const peak = sharp[at] / power[at];
    loud[at] = salience * salience * peak;
    quiet[at] = calm * calm * peak;
  }
}

/** How much each frame teaches of a talker who has these shares of them. */
function soloOf(shares: Float64Array): Float64Array {
  const best = shares.reduce((most, share) => Math.max(most, share), 0);
  return shares.map((share) => (share / best) ** 8).map((solo) => (solo > LEAST_SOLO ? solo : 0));
}
