import { type Nearest, nearestRows, withDirections } from "@fasst/kernels/operations";
import { breathe, invertHermitian } from "@fasst/tensor";
import { dot, range, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { standardise } from "../align.js";
import { binHertz, sharesOfRows } from "../levels.js";
import type { Seat } from "../seats.js";
import { blendStrands, type Strand, strandsOf } from "./strands.js";

const MOST_EVIDENCE = 3;
const BASS = { hertz: 250, evidence: 4 };
/** Weak likenesses add up to little beside the doubt, so that a strand like no other is left to itself. */
const LINKS = { count: 20, exponent: 4, doubt: 0.5, weight: 3 };
const PASSES = 10;
const SHARPNESS = 2;
const BALANCING_STEPS = 12;
const LOADING = 1e-9;

/**
 * Sorts the images of a separation frequency by frequency, so that each holds one source. A strand
 * goes to the source whose seat suits it, and to which strands with a like envelope go: the partials
 * of a note, or the bins of a drum, decide together. Where that stays in doubt, it is shared.
 * The source `bass` has no seat to go by, and takes the strong low and the weak high strands.
 */
export async function realign(
  images: readonly Spectrogram[],
  seats: readonly Seat[],
  bass: number | undefined,
  signal?: AbortSignal,
): Promise<Spectrogram[]> {
  const [{ frames }, count] = [images[0], images.length];
  const measured = images.map(measure);
  const strands = strandsOf(
    measured.map(({ power }) => power),
    frames,
  );
  const covariances = measured.map((own) => own.covariances);
  const evidence = evidenceOf(strands, covariances, seats, { bass, hertz: binHertz(images[0]) });
  await breathe(signal);
  const envelopes = strands.map(({ magnitudes }) => standardise(magnitudes));
  const links = linksOf(nearestRows(envelopes, LINKS.count, count));
  const sharpness = Float64Array.from(strands, ({ share }) => SHARPNESS * Math.sqrt(count * share));
  let beliefs: Float64Array = new Float64Array(evidence.length);
  for (let pass = 0; pass < PASSES; pass++) {
    await breathe(signal);
    beliefs = scoresOf(evidence, beliefs, links, sharpness);
    for (let first = 0; first < beliefs.length; first += count ** 2) balance(beliefs, first, count);
  }
  return blendStrands(images, beliefs);
}

/** The F × N power of an image, and its covariance at each frequency. */
function measure(image: Spectrogram): { power: Float64Array; covariances: Float64Array } {
  return withDirections(image, (directions) => {
    const power = directions.power();
    const shares = sharesOfRows(power, image.frames);
    return { power, covariances: directions.weigh(shares).covariances(LOADING) };
  });
}

/** For each strand and source: the log-likelihood that the strand comes from there, less the mean of all. */
function evidenceOf(
  strands: readonly Strand[],
  covariances: readonly Float64Array[],
  seats: readonly Seat[],
  { bass, hertz }: { bass?: number; hertz: number },
): Float64Array {
  const [count, [channels]] = [seats.length, seats[0][0].shape];
  const size = channels ** 2;
  const evidence = new Float64Array(strands.length * count);
  for (const bin of range(strands.length / count)) {
    const inverses = seats.map((seat) => invertHermitian(seat[bin]));
    const lowness = clamp(Math.log2(BASS.hertz / (1 + bin * hertz)), 1);
    covariances.forEach((matrices, image) => {
      const strand = bin * count + image;
      const [data, imag] = [0, 1].map((part) => matrices.subarray((2 * bin + part) * size));
      const densities = inverses.map(
        ({ inverse, determinant }) =>
          -channels * Math.log(dot(inverse.data, data) + dot(inverse.imag, imag)) -
          Math.log(determinant),
      );
      const seated = densities.filter((_, source) => source !== bass);
      const mean = sumOf(seated) / seated.length;
      densities.forEach((density, source) => {
        evidence[strand * count + source] =
          source === bass
            ? BASS.evidence * lowness * (strands[strand].share - 1 / count)
            : clamp(density - mean, MOST_EVIDENCE);
      });
    });
  }
  return evidence;
}

/** For each strand, its ties to those that rise and fall in the same way. */
interface Links {
  readonly to: Int32Array;
  readonly weights: Float64Array;
}

function linksOf({ indices, likenesses }: Nearest): Links {
  const weights = new Float64Array(likenesses).map((likeness) => likeness ** LINKS.exponent);
  for (let first = 0; first < weights.length; first += LINKS.count) {
    const total = LINKS.doubt + sumOf(weights.subarray(first, first + LINKS.count));
    for (let at = first; at < first + LINKS.count; at++) weights[at] *= LINKS.weight / total;
  }
  return { to: indices, weights };
}

/** How well each strand suits each source, by its own evidence and by what is believed of its links. */
function scoresOf(
  evidence: Float64Array,
  beliefs: Float64Array,
  { to, weights }: Links,
  sharpness: Float64Array,
): Float64Array {
  const count = evidence.length / sharpness.length;
  const scores = new Float64Array(evidence.length);
  for (let strand = 0, at = 0; strand < sharpness.length; strand++) {
    for (let source = 0; source < count; source++, at++) {
      let score = evidence[at];
      for (let link = strand * LINKS.count; link < (strand + 1) * LINKS.count; link++)
        score += weights[link] * beliefs[to[link] * count + source];
      scores[at] = Math.exp(sharpness[strand] * score);
    }
  }
  return scores;
}

/** Sinkhorn's scaling: each source gets about one strand of a frequency, and each strand is used once. */
function balance(scores: Float64Array, first: number, count: number): void {
  for (let step = 0; step < BALANCING_STEPS; step++) {
    for (let source = 0; source < count; source++) normalise(scores, first + source, count, count);
    for (let strand = 0; strand < count; strand++)
      normalise(scores, first + strand * count, 1, count);
  }
}

/** Makes `count` values that are `step` apart add up to 1. */
function normalise(values: Float64Array, first: number, step: number, count: number): void {
  let sum = 0;
  for (let at = 0; at < count; at++) sum += values[first + at * step];
  for (let at = 0; at < count; at++) values[first + at * step] /= sum;
}

function clamp(value: number, limit: number): number {
  return Math.max(-limit, Math.min(limit, value));
}
