import type { Spectrum } from "@fasst/estimator";
import type { Draft, Heard } from "./evidence.js";
import { gated, joinFactors, mapBlobs, scaled } from "./factors.js";
import type { SpectraJob } from "./fit-together.js";
import { fitFree } from "./free-spectra.js";
import { fitGiven, onBins } from "./given-spectra.js";
import { type Member, membersOf, MOST_PRIOR_WEIGHT } from "./members.js";
import { firmestWeight } from "./shares.js";

/** Free patterns depend on their random start, and the mean of several fits does better than any. */
const STARTS = 3;
/** Beside evidence of this weight, patterns move a share by a twentieth at most. */
const DECISIVE_WEIGHT = 20;

/** A source's spectral components, fitted to the magnitudes of its place. */
export interface FittedSpectra extends Pick<Member, "prior"> {
  components: Spectrum[];
}

/** Fits the spectra of the `sources` that are present at a place, under all the evidence on them. */
export async function fitSpectra(
  heard: Heard,
  sources: readonly Draft[],
  job: SpectraJob,
): Promise<FittedSpectra[]> {
  const { bands, pooled } = heard;
  const compete = sources.length > 1 && !sources.every((source) => isDecided(source, sources));
  const members = membersOf(heard, sources, compete);

  const runs: Spectrum[][][] = [];
  if (members.some(({ given }) => given.length > 0)) {
    runs.push(await fitGiven(members, pooled, bands, job));
  } else {
    const isSettled = sources.length === 1 || firmestWeight(sources) > MOST_PRIOR_WEIGHT;
    for (let run = 0; run < (isSettled ? 1 : STARTS); run++)
      runs.push(await fitFree(members, compete ? pooled : undefined, bands, run, job));
  }

  return members.map(({ source, given, prior }, index) => {
    if (given.length > 0) {
      const components = runs[0][index].map(({ factors }, at) => ({
        factors: onBins(factors, given[at], bands),
      }));
      return { components, prior };
    }
    const fits = runs.map((run) => run[index][0].factors[0]);
    job.patterns?.set(source.name, fits);
    const mean = scaled([joinFactors(fits)], 1 / fits.length);
    const spread = mapBlobs(mean, (blobs) => ({ ...blobs, value: bands.spread(blobs.value) }));
    return { components: [{ factors: gated(spread, source, "zeros") }], prior };
  });
}

/** Whether a source has so firm a share of its own that its patterns need not compete for one. */
function isDecided(source: Draft, all: readonly Draft[]): boolean {
  const { spectra, constraints, evidence } = source;
  const own = evidence.filter((one) =>
    all.every((other) => other === source || !other.evidence.includes(one)),
  );
  return (
    spectra.length === 0 &&
    !constraints?.length &&
    own.length === evidence.length &&
    firmestWeight([source]) >= DECISIVE_WEIGHT
  );
}
