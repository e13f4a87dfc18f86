import { correlate, type Plane } from "@fasst/kernels/operations";
import type { Precision } from "@fasst/tensor";
import { above, addScaled, dot, quantiles, range, times } from "@fasst/tensor/arrays";
import type { Signs } from "./evidence.js";
import { inPhase, powerOf, toSamples, toSpectra } from "./formulas.js";
import { highest, type Hit, type Peaks, peaksOf } from "./peaks.js";
import type { Song } from "./song.js";

/** The kick's waveform begins before its attack, is recognised by its head, and lasts this long. */
const SECONDS = { before: 0.015, head: 0.11, whole: 0.275 };
/** No drummer is faster. */
const LEAST_GAP_SECONDS = 0.06;
/** The loudest attacks are each tried as the kick, by how well the next best hits match them. */
const CANDIDATES = 6;
const MATCHES = 12;
/** A hit matches at least this well, against the fourth best. */
const LEAST_MATCH = 0.45;
const PASSES = 3;
/** The band in which the kick is looked for, and that in which it counts. */
const SEARCH_HZ = 300;
const KICK_HZ = 200;
/** The weight of the waveform against the other cues, during its hits and between them. */
const WEIGHT = { during: 0.7, between: 0.45 };
/** A waveform of which the other cues give the drums less than this is a note of the bass. */
const KNEE_AGREEMENT = 0.3;
const LEAST_SHARE = 0.05;

/**
 * Signs of the kick drum in the low bins. A kick is the same waveform at each hit, while the notes of
 * the bass change in pitch and phase, so the mean of its hits is the kick alone, however fast they come.
 * `guide` is a share of the drums that shows where to look, and `drums` the best that is known.
 */
export function followKick(song: Song, guide: Plane, drums: Plane): Signs {
  const { space, lows, hertzPerBin, bands } = song;
  const [{ rows, columns: frames }] = lows;
  const hop = rows - 1;
  const sampleRate = Math.round(2 * hop * hertzPerBin);
  const size = Math.ceil(SECONDS.whole * sampleRate);
  const perBin = (valueAt: (hertz: number) => number): Plane =>
    space.column(range(rows).map((bin) => valueAt(bin * hertzPerBin)));
  // Silence at both ends lets a hit begin before the recording, or ring on after it.
  const waveform = (gains?: Plane): Float64Array => {
    const padded = new Float64Array(frames * hop + 2 * size);
    padded.set(toSamples(lows, gains), size);
    return padded;
  };
  const search = perBin((hertz) => 1 - above(hertz, SEARCH_HZ, 2));
  const { precision } = space.workspace;
  const hits = findHits(
    waveform(guide.withRows(rows).root().times(search)),
    sampleRate,
    size,
    precision,
  );
  if (hits.length === 0) return {};

  const envelope = fade(size, 0.4);
  const train = fitWaveform(waveform(), hits, envelope);
  const kick = toSpectra(space, train.subarray(size, -size), 2 * hop);
  const reach = (hertz: number): number => 1 - above(hertz, KICK_HZ, 4);
  const [found, energy] = [inPhase(kick, lows).times(drums.withRows(rows)), powerOf([kick])].map(
    (plane) => plane.times(perBin(reach)).total(),
  );
  // The mean of a few hits still holds the notes that came with them.
  const belief = above(found, KNEE_AGREEMENT * energy, 4) * above(hits.length, 3, 4);
  const weights = new Float64Array(frames).fill(belief * WEIGHT.between);
  for (const { start } of hits) {
    const first = Math.max(0, Math.ceil((start - size - (hop >> 1)) / hop));
    for (let frame = first; frame < frames; frame++) {
      const age = size + frame * hop + (hop >> 1) - start;
      if (age >= size) break;
      weights[frame] = Math.max(weights[frame], belief * WEIGHT.during * envelope[age]);
    }
  }

  const share = inPhase(kick, lows)
    .atLeast(0)
    .shareOf(powerOf([lows]));
  // A sign that is raised to a weight of 0 says nothing.
  const weight = perBin((hertz) => (hertz < 2 * KICK_HZ ? reach(hertz) : 0)).times(
    space.row(weights),
  );
  const signs = space.keep(() => ({
    kickFound: weight,
    kick: share.plus(LEAST_SHARE).log().times(weight),
    notKick: share.rest().plus(LEAST_SHARE).log().times(weight),
  }));
  return Object.fromEntries(
    Object.entries(signs).map(([name, sign]) => [name, sign.withRows(bands.count)]),
  );
}

/** The hits of the waveform that explains most of a signal. None starts in its last `size` samples. */
function findHits(
  signal: Float64Array,
  sampleRate: number,
  size: number,
  precision: Precision,
): Hit[] {
  const gap = Math.ceil(LEAST_GAP_SECONDS * sampleRate);
  const window = fade(Math.ceil(SECONDS.head * sampleRate), 0.4);
  const headAt = (start: number): Float64Array => times(window, signal.subarray(start));
  const peaksUnder = (samples: Float64Array, pattern: Float64Array): Peaks => {
    const shape = new Float64Array(pattern.length);
    addScaled(shape, 1 / (Math.sqrt(dot(pattern, pattern)) || 1), pattern);
    return peaksOf(correlate(samples, shape, samples.length - size, precision));
  };

  const half = Math.ceil(gap / 2);
  const step = new Float64Array(2 * half).fill(-1).fill(1, half);
  const lead = half - Math.ceil(SECONDS.before * sampleRate);
  const attacks = highest(peaksUnder(times(signal, signal), step), gap, CANDIDATES);
  const candidates = attacks.map(({ start }) => peaksUnder(signal, headAt(start + lead)));
  const explained = candidates.map((peaks) =>
    highest(peaks, gap, MATCHES)
      .slice(1)
      .reduce((sum, { gain }) => sum + gain ** 2, 0),
  );
  const most = Math.max(...explained);
  if (!(most > 0)) return [];

  let hits = matchesIn(candidates[explained.indexOf(most)], gap);
  for (let pass = 1; pass < PASSES && hits.length > 0; pass++) {
    const mean = new Float64Array(window.length);
    for (const { start, gain } of hits) addScaled(mean, gain, headAt(start));
    hits = matchesIn(peaksUnder(signal, mean), gap);
  }
  // A match varies with the notes round it more than the hit does.
  const [usual] = quantiles(
    hits.map(({ gain }) => gain),
    0.5,
  );
  return hits.map(({ start, gain }) => ({ start, gain: Math.sqrt(gain / usual) }));
}

function matchesIn(peaks: Peaks, gap: number): Hit[] {
  const least = LEAST_MATCH * (highest(peaks, gap, 4).at(-1)?.gain ?? 0);
  return highest(peaks, gap, Infinity, least);
}

/** The train of one waveform at `hits`, which may overlap, that comes nearest to `signal`. */
function fitWaveform(signal: Float64Array, hits: Hit[], envelope: Float64Array): Float64Array {
  const fitted = new Float64Array(signal.length);
  const part = (all: Float64Array, start: number): Float64Array =>
    all.subarray(start, start + envelope.length);
  // A few steps of steepest descent leave the tail, where the envelope is low, all but unfitted.
  for (let pass = 0; pass < PASSES; pass++) {
    const rest = signal.slice();
    addScaled(rest, -1, fitted);
    const mean = new Float64Array(envelope.length);
    for (const { start, gain } of hits) addScaled(mean, gain, part(rest, start));
    const change = times(mean, times(envelope, envelope));
    const train = new Float64Array(signal.length);
    for (const { start, gain } of hits) addScaled(part(train, start), gain, change);
    addScaled(fitted, dot(rest, train) / (dot(train, train) || 1), train);
  }
  return fitted;
}

/** Gains that rise at once and fall over the last `tail` of `size` samples. */
function fade(size: number, tail: number): Float64Array {
  return Float64Array.from(range(size), (at) => Math.min(1, at / 8, (size - at) / (tail * size)));
}
