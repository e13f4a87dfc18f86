import { startPatterns } from "@fasst/dictionaries/internal";
import { fitPower } from "@fasst/estimator";
import { createRandom, type JobOptions, type Random } from "@fasst/tensor";
import { rootsOf } from "@fasst/tensor/arrays";
import type { SearchOptions } from "./cue.js";
import type { Evidence, Part, Place, SourceEvidence } from "./evidence.js";
import { fixedPower, readPower, withDetail } from "./powers.js";

const PATTERNS = 10;
const ITERATIONS = { patterns: 15, constrained: 10 };

/**
 * Gives each constrained source free patterns for its constraints to act on, if it has a power for
 * every bin in their place, and the fit enough iterations for them to act in.
 */
export async function makeRoomForConstraints(
  evidence: Evidence,
  { seed = 1, threads, precision, signal }: SearchOptions,
): Promise<Evidence> {
  if (!evidence.sources.some(({ constraints }) => constraints?.length)) return evidence;
  const job = { threads, precision, signal };
  const sources: SourceEvidence[] = [];
  for (const source of evidence.sources) {
    const isShaped = source.constraints?.some(({ on }) => on !== "mixing") ?? false;
    const parts: Part[] = [];
    for (const part of source.parts) {
      const isBare = isShaped && part.spectrum.factors.length === 0;
      parts.push(isBare ? await withPatterns(part, createRandom(seed), job) : part);
    }
    sources.push({ ...source, parts });
  }
  const { estimation } = evidence.fitting ?? {};
  const iterations = Math.max(ITERATIONS.constrained, estimation?.iterations ?? 0);
  return {
    ...evidence,
    sources,
    logLikelihood: undefined,
    fitsUpToHertz: undefined,
    fitting: { ...evidence.fitting, estimation: { ...estimation, iterations } },
  };
}

/**
 * Fitted evidence as it is to stay: places and powers no longer move, unless a constraint is put on
 * them. Parts that are patterns alone keep those, and without such parts nothing is left to fit.
 */
export async function settled(evidence: Evidence, job: JobOptions): Promise<Evidence> {
  const places = new Map<Place, Place>();
  const parts = new Map<Part, Part>();
  for (const part of new Set(evidence.sources.flatMap((source) => source.parts))) {
    const place = places.get(part.place) ?? { ...part.place, adapt: "fixed" };
    places.set(part.place, place);
    const spectrum = part.spectrum.power && fixedPower(await readPower([part], job));
    parts.set(part, { ...part, place, spectrum: spectrum ?? part.spectrum });
  }
  const hasPatterns = [...parts.values()].some(({ spectrum }) => !spectrum.power);
  const { demixing, estimation } = evidence.fitting ?? {};
  return {
    ...evidence,
    sources: evidence.sources.map((source) => ({
      ...source,
      parts: source.parts.map((part) => parts.get(part) ?? part),
    })),
    logLikelihood: hasPatterns ? undefined : evidence.logLikelihood,
    fitting: {
      ...evidence.fitting,
      ...(demixing && { demixing: { ...demixing, adapt: "fixed" } }),
      estimation: { ...estimation, iterations: 1, noise: "none", matchScale: false, update: "mm" },
    },
  };
}

async function withPatterns(part: Part, random: Random, job: JobOptions): Promise<Part> {
  const power = await readPower([part], job);
  const magnitude = { shape: power.shape, data: rootsOf(power.data) };
  const start = { factors: [startPatterns(magnitude, PATTERNS, random)] };
  const settings = { ...job, iterations: ITERATIONS.patterns, divergence: "kl" } as const;
  const { components } = await fitPower(magnitude, [start], settings);
  const [spectrum] = await withDetail(components, power, job);
  return { ...part, spectrum };
}
