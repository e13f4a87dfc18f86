import { startPatterns } from "@fasst/dictionaries/internal";
import { type FitPowerOptions, spectralPower, type Spectrum } from "@fasst/estimator";
import type { Factor, PowerPrior } from "@fasst/schema";
import { createTensor, type Random, type Tensor } from "@fasst/tensor";
import { over, sumOf, times, total } from "@fasst/tensor/arrays";
import { Bands } from "@fasst/transforms/planes";
import { fitMagnitudes } from "./crowd.js";
import type { Draft, Heard } from "./evidence.js";
import { concentrated, gated, joinFactors, mapBlobs, scaled } from "./factors.js";
import { type Belief, beliefsOf, divide, firmestWeight, gateOf } from "./shares.js";

const PATTERNS = 10;
/** Free patterns depend on their random start, and the mean of several fits does better than any. */
const STARTS = 3;
const ITERATIONS = { alone: 8, together: 15, held: 10, released: 8 };
/** Rounds that favour few and lasting patterns, and the frames each way over which they last. */
const CONCENTRATING = { rounds: 3, iterations: 4, frames: 3 };
/**
 * Beside a source of which nothing is known, examples take too much of the mixture. So that source gets
 * more patterns, and the examples hardly adapt.
 */
const BESIDE_UNKNOWN = { patterns: 24, released: 1 };
/** A prior stronger than this only bends the patterns. */
const MOST_PRIOR_WEIGHT = 2;
/** What an even division counts against evidence, before anything is fitted. */
const EVEN_TRUST = 0.01;

/** The free patterns of each source by name, on bands: one factor for each random start. */
export type Patterns = Map<string, Factor[]>;

/** What a fit of spectra draws on, and goes on from. */
export interface SpectraJob extends Pick<
  FitPowerOptions,
  "threads" | "precision" | "signal" | "constraints"
> {
  /** Draws the random starts. */
  random: Random;
  /** Those of a fit to go on from. @internal */
  resumed?: Patterns;
  /** Receives those of this fit. @internal */
  patterns?: Patterns;
}

/** A source's spectral components, fitted to the magnitudes of its place. */
export interface FittedSpectra {
  components: Spectrum[];
  /** The evidence as a prior on each of them, on bands: a share and its weight. */
  prior?: { share: Tensor; weight: Tensor };
}

/** One source in the fit of its place. All but `given` is on bands. */
interface Member {
  source: Draft;
  /** The spectra that its hints gave, with its zeros. */
  given: Factor[][];
  /** The magnitudes that it is believed to have before the fit. */
  target: Tensor;
  prior?: PowerPrior;
}

/** Fits the spectra of the sources that are heard together, under all the evidence on them. */
export async function fitSpectra(heard: Heard, job: SpectraJob): Promise<FittedSpectra[]> {
  const { sources } = heard;
  const bands = new Bands(heard.spectrogram);
  const pool = (matrix: Tensor): Tensor => bands.pool(matrix);
  const magnitude = pool(heard.magnitude);
  const gates = sources.map((source) => gateOf(source, pool));
  const beliefs = beliefsOf(sources, gates, pool);
  const shares = divide(gates, beliefs, EVEN_TRUST);
  const priors = priorsOf(sources, shares, beliefs);
  const members = sources.map((source, index): Member => {
    const prior = priors[index];
    return {
      source,
      given: source.spectra.map((factors) => gated(factors, source)),
      target: times(shares[index], magnitude),
      prior: prior && { power: times(prior.share, magnitude), weight: prior.weight },
    };
  });

  const runs: Spectrum[][][] = [];
  if (members.some(({ given }) => given.length > 0)) {
    runs.push(await fitGiven(members, magnitude, bands, job));
  } else {
    const isSettled = sources.length === 1 || firmestWeight(sources) > MOST_PRIOR_WEIGHT;
    for (let run = 0; run < (isSettled ? 1 : STARTS); run++)
      runs.push(await fitFree(members, magnitude, bands, run, job));
  }

  return members.map(({ source, given }, index) => {
    const prior = priors[index];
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

/** One random start of sources that all have free patterns: each alone to its target, then together. */
async function fitFree(
  members: Member[],
  magnitude: Tensor,
  bands: Bands,
  run: number,
  job: SpectraJob,
): Promise<Spectrum[][]> {
  const resumed = members.map(({ source }) => job.resumed?.get(source.name)?.[run]);
  const effort = resumed.every(Boolean) ? 0.5 : 1;
  const starts: Spectrum[][] = [];
  for (const [index, { source, target, prior }] of members.entries()) {
    const start = freePatterns(
      source,
      startPatterns(target, PATTERNS, job.random),
      bands,
      resumed[index],
    );
    const [[alone]] = await fit(target, [[start]], effort * ITERATIONS.alone, job);
    starts.push([{ ...alone, prior }]);
  }
  return members.length === 1
    ? starts
    : fitTogether(members, magnitude, starts, Math.ceil(effort * ITERATIONS.together), job);
}

/** Spectra from elsewhere first find their notes as they are, and only then adapt. */
async function fitGiven(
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
        : await fit(target, [[start]], ITERATIONS.alone, job);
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
      playsNotes[index] ? components.map(concentrate) : components,
    );
    fitted = await fit(magnitude, fitted, CONCENTRATING.iterations, job);
  }
  const freed = fitted.map((components, index) =>
    components.map((component, at) => release(component, members[index].given.at(at))),
  );
  return fit(magnitude, freed, released, job);
}

/** {@link fit} under the constraints on each source's time weights, which help to tell sources apart. */
async function fitTogether(
  members: Member[],
  magnitude: Tensor,
  starts: Spectrum[][],
  iterations: number,
  job: SpectraJob,
): Promise<Spectrum[][]> {
  const mapFirst = (
    all: Spectrum[][],
    change: (source: number, part: number) => Factor["constraint"],
  ): Spectrum[][] =>
    all.map((components, source) =>
      components.map(({ factors: [first, ...others], ...rest }, part) => {
        const { constraint: _constraint, ...factor } = first;
        const constraint = change(source, part);
        return { ...rest, factors: [{ ...factor, ...(constraint && { constraint }) }, ...others] };
      }),
    );
  const constrained = mapFirst(starts, (source, part) => {
    const { constraint, timeWeights } = starts[source][part].factors[0];
    const said = members[source].source.constraints?.find(
      ({ on }) => (on ?? "timeWeights") === "timeWeights",
    );
    return (
      constraint ??
      (said && timeWeights.adapt === "free"
        ? { type: said.type, options: said.options }
        : undefined)
    );
  });
  // `buildModel` puts them on again, for the last fit.
  const fitted = await fit(magnitude, constrained, iterations, job);
  return mapFirst(fitted, (source, part) => starts[source][part].factors[0].constraint);
}

/** Fits the sum of all the sources' components to `target`. */
async function fit(
  target: Tensor,
  sources: Spectrum[][],
  iterations: number,
  job: SpectraJob,
): Promise<Spectrum[][]> {
  const components = await fitMagnitudes(target, sources.flat(), { ...job, iterations });
  return sources.map(({ length }) => components.splice(0, length));
}

/**
 * Pulls each component towards its part of the source's share. Where it is not known how a share is
 * divided, among components or among sources, the pull holds only as far as that share is small.
 */
function priorsOf(
  sources: readonly Draft[],
  shares: Tensor[],
  beliefs: (Belief | undefined)[],
): FittedSpectra["prior"][] {
  const stated = beliefs.filter((belief) => belief !== undefined);
  if (stated.length === 0 || sources.length === 1) return [];
  const others = total(
    shares.filter((_, index) => !beliefs[index]).concat(createTensor(shares[0].shape)),
  );
  const meanWeight = total(stated.map(({ weight }) => weight));
  for (let at = 0; at < meanWeight.data.length; at++) meanWeight.data[at] /= stated.length;
  return sources.map(({ spectra }, index) => {
    const { weight = meanWeight, most = others, own = undefined } = beliefs[index] ?? {};
    const parts = Math.max(1, spectra.length);
    const isWhole = parts === 1 && (own ? own === most : stated.length === sources.length - 1);
    const [share, pull] = [createTensor(weight.shape), createTensor(weight.shape)];
    for (let at = 0; at < share.data.length; at++) {
      share.data[at] = shares[index].data[at] / parts;
      const certainty = isWhole ? 1 : (1 - most.data[at]) ** 2;
      pull.data[at] = certainty * Math.min(MOST_PRIOR_WEIGHT, weight.data[at]);
    }
    return { share, weight: pull };
  });
}

function freePatterns(source: Draft, fresh: Factor, bands: Bands, resumed?: Factor): Spectrum {
  const band = bands.pool({ shape: [bands.bins, 1], data: source.band }).data;
  // A tenth of a fresh start lets the patterns return to where the last fit had driven them out.
  const revive = (key: "frequencyBlobs" | "timeWeights"): Factor["timeWeights"] => {
    const { shape, data } = fresh[key].value;
    const old = resumed?.[key].value.data;
    if (!old) return fresh[key];
    const gain = (0.1 * sumOf(old)) / (sumOf(data) || 1) || 1;
    return {
      adapt: "free",
      value: { shape, data: data.map((value, at) => old[at] + gain * value) },
    };
  };
  const factor = { frequencyBlobs: revive("frequencyBlobs"), timeWeights: revive("timeWeights") };
  return { factors: gated([factor], { band, activity: source.activity }, "zeros") };
}

function concentrate({ factors: [first, ...others], ...rest }: Spectrum): Spectrum {
  const { adapt, value } = first.timeWeights;
  const timeWeights = {
    adapt,
    value: adapt === "free" ? concentrated(value, CONCENTRATING.frames) : value,
  };
  return { ...rest, factors: [{ ...first, timeWeights }, ...others] };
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
function onBins(fitted: Factor[], given: Factor[], bands: Bands): Factor[] {
  return mapBlobs(fitted, ({ value }, at) => {
    const blobs = given[at].frequencyBlobs;
    if (blobs.adapt === "fixed") return blobs;
    const change = bands.spread(over(value, bands.pool(blobs.value)));
    return { ...blobs, value: times(blobs.value, change) };
  });
}
