// Places at which a source has spectra from elsewhere: examples, a dictionary or a score.
import { startPatterns } from "@fasst/dictionaries/internal";
import { spectralPower, type Spectrum } from "@fasst/estimator";
import type { Factor } from "@fasst/schema";
import type { Tensor } from "@fasst/tensor";
import { over, sumOf, times } from "@fasst/tensor/arrays";
import type { Bands } from "@fasst/transforms/planes";
import { concentrated, loudPatterns, mapBlobs, scaled, withPatterns } from "./factors.js";
import { fit, fitTogether, type SpectraJob } from "./fit-together.js";
import { freePatterns, ITERATIONS as FREE_ITERATIONS, PATTERNS } from "./free-spectra.js";
import type { Member } from "./members.js";
import { firmestWeight } from "./shares.js";

const ITERATIONS = { held: 10, released: 8 };
/**
 * Rounds that favour few and lasting patterns, the frames each way over which they last, and the share of
 * a source whose faintest patterns each round drops.
 */
const CONCENTRATING = { rounds: 3, iterations: 4, frames: 3, dropped: 0.01 };
/**
 * Beside a source of which nothing is known, examples take too much of the mixture. So that source gets
 * more patterns, and the examples hardly adapt.
 */
const BESIDE_UNKNOWN = { patterns: 24, released: 1 };

/** Spectra from elsewhere first find their notes as they are, and only then adapt. */
export async function fitGiven(
  members: Member[],
  magnitude: Tensor,
  bands: Bands,
  job: SpectraJob,
): Promise<Spectrum[][]> {
  // Evidence that only says where others are absent leaves their bins open to it.
  const isOpen = firmestWeight(members.map(({ source }) => source)) === 0;
  const isUnknown = ({ source, given }: Member): boolean =>
    isOpen && given.length === 0 && source.evidence.length === 0;
  const facesUnknown = members.some(({ source }) => source.borrows) && members.some(isUnknown);
  const { patterns = PATTERNS, released = ITERATIONS.released } = facesUnknown
    ? BESIDE_UNKNOWN
    : {};
  const starts: Spectrum[][] = [];
  for (const member of members) {
    const { source, given, target, prior } = member;
    if (given.length === 0) {
      const start = freePatterns(source, startPatterns(target, patterns, job.random), bands);
      // Without evidence, patterns that had learnt their target would keep all of the mixture.
      const [[led]] = isUnknown(member)
        ? [[start]]
        : await fit(target, [[start]], FREE_ITERATIONS.alone, job);
      starts.push([{ ...led, prior }]);
      continue;
    }
    const held = given.map((factors) => ({
      factors: mapBlobs(factors, ({ value }) => ({ adapt: "fixed", value: bands.pool(value) })),
    }));
    const level = sumOf((await spectralPower(held, job)).data);
    const gain = level > 0 ? sumOf(target.data) / level : 1;
    starts.push(held.map(({ factors }) => ({ factors: scaled(factors, gain), prior })));
  }
  let fitted = await fitTogether(members, magnitude, starts, ITERATIONS.held, job);
  const playsNotes = members.map(({ source }) => source.borrows === "notes");
  for (let round = 0; round < CONCENTRATING.rounds && playsNotes.some(Boolean); round++) {
    fitted = fitted.map((components, index) =>
      playsNotes[index]
        ? components.map((component, at) => concentrate(component, members[index].given[at]))
        : components,
    );
    fitted = await fit(magnitude, fitted, CONCENTRATING.iterations, job);
  }
  const freed = fitted.map((components, index) =>
    components.map((component, at) => release(component, members[index].given.at(at))),
  );
  return fit(magnitude, freed, released, job);
}

/** Favours few and lasting patterns. Those that hardly sound then are dropped, from `given` too. */
function concentrate(
  { factors: [first, ...others], ...rest }: Spectrum,
  given: Factor[],
): Spectrum {
  const { adapt, value } = first.timeWeights;
  if (adapt !== "free") return { ...rest, factors: [first, ...others] };
  const factor = {
    ...first,
    timeWeights: { adapt, value: concentrated(value, CONCENTRATING.frames) },
  };
  const kept = loudPatterns(factor, CONCENTRATING.dropped);
  if (kept) given[0] = withPatterns(given[0], kept);
  return { ...rest, factors: [kept ? withPatterns(factor, kept) : factor, ...others] };
}

/** Frees the blobs that were free as they were given. */
function release(component: Spectrum, given?: Factor[]): Spectrum {
  if (!given) return component;
  const factors = mapBlobs(component.factors, ({ value }, at) => {
    const { adapt, freeColumns } = given[at].frequencyBlobs;
    return { adapt, value, ...(freeColumns && { freeColumns }) };
  });
  return { ...component, factors };
}

/** The given blobs again, changed in each band as the fit has changed them. */
export function onBins(fitted: Factor[], given: Factor[], bands: Bands): Factor[] {
  return mapBlobs(fitted, ({ value }, at) => {
    const blobs = given[at].frequencyBlobs;
    if (blobs.adapt === "fixed") return blobs;
    const change = bands.spread(over(value, bands.pool(blobs.value)));
    return { ...blobs, value: times(blobs.value, change) };
  });
}
