import { spreadPitches } from "@fasst/dictionaries/internal";
import type { Plane } from "@fasst/kernels/operations";
import { above, blurSeries, quantiles, rootsOf, type Samples, sumOf } from "@fasst/tensor/arrays";
import { cheapestLine } from "./line.js";
import { perBand, type Song } from "./song.js";

const STEPS_PER_SEMITONE = 5;
const LOWEST_HZ = 100;
const OCTAVES = 3;
const STEPS = 12 * OCTAVES * STEPS_PER_SEMITONE + 1;
/** Magnitudes are raised to this power, so that one loud partial does not decide alone. */
const COMPRESSION = 0.6;
/** A partial is what stands above the median of this many hertz. */
const BACKGROUND_HZ = 150;
/** Off its partials a template is negative, by this share of its mean: that counters octave errors. */
const TEMPLATE_OFFSET = 0.3;
/** What a leap of a semitone costs, in seconds of typical salience; wide leaps cost no more than 8. */
const LEAP_SECONDS = 0.005;
const WIDEST_LEAP = 8;
/** The salience that makes a frame half believed: against all that sounds, and the melody's loud frames. */
const KNEE_OVER_MIXTURE = 0.08;
const KNEE_OVER_LEVEL = 0.3;
/** The speed of the pitch, in semitones a second, that makes a frame half believed. */
const KNEE_SPEED = 1.5;

/** The melody's line through a segment. */
export interface PitchTrack {
  /** The pitch of each frame in Hz. */
  pitches: Float64Array;
  /** How likely it is that the melody sounds in each frame, from 0 to 1. */
  voicing: Float64Array;
  /** The salience of the melody's loud frames, at the recording's own level. */
  level: number;
}

/** What the tracker knows beside the song. */
export interface PitchHints {
  /** B × N: how far each bin may belong to the melody, from 0 to 1. */
  weights: Plane;
  /** Whether to doubt a pitch that stands still. */
  motion: boolean;
  /** The end of the segment before, as far as this one begins with it, and its level. */
  earlier?: Omit<PitchTrack, "voicing">;
}

/** In the fine bands, a bell round each partial of `pitches`, `bins` wide at 0 Hz and wider by `spread` of the frequency. */
export function combOf(song: Song, pitches: Plane, bins: number, spread: number): Plane {
  const { hertzPerBin, fineBands } = song;
  const hertz = perBand(song, (own) => own, fineBands);
  const steepness = (own: number): number =>
    -0.5 / ((bins * hertzPerBin) ** 2 + (spread * own) ** 2);
  const distance = hertz.minus(hertz.over(pitches).rounded().atLeast(1).times(pitches));
  return distance
    .squared()
    .times(perBand(song, steepness, fineBands))
    .exp();
}

/** Follows the most salient pitch by the Viterbi algorithm, and judges where it is the melody. */
export function trackPitch(song: Song, { weights, motion, earlier }: PitchHints): PitchTrack {
  const { space, fineBands, hertzPerBin, frameRate } = song;
  // The bass below and the hiss above say little of a melody.
  const emphasis = perBand(song, (f) => above(f, 180, 4) * (f / 500) ** 0.3, fineBands);
  const reach = perBand(song, (f) => 1 - above(f, 3500, 4), fineBands);

  const sizes = song.magnitude.slice(0, fineBands);
  const heard = sizes.times(weights.slice(0, fineBands)).keep();
  const heights = heard.minus(heard.median("bands", BACKGROUND_HZ / hertzPerBin));
  const grid = spreadPitches(LOWEST_HZ, LOWEST_HZ * 2 ** OCTAVES, STEPS);
  const templates = templatesOf(song, space.row(grid), reach);
  const saliences = heights.times(emphasis).raised(COMPRESSION).weighedBy(templates);
  const path = bestPath(saliences, grid, frameRate, earlier?.pitches);

  const rows = saliences.entries();
  const salience = Float64Array.from(path, (step, frame) => Math.max(0, rows[step][frame]));
  const steadied = blurSeries(salience, 0.1 * frameRate);
  const energies = sizes
    .times(emphasis)
    .raised(2 * COMPRESSION)
    .times(reach)
    .columnSums();
  const mixture = blurSeries(rootsOf(energies), 0.1 * frameRate);
  // In a passage without the melody, the loudest instrument must not take its place at once.
  const unit = song.unit ** COMPRESSION;
  const [ownLevel] = quantiles(steadied, 0.9);
  const level = Math.max(ownLevel, (0.8 * (earlier?.level ?? 0)) / unit);
  const speed = pitchSpeed(path, salience, frameRate);
  const voicing = steadied.map(
    (value, frame) =>
      above(value, KNEE_OVER_MIXTURE * mixture[frame], 2) *
      above(value, KNEE_OVER_LEVEL * level, 4) *
      (motion ? above(speed[frame], KNEE_SPEED, 2) : 1),
  );
  return { pitches: Float64Array.from(path, (step) => grid[step]), voicing, level: unit * level };
}

/** For each of `pitches`, a column of weights of unit norm that add up its partials, the lower ones most. */
function templatesOf(song: Song, pitches: Plane, reach: Plane): Plane {
  const { space } = song;
  const partial = perBand(song, (hertz) => hertz, song.fineBands).over(pitches);
  const isReached = partial.rounded().atMost(1);
  const envelope = partial.plus(1).raised(-0.7).times(reach).times(isReached).keep();
  const comb = envelope.times(combOf(song, pitches, 0.7, 0.004)).keep();
  const [onPartials, overall] = [comb, envelope].map((plane) => space.row(plane.columnSums()));
  const templates = comb.minus(envelope.times(onPartials.shareOf(overall).times(TEMPLATE_OFFSET)));
  const norms = templates
    .squared()
    .columnSums()
    .map((energy) => Math.sqrt(energy) || 1);
  return templates.over(space.row(norms));
}

function bestPath(
  saliences: Plane,
  grid: Float64Array,
  frameRate: number,
  begun?: Float64Array,
): Int32Array {
  const frames = saliences.columns;
  const best = new Float64Array(frames);
  for (const row of saliences.entries()) raiseTo(best, row);
  const costs = saliences.read(-1 / (sumOf(best) / frames || 1)).data;
  // Where segments overlap, the line that the earlier one took is worth half a typical frame more.
  begun
    ?.subarray(0, frames)
    .forEach((pitch, frame) => (costs[grid.indexOf(pitch) * frames + frame] -= 0.5));
  const leap = LEAP_SECONDS * frameRate;
  return cheapestLine(costs, STEPS, leap / STEPS_PER_SEMITONE, WIDEST_LEAP * leap);
}

function raiseTo(highest: Float64Array, values: Samples): void {
  for (let at = 0; at < values.length; at++) if (values[at] > highest[at]) highest[at] = values[at];
}

/** Semitones a second of gliding round each frame. A singer's pitch never rests; a key's or a fret's does. */
function pitchSpeed(path: Int32Array, salience: Float64Array, frameRate: number): Float64Array {
  const glides = salience.map((weight, frame) => {
    const steps = Math.abs(path[frame] - path[Math.max(0, frame - 1)]);
    const isLeap = steps > 2 * STEPS_PER_SEMITONE;
    return isLeap ? 0 : (weight * Math.min(steps, 2) * frameRate) / STEPS_PER_SEMITONE;
  });
  const weights = blurSeries(salience, 0.3 * frameRate);
  return blurSeries(glides, 0.3 * frameRate).map((sum, frame) => sum / (weights[frame] || 1));
}
