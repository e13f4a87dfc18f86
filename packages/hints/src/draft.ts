import { createDrafts } from "@fasst/evidence";
import { type Patterns, placesOf, type Shares } from "@fasst/evidence/cues";
import type { Label } from "@fasst/labels";
import type { KeptFrame } from "@fasst/spatial/cues";
import { type Audio, breathe, createRandom, type Tensor } from "@fasst/tensor";
import { columnSums, dot, extended, sumOf, times } from "@fasst/tensor/arrays";
import { type Grid, stft, windowLengthFor } from "@fasst/transforms";
import type { Voices } from "@fasst/voices";
import { preparedChannelsOf } from "./channels.js";
import type { CompileOptions, HintsMemory } from "./compilation.js";
import type { SourceHints } from "./hints.js";
import type { HintContext, HintKind, SourceDraft } from "./kind.js";
import { allKinds } from "./kinds/index.js";
import { windowForKinds } from "./kinds/source-kind.js";
import { listenToPlaces } from "./places.js";
import { findSolos, type Solos } from "./solos.js";
import { hearTalkers, VOICES } from "./turns/talkers.js";
import { learnFromTurns } from "./turns/turns.js";

const WINDOW_MS = { usual: 64, turns: 80, turnsInRoom: 110 };
const NOTABLE_SHARE = 0.05;
/** What a recipe's stems count for, where the fitted spectra count 1. */
const FOUND_WEIGHT = 1;
/** The entry of a memory that is the compiler's own. No kind of hint can have this field. */
const OWN = "name";

/** What the compiler itself keeps of a stretch. */
interface Kept {
  /** Tells this stretch from any other, so that only its own fit is resumed. */
  fingerprint: string;
  reusable: Map<string, unknown>;
  patterns: Patterns;
  solos: Solos;
  /** The frames that show best where each source sits. */
  frames?: readonly KeptFrame[];
}

/** What may set a stretch apart from one that is described by its hints alone. */
export interface DraftOptions extends CompileOptions {
  /** The window, if it is given. */
  windowLength?: number;
  /** The only fields to apply, to a digest of the marked times. */
  only?: readonly string[];
  /** The window that a recipe has chosen, and its sources' shares `on` bands or bins. */
  found?: { windowLength: number; on: string; measure: (grid: Grid) => Promise<Required<Shares>> };
}

interface Drafts {
  context: HintContext;
  memory: HintsMemory;
  kept: Kept;
  resumed?: Kept;
  /** Those of `found`. */
  shares?: Required<Shares>;
  /** The turns of talkers who were told apart by their voices. */
  labels?: Label[];
}

/** The window for these hints: the longest that any of them asks for. */
export function windowFor(
  sources: readonly SourceHints[],
  own: readonly HintKind[] | undefined,
  { sampleRate, channels }: Audio,
): number {
  const has = (field: string): boolean => sources.some((source) => source[field] !== undefined);
  const asked = allKinds(own).flatMap(({ field, windowMilliseconds }) =>
    windowMilliseconds && has(field) ? [windowLengthFor(windowMilliseconds, sampleRate)] : [],
  );
  const turns = channels.length > 1 && !has("pan") ? WINDOW_MS.turnsInRoom : WINDOW_MS.turns;
  const usual = windowLengthFor(has("plays") ? turns : WINDOW_MS.usual, sampleRate);
  return Math.max(windowForKinds(sources, sampleRate) ?? usual, ...asked);
}

/** Lets each kind of hint add its part to a draft of each source. */
export async function draftSources(
  audio: Audio,
  hints: readonly SourceHints[],
  options: DraftOptions,
  { note, warn }: Pick<HintContext, "note" | "warn">,
): Promise<Drafts> {
  const {
    files = new Map(),
    start = 0,
    overlap = 0,
    seed = 1,
    duration,
    threads,
    precision,
    signal,
  } = options;
  const { found, only, isLast = false } = options;
  const {
    windowLength = Math.max(windowFor(hints, options.kinds, audio), found?.windowLength ?? 0),
  } = options;
  const spectrogram = stft(audio, windowLength);
  const sources: SourceDraft[] = createDrafts(
    spectrogram,
    hints.map((own) => ({ name: own.name, kind: own.kind, hints: own, solos: [] })),
  );
  const [{ heard }] = sources;

  const earlier = options.memory?.[OWN] as Kept | undefined;
  const energies = audio.channels.map((samples) => dot(samples, samples));
  const fingerprint = [start, seed, windowLength, spectrogram.frames, energies].join();
  const kept: Kept = {
    fingerprint,
    reusable: new Map(),
    patterns: new Map(),
    solos: new Map(),
    frames: earlier?.frames,
  };
  const offered = options.resume?.[OWN] as Kept | undefined;
  const resumed = offered?.fingerprint === fingerprint ? offered : undefined;
  const memory: HintsMemory = { [OWN]: kept };
  const context: HintContext = {
    ...{ spectrogram, audio, start, overlap, duration, isLast },
    ...{ sources, files, seed, threads, precision, signal, note, warn },
    get magnitude(): Tensor {
      return heard.magnitude;
    },
    channelsOf: (source) => preparedChannelsOf(source, audio, options),
    async cached<Value>(key: string, compute: () => Promise<Value>): Promise<Value> {
      const known = kept.reusable.get(key) ?? resumed?.reusable.get(key);
      const value = (known as Value | undefined) ?? (await compute());
      kept.reusable.set(key, value);
      return value;
    },
  };
  const apply = async (kinds: HintKind[], taught: SourceDraft[] = []): Promise<void> => {
    for (const kind of kinds) {
      await breathe(signal);
      const hinted = sources
        .filter((source) => kind.field !== "examples" || !taught.includes(source))
        .map((source) => ({ value: source.hints[kind.field], source }))
        .filter(({ value }) => value !== undefined);
      if (hinted.length > 0)
        memory[kind.field] = await kind.apply(
          hinted,
          extended(context, { memory: options.memory?.[kind.field] }),
        );
    }
  };

  const kinds = allKinds(options.kinds).filter(({ field }) => only?.includes(field) ?? true);
  await apply(kinds.filter(({ early }) => early));
  const { voices, labels, taught } = await hearTalkers(
    context,
    options.memory?.[VOICES] as Voices | undefined,
  );
  memory[VOICES] = voices;
  coverGaps(context);
  await listenToPlaces(context, allKinds(options.kinds));
  for (const place of placesOf(sources)) findSolos(place, earlier?.solos);
  for (const { name, solos } of sources) kept.solos.set(name, solos);
  await apply(
    kinds.filter(({ early, corrects }) => !early && !corrects),
    taught,
  );

  const shares =
    found && (await context.cached(`stems ${found.on}`, () => found.measure(spectrogram)));
  for (const { name, evidence } of sources) {
    const share = shares?.of.get(name);
    if (share) evidence.push({ share, weight: FOUND_WEIGHT });
  }
  const corrections = kinds.filter(({ corrects }) => corrects);
  const job = { random: createRandom(seed), threads, precision, signal };
  for (const place of only ? [] : placesOf(sources)) {
    const isCorrected = place.sources.some((source) =>
      corrections.some(({ field }) => source.hints[field] !== undefined),
    );
    await learnFromTurns(place, isCorrected, job);
  }
  await apply(corrections);
  return { context, memory, kept, resumed, shares, labels };
}

/** Where the hints let nobody sound, anybody may, so that nothing is lost. */
function coverGaps(context: HintContext): void {
  const { sources, start, warn } = context;
  const heard = sources.filter(({ hints }) => hints.plays?.length !== 0);
  const gaps = sources[0].activity.map((_, at) =>
    Number(heard.every(({ activity }) => activity[at] === 0)),
  );
  if (!gaps.includes(1)) return;
  const present = heard.filter(({ activity }) => activity.some(Boolean));
  for (const { activity } of present.length > 0 ? present : heard.length > 0 ? heard : sources)
    gaps.forEach((gap, frame) => (activity[frame] += 0.5 * gap));
  const energies = columnSums(times(context.magnitude, context.magnitude));
  const share = dot(energies, gaps) / sumOf(energies);
  if (!(share > NOTABLE_SHARE)) return;
  warn(
    `${Math.round(100 * share)} % of the sound from ${Math.round(start)} s on has no label or span, ` +
      "and went to the likeliest stem. Mark it, or add one more source to set it apart.",
  );
}
