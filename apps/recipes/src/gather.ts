import {
  buildModel,
  type Cue,
  type Evidence,
  fitEvidence,
  type SourceEvidence,
} from "@fasst/evidence";
import { NOISE } from "@fasst/evidence/cues";
import type { HintsMemory } from "@fasst/hints";
import { isLastStretch } from "@fasst/hints/internal";
import type { NoiseProfiles } from "@fasst/noise/cues";
import type { EarlyMemory } from "@fasst/predictions/cues";
import type { MixtureModel } from "@fasst/schema";
import type { Audio } from "@fasst/tensor";
import { sumOf } from "@fasst/tensor/arrays";
import { computeCovariance, type Transform } from "@fasst/transforms";
import type { RecipeDefinition, HintsFit, HintsOptions, Told } from "./from-cues.js";
import { checkPredictable, inOrder, unusedHints, wantedOf } from "./predicted.js";
import type { Fit, RecipeOptions, Segment } from "./recipe.js";

/** What the cues of a recipe have found in a segment. */
interface Base extends Pick<HintsFit, "kept"> {
  evidence?: Omit<Evidence, "covariance">;
  transform?: Transform;
  /** What had been taken out before they listened. */
  without: string;
  notes: string[];
}

type Gathered = Omit<HintsFit, keyof Fit> & { evidence: Evidence; notes: string[] };

const HINTS_EFFORT = 4;
const PREDICTION_EFFORT = 4;
const NOISE_EFFORT = 3;

/** What each cue, and the hints, learn from the whole recording. */
export async function survey<Options extends HintsOptions>(
  { cues, segmentSeconds }: RecipeDefinition<Options>,
  blocks: AsyncIterable<Audio>,
  { options, hints }: Told<Options>,
): Promise<Record<string, unknown>> {
  const found: Record<string, unknown> = {};
  for (const cue of cues) found[cue.name] = await cue.survey?.(blocks, options);
  if (!hints || cues.length > 0) return found;
  const { surveyHints } = await import("@fasst/hints/cues");
  const longerThan = options.segmentSeconds ?? segmentSeconds;
  return { ...found, hints: await surveyHints(blocks, hints, { ...options, longerThan }) };
}

/**
 * Takes out what can be predicted, gathers the evidence on the rest, and gives the predictions stems. Stems
 * that keep only some `channels` are tracks. Their room is predicted once their bleed is gone.
 */
export async function fit<Options extends HintsOptions>(
  cues: readonly Cue<Options>[],
  audio: Audio,
  told: Told<Options>,
  segment: Segment<HintsFit>,
  channels?: readonly (readonly number[])[],
): Promise<HintsFit> {
  const { options, hints, predicted } = told;
  const { start, previous } = segment;
  const isLast = isLastStretch(audio, start, (options.length ?? Infinity) / audio.sampleRate);
  const nextStep = stepsOf(options, [
    ...(predicted.length > 0 ? [PREDICTION_EFFORT] : []),
    ...cues.map(({ cost }) => cost),
    1,
    ...(hints ? [HINTS_EFFORT, 1] : []),
    ...(options.denoise ? [NOISE_EFFORT] : []),
  ]);
  const listen = (heard: Audio): Promise<Gathered> =>
    gather(cues, heard, told, { ...segment, isLast }, nextStep);
  const denoised = async (heard: Audio, gathered: Gathered): Promise<Gathered> =>
    options.denoise ? withoutNoise(heard, gathered, nextStep(), segment) : gathered;
  if (predicted.length === 0 && !(channels && options.denoise)) {
    const { evidence, ...gathered } = await denoised(audio, await listen(audio));
    return { ...fitOf(evidence), ...gathered };
  }

  const { listenFirst, takeOut } = await import("@fasst/predictions/cues");
  const notes: string[] = [];
  const note = (sentence: string): void => void notes.push(sentence);
  const { onWarning: warn = note, reduce } = options;
  if (!previous) for (const sentence of predicted.flatMap(unusedHints)) warn(sentence);
  const memory = previous?.kept.predictions as EarlyMemory | undefined;
  const telling = { note, warn, start: start + (options.startsAt ?? 0), memory, isLast };
  const wanted = predicted.map((own) => wantedOf(own, options));
  const early = wanted.filter(({ track }) => track || !channels);
  const first = await listenFirst(audio, early, predicted.length > 0 ? nextStep() : {}, telling);
  const heard = await listen(first.rest);
  const room = wanted.find((own) => !early.includes(own))?.name;
  const known = { ...first, evidence: heard.evidence };
  const found = channels
    ? await (await import("./tracks.js")).inTracks(known, { channels, room }, options, telling)
    : known;
  const { evidence, ...gathered } = await denoised(found.rest, {
    ...heard,
    evidence: found.evidence,
  });
  if (predicted.length > 0) checkPredictable(predicted, evidence.covariance.transform);
  // The runner turns noises down, but also gives them what it has set aside.
  const kind = reduce === undefined ? undefined : "noise";
  const names = inOrder(evidence.sources, predicted, ({ name }) => ({ name, parts: [] }));
  const all = await takeOut(
    evidence,
    found.sounds.map((own) => ({ ...own, kind })),
    options,
  );
  const sources = [
    ...names.flatMap(({ name }) => all.sources.find((one) => one.name === name) ?? []),
    ...all.sources.filter(({ name }) => !names.some((one) => one.name === name)),
  ];
  const fitted = fitOf({ ...all, sources });
  return {
    ...fitted,
    rendered: fitted.model.spectralComponents.map(
      ({ prediction }) =>
        prediction && found.sounds.find((own) => own.prediction === prediction)?.predicted,
    ),
    ...gathered,
    notes: [...notes, ...gathered.notes],
    kept: { ...gathered.kept, predictions: found.memory },
  };
}

/** The fitted evidence of the cues and the hints. */
async function gather<Options extends HintsOptions>(
  cues: readonly Cue<Options>[],
  audio: Audio,
  { options, hints, predicted, rest }: Told<Options>,
  { start, overlap, previous, survey, isLast }: Segment<HintsFit> & { isLast: boolean },
  nextStep: () => Options,
): Promise<Gathered> {
  const surveys = (survey ?? {}) as Record<string, HintsMemory | undefined>;
  const resumed = options.resume?.find(({ offset }) => offset === start);
  const without = JSON.stringify(predicted.map(({ source }) => source.recording));
  const earlier = [resumed?.base as Base | undefined].find((base) => base?.without === without);
  const [notes, kept] = [[...(earlier?.notes ?? [])], { ...earlier?.kept }];
  const note = (sentence: string): void => void notes.push(sentence);
  const telling = { note, warn: options.onWarning ?? note };

  let known = earlier?.evidence &&
    earlier.transform && {
      ...earlier.evidence,
      covariance: await computeCovariance(audio, earlier.transform, options),
    };
  for (const cue of earlier ? [] : cues) {
    const stretch = {
      start,
      overlap,
      known,
      memory: previous?.kept[cue.name],
      survey: surveys[cue.name],
    };
    const heard = await cue.listen(audio, nextStep(), { ...stretch, ...telling });
    [known, kept[cue.name]] = [heard.evidence, heard.memory];
  }
  if (rest !== undefined) known = (await import("@fasst/predictions/cues")).whole(audio, rest);
  known &&= await fitEvidence(known, nextStep());
  if (!hints) return { evidence: known as Evidence, notes, kept, memory: {}, offset: start };

  const base: Base | undefined = known && {
    evidence: { ...known, covariance: undefined } as Base["evidence"],
    transform: known.covariance.transform,
    ...{ kept, without, notes: [...notes] },
  };
  const { followHints } = await import("@fasst/hints/cues");
  const { startsAt, length } = options;
  const settings = {
    ...{ ...nextStep(), overlap, resume: resumed?.memory },
    start: start + (startsAt ?? 0),
    // The end of an excerpt is not that of the recording.
    isLast: isLast && startsAt === undefined,
    // A recording that is shorter than its segment has been padded.
    duration:
      startsAt === undefined && length
        ? Math.max(length, audio.channels[0].length) / audio.sampleRate
        : undefined,
    memory: previous?.memory ?? surveys.hints,
  };
  const { evidence, memory } = await followHints(audio, hints, settings, telling, known);
  return {
    evidence: await fitEvidence(evidence, nextStep()),
    notes,
    kept,
    memory,
    offset: start,
    base,
  };
}

async function withoutNoise(
  audio: Audio,
  { evidence: known, kept, ...gathered }: Gathered,
  options: HintsOptions,
  { previous }: Segment<HintsFit>,
): Promise<Gathered> {
  const { takeNoiseOfEach } = await import("@fasst/noise/cues");
  const earlier = previous?.kept[NOISE] as NoiseProfiles | undefined;
  const { evidence, memory } = await takeNoiseOfEach(audio, known, earlier, options);
  // A limit on what a track may lose would give the noise back to it.
  const sources = evidence.sources.map((source) => ({ ...source, othersShare: undefined }));
  return { ...gathered, evidence: { ...evidence, sources }, kept: { ...kept, [NOISE]: memory } };
}

/** Gives the options of one step after another, each with its part of the progress. */
function stepsOf<Options extends RecipeOptions>(
  options: Options,
  efforts: number[],
): () => Options {
  let step = 0;
  return () => {
    const [before, own] = [sumOf(efforts.slice(0, step)), efforts[step++]];
    const onProgress = (done: number): void =>
      options.onProgress?.((before + own * done) / sumOf(efforts));
    return { ...options, onProgress };
  };
}

function fitOf(evidence: Evidence): Fit {
  const { covariance, sources, logLikelihood = [], labels } = evidence;
  const model = buildModel(evidence);
  const stems = sources
    .filter(({ isResidual }) => !isResidual)
    .map(({ angle, othersShare, kind }, at) => ({
      ...model.stems[at],
      angle,
      othersShare,
      isNoise: kind === "noise",
    }));
  return { model, logLikelihood, stems, covariance, labels, residual: residualOf(model, sources) };
}

/** Tracks never add up to the recording, so nothing is spread over them. */
function residualOf(
  { spectralComponents, stems = [] }: MixtureModel,
  sources: readonly SourceEvidence[],
): number[] {
  if (sources.some(({ isTrack }) => isTrack)) return [];
  const taken = new Set(stems.flatMap(({ components }) => components));
  return [...spectralComponents.keys()].filter((index) => !taken.has(index));
}
