// The sources that are predicted, and taken out before any other cue listens.
import type { HintFiles, SourceHints } from "@fasst/hints";
import type { TrackSource } from "@fasst/predictions";
import type { Wanted } from "@fasst/predictions/cues";
import { type Audio, FasstError } from "@fasst/tensor";
import { quote } from "@fasst/tensor/wording";
import type { Transform } from "@fasst/transforms";

/** What any built-in recipe can take out first. */
export interface PredictionOptions {
  /** Takes the late reverberation out of all stems, and makes it the stem `reverberation`. */
  dereverb?: boolean;
  /** The files that `recording` and `estimates` name, by their path, if they are to be read in blocks. */
  streamedFiles?: ReadonlyMap<string, TrackSource>;
}

/** A source that is predicted. */
export interface Predicted {
  source: SourceHints;
  /** Its place among the stems. */
  at: number;
}

const REVERBERATION = "reverberation";
/** These say nothing that a prediction would have to follow. */
const HARMLESS = ["name", "colour", "kind", "stem", "recording"];

const inBlocks = new WeakMap<Audio, TrackSource>();

/** Tells the sources that are predicted from the others. */
export function splitPredicted(
  sources: readonly SourceHints[],
  dereverb = false,
): { predicted: Predicted[]; others: SourceHints[] } {
  const isRoom = ({ name, recording }: SourceHints): boolean =>
    dereverb && recording === undefined && name.toLowerCase() === REVERBERATION;
  const predicted = sources.flatMap((source, at) =>
    source.recording === undefined ? [] : [{ source, at }],
  );
  if (dereverb && predicted.some(({ source }) => source.name.toLowerCase() === REVERBERATION))
    throw new FasstError(
      `The name "${REVERBERATION}" is that of the room's stem. Rename the source.`,
    );
  if (dereverb)
    predicted.push({ source: sources.find(isRoom) ?? { name: REVERBERATION }, at: Infinity });
  return {
    predicted,
    others: sources.filter((one) => !predicted.some(({ source }) => source === one)),
  };
}

/** The stems in their order. With a recipe's own stems, the predicted ones come last. */
export function inOrder<Stem extends { name: string }>(
  others: readonly Stem[],
  predicted: readonly Predicted[],
  stemOf: (source: SourceHints) => Stem,
): Stem[] {
  const stems = [...others];
  for (const { source, at } of predicted) {
    if (stems.some(({ name }) => name === source.name)) {
      throw new FasstError(
        `The source ${quote(source.name)} has the name of one of the recipe's stems. Rename it.`,
      );
    }
    stems.splice(Math.min(at, stems.length), 0, stemOf(source));
  }
  return stems;
}

/** What the cue is to look for. */
export function wantedOf(
  { source: { name, recording: path } }: Predicted,
  { streamedFiles, files }: PredictionOptions & { files?: HintFiles },
): Wanted {
  if (path === undefined) return { name };
  const file = files?.get(path);
  if (streamedFiles?.has(path)) return { name, track: streamedFiles.get(path) };
  if (!file || !("channels" in file)) {
    throw new FasstError(
      `The recording ${quote(path)} of ${quote(name)} is not among the files. Load it with loadHintFiles.`,
    );
  }
  const { sampleRate, channels } = file;
  const track = inBlocks.get(file) ?? {
    ...{ name: path, sampleRate, channelCount: channels.length },
    expectedLength: channels.at(0)?.length ?? 0,
    blocks: () => [file],
  };
  inBlocks.set(file, track);
  return { name, track };
}

/** Closes the files that a job has read in blocks. */
export async function releaseRecordings({ streamedFiles }: PredictionOptions): Promise<void> {
  if (!streamedFiles?.size) return;
  const { HeldTrack } = await import("@fasst/takes/internal");
  for (const source of streamedFiles.values()) await HeldTrack.of(source).close();
}

/** Whether nothing is said of a source that would tell it from another. */
export function isPlain(source: SourceHints): boolean {
  return tellingFields(source).length === 0;
}

function tellingFields(source: SourceHints): string[] {
  return Object.keys(source).filter((key) => source[key] !== undefined && !HARMLESS.includes(key));
}

/** A prediction needs phases, which only an STFT has. */
export function checkPredictable([{ source }]: readonly Predicted[], { type }: Transform): void {
  if (type === "stft") return;
  const asked =
    source.recording === undefined ? "dereverb" : `The "recording" of ${quote(source.name)}`;
  throw new FasstError(
    `${asked} cannot be followed by a recipe that works on ${type} bands. Use another recipe, such as "music".`,
  );
}

/** What to tell a user who has said more of a predicted source than can be followed. */
export function unusedHints({ source }: Predicted): string[] {
  const fields = [...(source.kind ? ["kind"] : []), ...tellingFields(source)];
  if (fields.length === 0) return [];
  return [
    `The source ${quote(source.name)} is found by its sound alone, so its ` +
      `${fields.map(quote).join(" and ")} ${fields.length > 1 ? "have" : "has"} no effect.`,
  ];
}
