import type { Cue } from "@fasst/evidence";
import { NOISE, numberedName } from "@fasst/evidence/cues";
import type { CompileOptions, Hints, HintsMemory, Knowledge, SourceHints } from "@fasst/hints";
import { castSources, countFor, gatherHints, type Role } from "@fasst/hints/internal";
import { FasstError } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import { quote } from "@fasst/tensor/wording";
import { fit, survey } from "./gather.js";
import {
  inOrder,
  isPlain,
  type Predicted,
  type PredictionOptions,
  releaseRecordings,
  splitPredicted,
} from "./predicted.js";
import type { Fit, Recipe, RecipeOptions } from "./recipe.js";

/** What a user can tell any built-in recipe, beside its own options. */
export interface HintsOptions
  extends
    RecipeOptions,
    Knowledge,
    PredictionOptions,
    Pick<CompileOptions, "kinds" | "constraints" | "channelNames" | "channelMap"> {
  /**
   * The `fits` of an earlier run on this recording, to go on from. That run must have had the same
   * recipe, and the same `stem`s and microphones.
   */
  resume?: readonly Pick<HintsFit, "memory" | "offset" | "base">[];
  /** Called with each hint that cannot be followed. Default: it joins the fit's `notes`. */
  onWarning?: (message: string) => void;
  /** The samples per channel of the whole recording, against which spans are checked. */
  length?: number;
  /** Where the recording starts on the clock of the hints, in seconds. Default: 0. @internal */
  startsAt?: number;
  /** The longest segment, as the runner is told it. */
  segmentSeconds?: number;
  /** By how many decibels the runner turns down what a job removes. Default: all of it goes. */
  reduce?: number;
  /** Takes the noise out of all stems, and makes it the stem `noise`. */
  denoise?: boolean;
}

/** A fit of a built-in recipe. */
export interface HintsFit extends Fit {
  /** What the hints have taught, for the next segment or for the next run. */
  memory: HintsMemory;
  /** What each cue keeps for the next segment. @internal */
  kept: Record<string, unknown>;
  /** The start of its segment, in seconds. */
  offset: number;
  /** What the recipe's cues found before hints were added. Its contents are no part of the API. */
  base?: object;
}

/** A recipe, as the cues that it listens for. */
export interface RecipeDefinition<Options> extends Omit<
  Recipe,
  "carries" | "sideBySide" | "stemNames" | "stemChannels" | "survey" | "fit" | "release"
> {
  /** Each adds to what those before it have found. The user's hints come last. */
  cues: readonly Cue<Options>[];
  /** Whether its cues lose little if they go on from the segment before the last. @internal */
  skips?: boolean;
  /** Whether it always takes the reverberation out. @internal */
  dereverb?: boolean;
  /** The stems that its cues find, if they are known before the recording is. */
  stems?: (options: Options) => readonly Role[] | undefined;
  /** The channels that each of those keeps. Default: all. @internal */
  channels?: (options: Options) => readonly (readonly number[])[] | undefined;
  /** The options that its cues use, which are therefore no hints. @internal */
  takes?: readonly (keyof Knowledge)[];
  /** Completes the sources of the hints, or turns some of their fields into options of its cues. @internal */
  read?: (
    sources: SourceHints[],
    options: Options,
  ) => {
    /** The sources as the hints are to be followed. */
    sources: SourceHints[];
    /** Default: those that were given. */
    options?: Options;
  };
}

/** What is known before a recording is heard. */
export interface Told<Options> {
  options: Options;
  hints?: Hints;
  /** The sources that are taken out first. The hints are about the others. */
  predicted: Predicted[];
  /** The name of the one source that they leave, if nothing is known of it. */
  rest?: string;
}

/** The recipe that gathers the evidence of these cues and of any hints, and fits the one model of it. */
export function recipe<Own extends object = object>(
  definition: RecipeDefinition<Own & HintsOptions>,
): Recipe<Own & HintsOptions, HintsFit> {
  const {
    cues,
    stems: _stems,
    channels: _channels,
    takes: _takes,
    read: _read,
    dereverb: _dereverb,
    skips = false,
    ...about
  } = definition;
  const castOthers = (told: Told<Own & HintsOptions>): SourceHints[] | undefined => {
    if (told.rest !== undefined) return [{ name: told.rest }];
    const stems = definition.stems?.(told.options);
    if (!told.hints) return stems?.map(({ name }, at) => ({ name, stem: at + 1 }));
    return cues.length === 0
      ? told.hints.sources
      : stems && castSources(told.hints.sources, stems, about.name).sources;
  };
  const cast = (told: Told<Own & HintsOptions>): SourceHints[] | undefined => {
    const others = castOthers(told);
    // Tracks keep their number, and their noise has no stem.
    const hasNoise = told.options.denoise && !definition.channels?.(told.options);
    const isLast = ({ name }: SourceHints): boolean => !!hasNoise && name === NOISE;
    const all = others && [
      ...others.filter((one) => !isLast(one)),
      ...(hasNoise ? [{ name: NOISE }] : []),
    ];
    return all && inOrder(all, told.predicted, ({ name }) => ({ name }));
  };
  const channelsOf = (told: Told<Own & HintsOptions>): (readonly number[])[] | undefined => {
    const lists = definition.channels?.(told.options);
    return lists && cast(told)?.map(({ stem = 0 }) => lists[stem - 1] ?? lists.flat());
  };
  return {
    ...about,
    prepares: definition.channels ? "tracks" : "all",
    sideBySide(options) {
      // Hints and predictions follow the recording from each segment to the next. Denoising takes the memory of two.
      const { hints, predicted } = tell(definition, options);
      return (
        skips && !hints && predicted.length === (definition.dereverb ? 1 : 0) && !options.denoise
      );
    },
    stemNames(options) {
      // The command asks before it has opened a take, whose tracks a `microphone` may name.
      const namesTrack = ({ microphone }: SourceHints): boolean =>
        [microphone].flat().some((one) => typeof one === "string");
      const isEarly = !options.channelNames && options.hints?.sources.some(namesTrack);
      if (definition.channels && isEarly) return undefined;
      return cast(tell(definition, options))?.map(({ name }) => name);
    },
    stemChannels: (options) => channelsOf(tell(definition, options)),
    release: releaseRecordings,
    survey: (blocks, options) => survey(definition, blocks, tell(definition, options)),
    carries: ({ model, base: _base, ...carried }) => ({
      ...carried,
      model: { ...model, spatialComponents: [], spectralComponents: [] },
    }),
    fit(audio, options, segment) {
      const told = tell(definition, options);
      return fit(cues, audio, told, segment, channelsOf(told));
    },
  };
}

/** As many numbered stems as there are `sources`, if that is known. */
export function numbered({ sources }: RecipeOptions): Role[] | undefined {
  return sources === undefined
    ? undefined
    : range(sources).map((at) => ({ name: numberedName(at) }));
}

function tell<Options extends HintsOptions>(
  definition: RecipeDefinition<Options>,
  asked: Options,
): Told<Options> {
  // A recipe that looks for the noise need not be asked to.
  const given = definition.stems?.(asked)?.some(({ kind }) => kind === "noise")
    ? { ...asked, denoise: false }
    : asked;
  const { name, cues, takes = [] } = definition;
  const { hints, files } = gatherHints({
    ...given,
    ...Object.fromEntries(takes.map((option) => [option, undefined])),
  });
  if (![undefined, "hints", name].includes(hints.recipe)) {
    throw new FasstError(
      `These hints start from the recipe ${quote(hints.recipe)}, not from "${name}". Run them with ` +
        'that recipe, or remove their "recipe".',
    );
  }
  const { predicted, others } = splitPredicted(
    hints.sources,
    definition.dereverb ?? given.dereverb,
  );
  const hasTracks = predicted.some(({ source }) => source.recording !== undefined);
  if (cues.length > 0 || others.length === 0) for (const own of predicted) own.at = Infinity;
  if (cues.length === 0 && hasTracks && others.length <= 1 && others.every(isPlain))
    return { options: given, predicted, rest: others.at(0)?.name ?? "rest" };
  const { sources, options = given } = definition.read?.(others, given) ?? { sources: others };
  if (sources.length === 0) return { options, predicted };
  return {
    options: { ...options, files, sources: options.sources ?? countFor(sources) },
    hints: { ...hints, ...(cues.length > 0 && { recipe: name }), sources },
    predicted,
  };
}
