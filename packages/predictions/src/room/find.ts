import { type Audio, checkAudio, type JobOptions } from "@fasst/tensor";
import { above, energyOf, shareOf, sumOf } from "@fasst/tensor/arrays";
import { hopSeconds } from "@fasst/transforms/planes";
import {
  bandsOf,
  binsWithin,
  type FoundSound,
  lingering,
  localPower,
  lowRatio,
} from "../unexplained.js";
import { measureEchoes } from "./echoes.js";
import { FASTEST, fitRoom, LATE_SECONDS, RATIO_OF_A_HALL, SPEECH } from "./fit.js";
import { planRoom, type Room, roomOf } from "./plan.js";

/** The late reverberation of a recording. */
export interface Reverberation extends FoundSound {
  /** For how many seconds after a sound its reverberation is predicted. */
  seconds: number;
}

const BAND_EDGES = [500, 2000, 4000, 8000];
const DECAY_SECONDS = 0.5;
/** In a hall the late sound is as strong as the power that lingers. It falls with this power of the ratio. */
const ORDER = 2.5;
const MOST_LEVEL = 4;
/** Held notes never fall fast either. They show in that this share of the bins keeps this ratio. */
const HELD = { quantile: 0.4, ratio: 0.34, order: 12 };
/** Taking all of a bin makes holes that are heard. */
const MOST_SHARE = 0.9;
/** The decay takes at most this much of the share of the energy that the filter took. */
const MOST_OF_FILTERS = 0.8;
const EASING = { factor: 0.7, steps: 12 };
/** What a level takes is judged by one bin in so many. */
const STRIDE = 7;

/**
 * Finds the late reverberation of a recording on any number of channels, or nothing if it was not
 * made in a room that rings. It needs some seconds of sound, in which nothing moves far.
 */
export async function findReverberation(
  audio: Audio,
  job: JobOptions = {},
): Promise<Reverberation | undefined> {
  checkAudio(audio);
  const room = roomOf(measureEchoes(audio));
  if (!room) return undefined;
  const fitted = await fitRoom(audio, planRoom(room, audio), job);
  const mostTaken = MOST_OF_FILTERS * (1 - energyOf(fitted.rest) / energyOf(audio));
  return { ...fitted, unexplained: lateDecay(fitted.rest, room, mostTaken), seconds: room.seconds };
}

/** No sound in a room ends faster than the room lets it, so the fastest decays tell what is left of it. */
function lateDecay(rest: Audio, { rings }: Room, mostTaken: number): FoundSound["unexplained"] {
  const { grid, power } = localPower(rest, true);
  const { bins, frames, sampleRate } = grid;
  const hop = hopSeconds(grid);
  const late = lingering(
    power,
    frames,
    Math.round(LATE_SECONDS / hop),
    1e-6 ** (hop / DECAY_SECONDS),
  );
  const hertzOf = (bin: number): number => (bin * sampleRate) / 2 / (bins - 1);
  const bands = bandsOf(grid, BAND_EDGES).filter((band) => rings(hertzOf(band[band.length >> 1])));
  const speech = binsWithin(grid, SPEECH).filter((bin) => rings(hertzOf(bin)));
  const most = lowRatio(power, late, frames, speech, FASTEST);
  const usual = lowRatio(power, late, frames, speech, HELD.quantile);
  const trust = 1 - above(usual, HELD.ratio, HELD.order);
  const levels = bands.map((band) => {
    const own = hertzOf(band[0]) < SPEECH.to ? most : lowRatio(power, late, frames, band, FASTEST);
    return trust * Math.min(MOST_LEVEL, (Math.min(most, own) / RATIO_OF_A_HALL) ** ORDER);
  });
  const planes = { power, late, shares: new Float64Array(power.length) };
  const fill = (step: number, stride: number): number =>
    sumOf(
      bands.map(([first, ...others], index) => {
        const level = levels[index] * EASING.factor ** step;
        return fillShares(
          planes,
          level,
          first * frames,
          (first + others.length + 1) * frames,
          stride,
        );
      }),
    );
  // Breath and noise fill the valleys of a spectrum as a hall does, but no filter predicts them.
  const limit = (mostTaken * sumOf(power)) / STRIDE;
  let step = 0;
  while (step < EASING.steps - 1 && fill(step, STRIDE) > limit) step++;
  fill(step, 1);
  return { grid, share: { shape: [bins, frames], data: planes.shares } };
}

/** Writes the shares of some bins at a `level` of the decay, and returns the energy that they take. */
function fillShares(
  { power, late, shares }: Record<"power" | "late" | "shares", Float64Array>,
  level: number,
  first: number,
  end: number,
  stride: number,
): number {
  let taken = 0;
  for (let at = first; at < end; at += stride) {
    const share = (shares[at] = Math.min(MOST_SHARE, shareOf(level * late[at], power[at])));
    taken += power[at] * share * (2 - share);
  }
  return taken;
}
