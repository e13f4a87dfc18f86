import { adaptDictionary, type Dictionary } from "@fasst/dictionaries";
import { startPatterns } from "@fasst/dictionaries/internal";
import type { Spectrum } from "@fasst/estimator";
import { buildModel, type SourceEvidence } from "@fasst/evidence";
import { fixedPower } from "@fasst/evidence/cues";
import type { MixtureModel } from "@fasst/schema";
import type { Random, Tensor } from "@fasst/tensor";
import { identity, mapPlane, normaliseColumns } from "@fasst/tensor/arrays";
import type { Covariance } from "@fasst/transforms";
import { productOf } from "./formulas.js";
import { normalised, partOf, sharesOf, stemsOf } from "./shares.js";
import { sampleFrames, type Song } from "./song.js";
import type { MusicDictionaries, MusicStem, Shares } from "./stems.js";

/** A kit has few sounds, and more patterns would only let it take notes. */
const PATTERNS: Record<MusicStem, number> = { drums: 4, bass: 8, melody: 16, other: 16 };
/** How much a stem's share by the cues counts, where the recording counts 1. Trained patterns know better. */
const PRIOR_WEIGHT = { learnt: 0.5, trained: 0.1 };
/** The fit stops early: at convergence the patterns have forgotten whose they are. */
const ITERATIONS = 6;

/** The magnitudes of each stem's patterns in the bins that are fitted. */
export type Patterns = Partial<Record<MusicStem, Tensor>>;

/** What is known of the stems before a segment is heard. */
export interface Knowledge {
  /** What the user has trained. */
  dictionaries: MusicDictionaries;
  /** What the segment before has learnt. */
  earlier: Patterns;
}

/**
 * A model of the magnitudes of the lower bins, which are `grid`: each stem has patterns, and
 * is pulled towards its share. A pattern takes a sound whole, also where the cues missed it, such as the
 * upper partials of a bass. Without `knowledge` a stem is just its share.
 */
export function createPatternModel(
  song: Song,
  grid: Covariance,
  shares: Shares,
  knowledge: Knowledge | undefined,
  random: Random,
): MixtureModel {
  const spectrumOf = (stem: MusicStem, cued: Tensor): Spectrum => {
    if (!knowledge) return fixedPower(cued);
    const trained = trainedPatterns(song, knowledge.dictionaries, stem, grid.bins);
    const factor = trained
      ? startPatterns(cued, trained.shape[1], random)
      : startPatterns(
          cued,
          PATTERNS[stem],
          random,
          knowledge.earlier[stem] ?? sampleFrames(cued, PATTERNS[stem]),
        );
    if (trained) factor.frequencyBlobs = { adapt: "fixed", value: trained };
    return {
      factors: [factor],
      prior: { power: cued, weight: PRIOR_WEIGHT[trained ? "trained" : "learnt"] },
    };
  };
  const planes = Object.values(shares);
  const sizes = song.magnitude.slice(0, grid.bins);
  const parts = song.space.read(
    planes.map((share) => partOf(sizes, share.slice(0, grid.bins))),
    song.unit,
  );
  const sources = stemsOf(shares).map((name, at): SourceEvidence => {
    const place = { mixing: "instantaneous", adapt: "fixed", value: identity(1) } as const;
    return { name, parts: [{ place, spectrum: spectrumOf(name, parts[at]) }] };
  });
  const estimation = { iterations: ITERATIONS, noise: "none", matchScale: false } as const;
  return buildModel({ covariance: grid, sources, fitting: { domain: "magnitude", estimation } });
}

/** Each stem's share in the fitted model, and by the cues in the bands above it. They err in different bins. */
export function readPatterns(
  { space, unit }: Song,
  cued: Shares,
  { spectralComponents }: MixtureModel,
): { shares: Shares; patterns: Patterns } {
  const stems = stemsOf(cued);
  const factors = spectralComponents.map((component) => component.factors.at(0));
  const patterns = Object.fromEntries(
    stems.map((stem, at) => [stem, factors[at]?.frequencyBlobs.value]),
  );
  if (!factors.every((factor) => factor !== undefined)) return { shares: cued, patterns };
  const planes = space.keep(() => {
    const fitted = space.keep(() =>
      normalised(factors.map((factor) => productOf(space, factor, 1 / unit))),
    );
    return Object.values(cued).map((share, at) => {
      const isAbove = space.column(new Float64Array(share.rows).fill(1, fitted[at].rows));
      return fitted[at].withRows(share.rows).plusProduct(share, isAbove);
    });
  });
  return { shares: sharesOf(stems, planes), patterns };
}

/** The patterns of a stem's dictionary, if it has one, as magnitudes in the first `bins`. */
function trainedPatterns(
  { grid }: Song,
  dictionaries: Partial<Record<MusicStem, Dictionary>>,
  stem: MusicStem,
  bins: number,
): Tensor | undefined {
  const dictionary = dictionaries[stem];
  if (!dictionary) return undefined;
  const { shape, data } = adaptDictionary(dictionary, grid).patterns;
  return normaliseColumns(mapPlane({ shape: [bins, shape[1]] }, (at) => Math.sqrt(data[at])));
}
