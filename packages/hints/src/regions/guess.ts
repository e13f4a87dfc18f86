import { dot } from "@fasst/tensor/arrays";
import type { Bands } from "@fasst/transforms/planes";
import { classify, trainClassifier } from "./classifier.js";
import type { Cell, Cells, Sample } from "./sample.js";

/** The widths, in octaves, at which the frequencies of marks are compared with those of the rest. */
const PITCH_WIDTHS = [0, 0.5];
/** A cell is surely not marked sound if it is less like it than all but this share of that sound. */
const ODD_ONES = 0.05;

/** Steady tones have this share of their energy within this many octaves in all. Their odds are the surer. */
const TONES = { share: 0.75, octaves: 0.1, certainty: 1.5 };

/** Cells that are known to be a source, cells that are known not to be, and any cells. */
export interface Lessons {
  own: Sample;
  foreign: Sample;
  any: Sample;
}

/** A source's share of every cell, if anything is known of it. */
export function guessShare(
  { own, foreign, any }: Lessons,
  { features, frames }: Cells,
  bands: Bands,
): Float64Array | undefined {
  const known = [own, foreign].filter(({ cells }) => cells.length > 0);
  if (known.length === 0) return undefined;
  // A box around tones also holds whatever lies between them.
  const tones = known.map((sample) => tonesOf(sample, bands));
  const [marked, contrast = any] = known.map((sample, at) => tones[at] ?? sample);
  // With a few boxes on each side, frequency would mislead everywhere else, unless it is all there is.
  const widths = contrast === any || tones.some(Boolean) ? PITCH_WIDTHS : [];
  const pitchesOf = (like: Cell[], unlike: Cell[]): Float64Array[] =>
    widths.map((octaves) => {
      const [over, under] = [like, unlike].map((cells) => densityOf(cells, bands, octaves));
      return over.map((density, band) => Math.log(density / under[band]));
    });

  const pitches = pitchesOf(marked.cells, contrast.cells);

  // But for tones, each half in time is judged by the other's frequencies: they must recur to count.
  const halves = [marked, contrast].map(({ cells }) => {
    const ordered = cells.toSorted((one, other) => one.frame - other.frame);
    return [ordered.slice(0, cells.length >> 1), ordered.slice(cells.length >> 1)];
  });
  const crossed = [1, 0].map((half) =>
    tones.some(Boolean) ? pitches : pitchesOf(halves[0][half], halves[1][half]),
  );
  const [like, unlike] = halves.map((parts) =>
    parts.flatMap((cells, half) =>
      cells.map(({ band, row }) =>
        Float64Array.of(...row, ...crossed[half].map((pitch) => pitch[band])),
      ),
    ),
  );
  const classifier = trainClassifier(like, contrast === any ? surelyUnlike(like, unlike) : unlike);

  const planes = pitches.map((pitch) => {
    const plane = new Float32Array(features[0].length);
    pitch.forEach((value, band) => plane.fill(value, band * frames, (band + 1) * frames));
    return plane;
  });
  const odds = classify(classifier, [...features, ...planes]);
  const slope = (known[0] === own ? -1 : 1) * (tones.some(Boolean) ? TONES.certainty : 1);
  for (let at = 0; at < odds.length; at++) odds[at] = 1 / (1 + Math.exp(slope * odds[at]));
  return odds;
}

/** When nothing is marked as unlike the marks: those of `any` cells that a first classifier rejects. */
function surelyUnlike(like: Float64Array[], any: Float64Array[]): Float64Array[] {
  const { gains } = trainClassifier(like, any);
  const oddsOf = (row: Float64Array): number => dot(gains, row);
  const least = Float64Array.from(like, oddsOf).sort()[Math.floor(ODD_ONES * like.length)];
  const rejected = any.filter((row) => oddsOf(row) < least);
  return rejected.length > 0 ? rejected : any;
}

/** The share of some cells that lies within `octaves` of each band, or in the bands next to it. */
function densityOf(cells: readonly Cell[], { edges, count }: Bands, octaves: number): Float64Array {
  const reach = 2 ** octaves;
  const density = new Float64Array(count).fill(2 / cells.length);
  const counts = new Map<number, number>();
  for (const { band } of cells) counts.set(band, (counts.get(band) ?? 0) + 1 / cells.length);
  for (const [centre, share] of counts) {
    for (let band = 0; band < count; band++) {
      const isNear = edges[band] < reach * edges[centre] && edges[centre] < reach * edges[band];
      if (band === centre || isNear) density[band] += share;
      else if (Math.abs(band - centre) === 1) density[band] += share / 2;
    }
  }
  return density;
}

/** Its cells on those tones, if a sample is a few steady tones, as of a phone or an alarm. */
function tonesOf(sample: Sample, { edges, count }: Bands): Sample | undefined {
  const counts = new Float64Array(count);
  for (const { band } of sample.cells) counts[band]++;
  const tones = new Set<number>();
  let [missing, octaves] = [TONES.share * sample.cells.length, 0];
  for (const band of [...counts.keys()].sort((one, other) => counts[other] - counts[one])) {
    if (missing <= 0) break;
    missing -= counts[band];
    octaves += Math.log2(edges[band + 1] / edges[band]);
    for (const step of [-1, 0, 1]) tones.add(band + step);
  }
  if (tones.size === 0 || octaves > TONES.octaves) return undefined;
  return { ...sample, cells: sample.cells.filter(({ band }) => tones.has(band)) };
}
