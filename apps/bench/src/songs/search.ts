// The exponents that give songs the best mean SDR, if each bin is divided by its signs.
import { MUSIC_STEMS } from "@fasst/music/cues";
import { createTensor, invertHermitian, type Tensor } from "@fasst/tensor";
import { addScaled, dot, range, rowOf, sumOf, times, toShares } from "@fasst/tensor/arrays";
import { type Lesson, SIGNS } from "./lessons.js";

const [MELODY, OTHER] = [MUSIC_STEMS.indexOf("melody"), MUSIC_STEMS.indexOf("other")];
/** What each stem's SDR counts for. The voice is what most users want. */
const IMPORTANCE = [1, 1, 1.5, 1];
/** The decibels that an exponent costs whose sign then moves the odds by a factor of e. */
const CAUTION = 0.07;
/** This sign keeps the melody silent in its rests, which no score here rewards. It stays as it is. */
const PINNED = SIGNS.indexOf("sings");
const STEPS = { count: 40, size: 0.25, momentum: 0.75 };

/** The mean SDR of each stem, and the slope of their weighted mean over the stems × signs exponents. */
export function assess(
  lessons: readonly Lesson[],
  exponents: Tensor,
): { sdr: number[]; slope: Tensor } {
  const counts = MUSIC_STEMS.map(
    (_, stem) =>
      lessons.flatMap(({ stems }) => stems).filter((one) => one.index === stem && one.isScored)
        .length,
  );
  const sdr = counts.map(() => 0);
  const slope = createTensor(exponents.shape);
  for (const { signs, weights, stems } of lessons) {
    const shares = toShares(
      stems.map(({ index }) => {
        const odds = new Float64Array(weights.length);
        rowOf(exponents, index).forEach((exponent, sign) => addScaled(odds, exponent, signs[sign]));
        return odds.map(Math.exp);
      }),
    );
    // Where nobody sings, the melody is scored as part of `other`.
    const lead = stems.findIndex(({ index, isScored }) => index === MELODY && !isScored);
    const pulls = stems.map(() => new Float64Array(weights.length));
    stems.forEach(({ index, best, energy, floor, isScored }, at) => {
      if (!isScored) return;
      const members = index === OTHER && lead >= 0 ? [at, lead] : [at];
      const misses = best.slice();
      for (const member of members) addScaled(misses, -1, shares[member]);
      const weighted = times(misses, weights);
      const error = dot(weighted, misses) + floor;
      sdr[index] += (10 * Math.log10(energy / error)) / counts[index];
      const gain =
        (20 * IMPORTANCE[index]) / (Math.LN10 * error * counts[index] * sumOf(IMPORTANCE));
      for (const member of members) addScaled(pulls[member], gain, weighted);
    });
    const mean = new Float64Array(weights.length);
    pulls.forEach((pull, at) => addScaled(mean, 1, times(pull, shares[at])));
    stems.forEach(({ index }, at) => {
      addScaled(pulls[at], -1, mean);
      const [onOdds, row] = [times(pulls[at], shares[at]), rowOf(slope, index)];
      signs.forEach((values, sign) => (row[sign] += dot(onOdds, values)));
    });
  }
  return { sdr, slope };
}

/** Climbs from `start`, by steps that allow for how far the signs go together. */
export function searchExponents(lessons: readonly Lesson[], start: Tensor): Tensor {
  const [stems, count] = start.shape;
  const meanOf = (sum: (lesson: Lesson) => number): number =>
    sumOf(lessons.map((lesson) => sum(lesson) / lesson.weights.length)) / lessons.length;
  const moments = createTensor([count, count], (at) =>
    meanOf(({ signs }) => dot(signs[at % count], signs[Math.floor(at / count)])),
  );
  const variances = range(count).map((sign) => {
    const variance =
      moments.data[sign * (count + 1)] - meanOf(({ signs }) => sumOf(signs[sign])) ** 2;
    moments.data[sign * (count + 1)] += sign === PINNED ? 1e9 : CAUTION * variance + 1e-6;
    return variance;
  });
  const { inverse } = invertHermitian(moments);

  const exponents = { shape: start.shape, data: start.data.slice() };
  const speeds = new Float64Array(start.data.length);
  for (let step = 0; step < STEPS.count; step++) {
    const { slope } = assess(lessons, exponents);
    for (const stem of range(stems)) {
      const own = rowOf(exponents, stem);
      const net = rowOf(slope, stem).map(
        (rise, sign) => rise - 2 * CAUTION * variances[sign] * own[sign],
      );
      for (const sign of range(count)) {
        const at = stem * count + sign;
        speeds[at] = STEPS.momentum * speeds[at] + STEPS.size * dot(rowOf(inverse, sign), net);
      }
    }
    addScaled(exponents.data, 1, speeds);
  }
  return exponents;
}
