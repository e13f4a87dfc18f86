import type { Evidence } from "@fasst/evidence";
import { correct, measureShares, settled, type Shares } from "@fasst/evidence/cues";
import { type Audio, bestAssignment } from "@fasst/tensor";
import { addScaled, dot, times } from "@fasst/tensor/arrays";
import { quote } from "@fasst/tensor/wording";
import type { Grid, Spectrogram } from "@fasst/transforms";
import { magnitudeOf } from "@fasst/transforms/planes";
import { castSources } from "./cast.js";
import type { CompileOptions } from "./compilation.js";
import { describe, type Followed, type Telling } from "./describe.js";
import type { Hints, SourceHints } from "./hints.js";
import { windowForKinds } from "./kinds/source-kind.js";
import { isUndescribed } from "./said.js";

/** The entry of a memory that holds how well each source has suited each stem. No kind of hint can have it. */
const LIKENESS = "stem";

/** Gives the found stems the names of their sources, and moves sound wherever the hints clearly say so. */
export async function correctFound(
  audio: Audio,
  { sources: given, recipe }: Hints,
  fitted: Evidence,
  options: CompileOptions,
  telling: Telling,
): Promise<Followed> {
  const job = { threads: options.threads, precision: options.precision, signal: options.signal };
  const stems = fitted.sources.filter(({ isResidual }) => !isResidual);
  const { sources, open } = castSources(given, stems, recipe);
  const isDescribed = (source: SourceHints): boolean =>
    source.stem === undefined || !isUndescribed(source);
  // The recipe has made use of the channels already, and finding the places again would be slow.
  const heard =
    audio.channels.length <= 2 || sources.some(({ microphone }) => microphone)
      ? audio
      : summed(audio);

  let likeness = options.memory?.[LIKENESS] as number[][] | undefined;
  if (open.length > 1 && open.some(isDescribed)) {
    const unnamed = open.filter(({ name }) => !given.some((source) => source.name === name));
    const all = [...given, ...unnamed.map(({ name }) => ({ name }))];
    const scores = await compare(audio, heard, all, open, fitted, options);
    likeness = scores.map((row, at) =>
      row.map((score, stem) => score + (likeness?.[at][stem] ?? 0)),
    );
    const numbers = open.map(({ stem }) => stem);
    bestAssignment(likeness).forEach((stem, at) => (open[at].stem = numbers[stem]));
  }

  const found = renamed(fitted, sources);
  const described = new Set(sources.filter(isDescribed).map(({ name }) => name));
  const isWhole = found.sources.every(
    (one) => one.isResidual || sources.some(({ name }) => name === one.name),
  );
  if (isWhole && sources.every(isUndescribed) && !options.memory) {
    for (const name of described) {
      telling.warn(
        `${quote(name)} is no stem of the recipe ${quote(recipe)}, and nothing says which sound it ` +
          `is. Describe it, or name it as one of: ${stems.map((stem) => stem.name).join(", ")}.`,
      );
    }
  }
  if (described.size === 0 && isWhole) {
    const isConstrained = sources.some(({ constraints }) => constraints);
    const evidence = isConstrained ? await settled(found, job) : found;
    sources.forEach(({ constraints }, at) => {
      // A limit on what a track may lose would undo them.
      if (constraints) Object.assign(evidence.sources[at], { constraints, othersShare: undefined });
    });
    return { evidence, memory: {} };
  }

  // The cues of kinds hear no syllable or beat through the long window of a room.
  const windowLength =
    windowForKinds(sources, audio.sampleRate) ?? fitted.covariance.transform.windowLength;
  // The edge of a range may lie within a band.
  const on = sources.some(({ hertz }) => hertz) ? "bins" : "bands";
  const measure = (grid: Grid): Promise<Required<Shares>> =>
    measureShares(audio, found, grid, on, job);
  const told = { ...options, found: { windowLength, on, measure } };
  const { evidence: said, memory, shares } = await describe(heard, sources, told, telling, false);
  const corrected = await correct(found, shares as Required<Shares>, said, described, job);
  return { evidence: await settled(corrected, job), memory: { ...memory, [LIKENESS]: likeness } };
}

/** For each of the `open` sources, how much of each of their stems the hints alone would give it. */
async function compare(
  audio: Audio,
  heard: Audio,
  given: readonly SourceHints[],
  open: readonly SourceHints[],
  fitted: Evidence,
  options: CompileOptions,
): Promise<number[][]> {
  const alone = { ...options, memory: undefined, resume: undefined, onProgress: undefined };
  const { evidence: said } = await describe(heard, given, alone, { note() {}, warn() {} }, false);
  const stems = fitted.sources.filter(({ isResidual }) => !isResidual);
  const [told, found] = [
    await measureShares(heard, said, said.covariance, "bins", options),
    await measureShares(audio, fitted, said.covariance, "bins", options),
  ];
  const magnitude = magnitudeOf(said.covariance as Spectrogram);
  return open.map(({ name }) => {
    const own = told.of.get(name);
    const levels = own && times(own, magnitude).data;
    return open.map(({ stem = 0 }) => {
      const share = found.of.get(stems[stem - 1].name);
      return levels && share ? dot(levels, share.data) : 0;
    });
  });
}

/** The sources that have a stem come first, in their order. A track that nobody asks for gets no stem. */
function renamed(found: Evidence, sources: readonly SourceHints[]): Evidence {
  const stems = found.sources.filter(({ isResidual }) => !isResidual);
  const names = new Map(
    sources.flatMap(({ name, stem }) => (stem ? [[stems[stem - 1], name] as const] : [])),
  );
  const nameOf = (old: string): string => [...names].find(([{ name }]) => name === old)?.[1] ?? old;
  const rest = found.sources
    .filter((source) => !names.has(source))
    .map((source) => ({
      ...source,
      name: `(${source.name})`,
      isResidual: source.isResidual ?? source.isTrack,
    }));
  return {
    ...found,
    sources: [...[...names].map(([source, name]) => ({ ...source, name })), ...rest],
    labels: found.labels?.map((label) => ({ ...label, name: nameOf(label.name) })),
  };
}

function summed({ sampleRate, channels }: Audio): Audio {
  const sum = new Float64Array(channels[0].length);
  for (const samples of channels) addScaled(sum, 1, samples);
  return { sampleRate, channels: [sum] };
}
