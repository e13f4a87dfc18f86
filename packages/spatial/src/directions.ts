import { type Audio, bestAssignment, checkInteger, LIMITS } from "@fasst/tensor";
import { dot, range, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { diffuseShare, MOST_DIFFUSE } from "./how-mixed.js";
import {
  checkMultichannel,
  confidence,
  liftGains,
  principalAxes,
  turnOf,
  type Zones,
  zonesOf,
} from "./zones.js";

/** Where a panned source sits. */
export interface Direction {
  /** Its gain in each channel, of norm 1. */
  readonly gains: Float64Array;
  /** Its angle in degrees, from −45 (the first channel, left) to 45 (the last, right). */
  readonly angle: number;
  /** How clearly it shows in the recording, from 0 (a guess) to 1 (the clearest source). */
  readonly strength: number;
  /** The share of its sound that comes from all sides, as reverberation does. Default: it is measured. */
  readonly diffuse?: number;
}

/** What is known of the directions. */
export interface DirectionOptions {
  /** How many there are. Default: as many as in `previous`, or else as many as show clearly. */
  sources?: number;
  /** Those of an earlier part of the recording. They keep their places, even while they rest. */
  previous?: readonly Direction[];
  /** An STFT of the recording, which may save one. @internal */
  spectrogram?: Spectrogram;
}

// The histogram covers half a turn, so that a source of opposite polarity in one channel is found.
const CELLS = 360;
/** Reverberation scatters the votes of a source, so they are gathered from further away. */
const PEAK_RADIUS = { dry: 3, diffuse: 11 };
const LEAST_GAP = (3 * Math.PI) / 180;
const LEAST_STRENGTH = 0.015;
const LOUDNESS_EXPONENT = 0.25;
const MOST_COUNTED = 8;
/** A faint peak is chance below this strength, and the flank of a clear one within this angle. */
const FAINT = { chance: 0.001, flank: (11 * Math.PI) / 180 };

/**
 * Finds panned sources, from left to right, as the peaks of a histogram of the angles of the
 * time-frequency zones where one source dominates.
 */
export function findDirections(
  audio: Audio,
  { sources, previous = [], spectrogram }: DirectionOptions = {},
): Direction[] {
  checkMultichannel(audio);
  if (sources !== undefined) checkInteger("sources", sources, 1, LIMITS.spatialComponents);
  const axes = principalAxes(audio);
  const along = (turn: number): Float64Array =>
    axes[0].map((first, at) => Math.cos(turn) * first + Math.sin(turn) * axes[1][at]);

  const zones = zonesOf(audio, axes, spectrogram);
  const diffuse = diffuseShare(zones);
  const radius =
    PEAK_RADIUS.dry + ((PEAK_RADIUS.diffuse - PEAK_RADIUS.dry) * diffuse) / MOST_DIFFUSE;
  const flat = findPeaks(zones, Math.round(radius)).map((peak) => ({
    ...peak,
    gains: along(peak.turn),
  }));
  const lifted = audio.channels.length > 2 ? liftGains(audio, zones, flat) : undefined;
  const peaks = flat.map(({ gains, strength }, at) => directionOf(lifted?.[at] ?? gains, strength));
  const clear = peaks.filter(isClear).length;
  const count = sources ?? (previous.length || Math.min(Math.max(clear, 1), MOST_COUNTED));
  const found: Direction[] = [];
  for (const candidate of [...peaks, ...previous].sort(
    (one, other) => other.strength - one.strength,
  )) {
    if (found.length < count && gapTo(found, candidate) >= LEAST_GAP) found.push(candidate);
  }
  // Sources that do not show are put where they take least from those that do.
  const guesses = range(CELLS / 2 + 1).map((cell) =>
    directionOf(along((Math.PI * cell) / CELLS), 0),
  );
  while (found.length < count) {
    const gaps = guesses.map((guess) => gapTo(found, guess));
    found.push(guesses[gaps.indexOf(Math.max(...gaps))]);
  }
  found.sort((one, other) => one.angle - other.angle);
  const all = found.map((direction) => ({ ...direction, diffuse }));
  if (previous.length !== count) return all;
  // The root makes one long move cheaper than many short ones, so a newcomer displaces nobody else.
  const costs = previous.map((old) =>
    found.map((direction) => -Math.sqrt(gapTo([old], direction))),
  );
  return bestAssignment(costs).map((index) => all[index]);
}

/** Whether a direction stands out of the recording by itself. */
export function isClear({ strength }: Direction): boolean {
  return strength >= LEAST_STRENGTH;
}

/** Those of the directions that were asked for in which there can be a source. Others would split one. */
export function withoutChance(directions: readonly Direction[]): Direction[] {
  const clear = directions.filter(isClear);
  if (clear.length === 0) return [...directions];
  return directions.filter(
    (one) => isClear(one) || (one.strength >= FAINT.chance && gapTo(clear, one) > FAINT.flank),
  );
}

function directionOf(gains: Float64Array, strength: number): Direction {
  // For two channels the inverse of the panning law; for more, of their centre of power.
  const position = sumOf(gains.map((gain, at) => gain * gain * at)) / (gains.length - 1);
  const angle = (Math.asin(Math.sqrt(Math.min(position, 1))) * 180) / Math.PI - 45;
  return { gains: sumOf(gains) < 0 ? gains.map((gain) => -gain) : gains, angle, strength };
}

/** The angle, in radians, to the nearest of `others`. */
function gapTo(others: readonly Direction[], { gains }: Direction): number {
  return Math.acos(
    Math.min(1, Math.max(0, ...others.map((other) => Math.abs(dot(other.gains, gains))))),
  );
}

/** The histogram's peaks, the most prominent first. `turn` is the angle from the first axis. */
function findPeaks(zones: Zones, radius: number): { turn: number; strength: number }[] {
  const { left, right, real } = zones;
  const counts = new Float64Array(CELLS);
  const weights = new Float64Array(CELLS);
  const offsets = new Float64Array(CELLS);
  for (let at = 0; at < real.length; at++) {
    const weight = confidence(zones, at, real[at] ** 2);
    if (weight === 0) continue;
    const position = (turnOf(zones, at) / Math.PI + 1) * CELLS;
    const cell = Math.round(position) % CELLS;
    // Loud zones count a little more, or a bass would be lost among the many bins of the treble.
    counts[cell] += weight * (left[at] + right[at]) ** LOUDNESS_EXPONENT;
    // The purest zones place a peak within its cells.
    const purity = weight * weight * weight * weight;
    weights[cell] += purity;
    offsets[cell] += purity * (position - Math.round(position));
  }
  const around = Float64Array.from(range(2 * radius + 1), (index) => index - radius);
  const near = (values: Float64Array, cell: number): Float64Array =>
    around.map((step) => values[(cell + step + CELLS) % CELLS]);
  const taper = around.map((step) => radius + 1 - Math.abs(step));
  const heights = counts.map((_, cell) => dot(near(counts, cell), taper));
  const prominences = heights.map((_, cell) => prominence(heights, cell));
  const clearest = Math.max(...prominences);
  return range(CELLS)
    .filter((cell) => prominences[cell] > 0)
    .map((cell) => {
      const shift = dot(near(weights, cell), around) + sumOf(near(offsets, cell));
      const turn = ((cell + shift / sumOf(near(weights, cell))) * Math.PI) / CELLS;
      return { turn, strength: prominences[cell] / clearest };
    })
    .sort((one, other) => other.strength - one.strength);
}

/** How far one must descend from `cell` to reach higher ground, on a circle. */
function prominence(heights: Float64Array, cell: number): number {
  const valleys = [1, CELLS - 1].map((step) => {
    let lowest = heights[cell];
    for (
      let at = (cell + step) % CELLS;
      at !== cell && heights[at] <= heights[cell];
      at = (at + step) % CELLS
    ) {
      lowest = Math.min(lowest, heights[at]);
    }
    return lowest;
  });
  return heights[cell] - Math.max(...valleys);
}
