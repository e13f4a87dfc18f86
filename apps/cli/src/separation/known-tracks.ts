import { resolve } from "node:path";
import type { Hints, SourceHints } from "@fasst/hints";
import { mergeHints } from "@fasst/hints/internal";
import type { TrackSource } from "@fasst/takes";
import { naming, UsageError } from "../errors.js";
import type { OverwriteGuard } from "../files/guard.js";
import { pathsInHints } from "../files/hints-file.js";
import { STANDARD_INPUT } from "../files/names.js";
import { openRecording, withRecording } from "../files/recording.js";
import type { SeparateFlags } from "../flags.js";

/** Hints with the sources of `--remove`, and their known tracks and estimates, which may be too long to hold. */
export async function withKnownTracks(
  given: Hints,
  { remove = [], hints: path = "." }: SeparateFlags,
  guard: OverwriteGuard,
): Promise<{
  hints: Hints;
  streamedFiles: Map<string, TrackSource>;
  /** The given hints, less the files that are among the `streamedFiles`. */
  unread: Hints;
}> {
  if (remove.includes(STANDARD_INPUT))
    throw new UsageError("--remove reads its track more than once. Give a file, not -.");
  const streamedFiles = new Map<string, TrackSource>();
  const open = async (key: string, file: string): Promise<void> => {
    guard.protect(file);
    streamedFiles.set(key, streamedFiles.get(key) ?? (await sourceOf(file)));
  };
  const openNamed = async (subject: string, key: string): Promise<void> => {
    // One in a zip is not on disk, and is read whole.
    const sources = [{ name: subject, recording: key }];
    for (const file of await pathsInHints({ ...given, sources }, path))
      await naming(subject, () => open(key, file));
  };
  for (const { name, recording, estimates = [] } of given.sources) {
    if (recording !== undefined) await openNamed(`The recording of "${name}"`, recording);
    for (const key of estimates) await openNamed(`An estimate of "${name}"`, key);
  }
  const sources = given.sources.map((source) => ({
    ...source,
    recording: streamedFiles.has(source.recording ?? "") ? undefined : source.recording,
    estimates: source.estimates?.filter((key) => !streamedFiles.has(key)),
  }));
  const removed: SourceHints[] = [];
  for (const [at, file] of remove.entries()) {
    await open(resolve(file), file);
    removed.push({ name: at === 0 ? "removed" : `removed-${at + 1}`, recording: resolve(file) });
  }
  const hints = mergeHints(given, { formatVersion: 1, sources: removed });
  return { hints, streamedFiles, unread: { ...given, sources } };
}

/** A file that is read in blocks, as often as it is needed. */
export async function sourceOf(path: string): Promise<TrackSource> {
  const size = await withRecording(path, ({ sampleRate, channelCount, expectedLength }) =>
    Promise.resolve({ sampleRate, channelCount, expectedLength }),
  );
  return {
    ...size,
    name: path,
    async *blocks() {
      const reader = await openRecording(path, { onWarning: () => {} });
      try {
        yield* reader.blocks();
      } finally {
        await reader.close();
      }
    },
  };
}
