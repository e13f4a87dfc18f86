import { buildModel, type Evidence, fitEvidence } from "@fasst/evidence";
import { makeRoomForConstraints } from "@fasst/evidence/cues";
import { separateSpectral } from "@fasst/separator";
import type { Audio } from "@fasst/tensor";
import { isSilent } from "@fasst/tensor/arrays";
import { quote } from "@fasst/tensor/wording";
import { istft, type Spectrogram, stft, windowLengthFor } from "@fasst/transforms";
import { powerOf } from "@fasst/transforms/planes";
import type { CompileOptions, HintsMemory } from "../compilation.js";
import { correctFound } from "../correct.js";
import { describe, type Followed, type Telling } from "../describe.js";
import { draftSources } from "../draft.js";
import type { Hints, SourceHints } from "../hints.js";
import { inner, less, weightedSum } from "./arithmetic.js";
import { keptParts } from "./corrections.js";
import { type Calibrations, gatherStems, type Group, groupsOf } from "./gather.js";
import { evidenceOf } from "./parts.js";

const WINDOW_MS = 93;
/** Shares of the mixture's energy that the stems leave: too little for a source, and too much for none. */
const LEFT = { nothing: 1e-3, source: 0.15 };

/** What a stretch hands to the next. */
interface Memory {
  calibrations: Calibrations;
  /** What has been learnt in splitting each stem, by the name of its first source. */
  splits: Map<string, HintsMemory>;
}

/** The fitted evidence of a stretch whose sources have stems from elsewhere. A recipe may have `found` others. */
export async function measureByStems(
  audio: Audio,
  hints: Hints,
  options: CompileOptions,
  telling: Telling,
  found?: Evidence,
): Promise<Followed> {
  const { start = 0, channelMap, threads, precision, signal, files, seed, constraints } = options;
  const { length } = audio.channels[0];
  const job = { threads, precision, signal, seed, constraints };
  const earlier = options.memory?.estimates as Memory | undefined;
  const memory: Memory = { calibrations: new Map(earlier?.calibrations), splits: new Map() };
  const within = { ...options, resume: undefined, onProgress: undefined };

  const corrected =
    found &&
    (await correctFound(
      audio,
      { ...hints, sources: hints.sources.map(bare) },
      found,
      within,
      telling,
    ));
  const sources = (
    corrected?.evidence.sources.filter(({ isResidual }) => !isResidual) ?? hints.sources
  ).map(
    ({ name }): SourceHints => hints.sources.find((source) => source.name === name) ?? { name },
  );
  const windowLength = windowLengthFor(WINDOW_MS, audio.sampleRate);
  const limits = { ...within, memory: undefined, windowLength, only: ["plays", "hertz"] };
  const { context } = await draftSources(audio, sources.map(bare), limits, telling);
  const mixture = context.spectrogram;
  const groups = groupsOf(sources);
  const stretch = { audio, mixture, start, channelMap };
  const stems = await gatherStems(groups, stretch, memory.calibrations, {
    ...job,
    ...telling,
    files,
    streamedFiles: options.streamedFiles,
  });
  if (!earlier)
    checkCover(
      groups,
      stems.map(({ sound }) => sound),
      mixture,
    ).forEach(telling.warn);
  options.onProgress?.(0.4);

  const split = async (members: SourceHints[], stem: Spectrogram): Promise<Spectrogram[]> => {
    const sound = istft(stem, length);
    if (isSilent(sound)) return members.map(() => stem);
    const [{ name }] = members;
    const told = { ...within, memory: earlier?.splits.get(name) };
    const said = corrected ?? (await describe(sound, members.map(bare), told, telling));
    if (!corrected) memory.splits.set(name, said.memory);
    const images = await imagesOf(sound, members, await fitEvidence(said.evidence, job), options);
    return images.map((image) => (image ? stft(image, windowLength) : weightedSum([stem], [0])));
  };
  const owned = new Map<SourceHints, { sound: Spectrogram; doubt: number; group: Group }>();
  for (const [at, group] of groups.entries()) {
    const { members } = group;
    const { sound, doubt } = stems[at];
    const sounds = members.length > 1 ? await split(members, sound) : [sound];
    members.forEach((member, index) => owned.set(member, { sound: sounds[index], doubt, group }));
  }
  options.onProgress?.(0.8);

  const all = sources.flatMap((source) => owned.get(source) ?? []);
  const powers = all.map(({ sound }) => powerOf(sound));
  const areShared = all.map(({ group }) => group.members.length > 1);
  const kept = keptParts(context.sources, powers, areShared, mixture, start);
  const { evidence, predictions } = evidenceOf(
    all.map(({ group, ...own }, at) => ({
      ...own,
      ...{ name: sources[at].name, kept: kept[at], isRest: group.paths.length === 0 },
    })),
    mixture,
    length,
  );
  evidence.sources.forEach((source, at) => {
    source.kind = sources[at].kind;
    source.constraints = areShared[at] ? undefined : sources[at].constraints;
  });
  const fitted = await fitEvidence(await makeRoomForConstraints(evidence, job), job);
  fitted.sources.forEach((source, at) => (source.parts[0].prediction = predictions[at]));
  return { evidence: fitted, memory: { ...corrected?.memory, estimates: memory } };
}

function bare({ estimates: _estimates, ...others }: SourceHints): SourceHints {
  return others;
}

/** What the evidence on some sources makes of the stem that they have between them. */
async function imagesOf(
  stem: Audio,
  members: readonly SourceHints[],
  evidence: Evidence,
  { threads, precision, signal }: CompileOptions,
): Promise<(Audio | undefined)[]> {
  const sources = evidence.sources.filter(
    ({ name, parts }) => parts.length > 0 && members.some((member) => member.name === name),
  );
  if (sources.length === 0) return members.map((_, at) => (at === 0 ? stem : undefined));
  const model = buildModel({ ...evidence, sources });
  const groups = model.stems.map(({ components }) => components);
  const images = await separateSpectral(stem, model, { groups, threads, precision, signal });
  return members.map(({ name }) => images[sources.findIndex((source) => source.name === name)]);
}

/** Warnings if the stems leave nothing for the sources without one, or much when there is no such source. */
function checkCover(
  groups: readonly Group[],
  stems: Spectrogram[],
  mixture: Spectrogram,
): string[] {
  const rest = groups.find(({ paths }) => paths.length === 0);
  const left = rest ? stems[groups.indexOf(rest)] : less(mixture, stems);
  const share = inner(left, left) / inner(mixture, mixture);
  // A lone stem may well be all that plays at the start.
  if (rest && groups.length > 2 && share < LEFT.nothing) {
    return [
      `The estimates leave next to nothing for ${rest.members.map(({ name }) => quote(name)).join(" and ")}. ` +
        'To split a stem, name its file in the "estimates" of each source that is in it.',
    ];
  }
  if (rest || !(share > LEFT.source)) return [];
  return [
    `The estimates miss the mixture by ${Math.round(100 * share)} % of its energy, which was shared ` +
      'among them. If a stem is missing, add it, or a source such as { "name": "rest" } in a hints file.',
  ];
}
