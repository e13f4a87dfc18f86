import { basename, join, resolve } from "node:path";
import type { Hints, SourceHints } from "@fasst/hints";
import type { TrackSource } from "@fasst/takes";
import { FasstError, LIMITS } from "@fasst/tensor";
import type { Collection } from "../batch.js";
import { UsageError } from "../errors.js";
import { identity, listFolder } from "../files/disk.js";
import type { OverwriteGuard } from "../files/guard.js";
import { pathsInHints } from "../files/hints-file.js";
import { isAudioFile, isFolder } from "../files/inputs.js";
import { baseName, trackNames } from "../files/names.js";
import type { SeparateFlags } from "../flags.js";
import { sourceOf } from "./known-tracks.js";

const isMixture = (path: string): boolean => /^(mix|mixture)$/i.test(baseName(path));

/** The one recording of a job with `--stems`: the input, or else the mixture in the folder, or else the sum of its stems. */
export function listStemsJob(
  paths: readonly string[],
  folder: string,
  list: () => Collection,
): Collection {
  const files = audioIn(folder);
  if (paths.some((path) => identity(path) !== identity(folder))) {
    const collection = list();
    if (collection.tracks.length === 1) return collection;
    throw new UsageError(
      `--stems holds the stems of one recording, but there are ${collection.tracks.length}. Give one at a time.`,
    );
  }
  // The name of a folder has no extension to lose.
  const [track] = trackNames([`${basename(resolve(folder))}.wav`]);
  const mixture = files.find(isMixture);
  const sum = { input: folder, track, files, isSum: true };
  return { tracks: [mixture ? { input: mixture, track } : sum], ignored: [] };
}

/**
 * The hints with a source for each stem in the folder of `--stems`, and the files of those stems. A
 * stem goes to the source of its name, and is left to the hints if they name its file.
 */
export async function withStemFolder(
  given: Hints,
  { stems: folder, hints: hintsPath = "." }: SeparateFlags,
  guard: OverwriteGuard,
): Promise<{ hints: Hints; files: Map<string, TrackSource> }> {
  const files = new Map<string, TrackSource>();
  if (folder === undefined) return { hints: given, files };
  const named = given.sources.map(({ name, estimates }) => ({ name, estimates }));
  const taken = (await pathsInHints({ ...given, sources: named }, hintsPath)).map(identity);
  const all = audioIn(folder).filter((path) => !isMixture(path));
  // The recording may lie among its stems, unless it is their sum.
  const areSummed = all.every((path) => guard.isInput(path));
  const paths = all.filter(
    (path) => !taken.includes(identity(path)) && (areSummed || !guard.isInput(path)),
  );
  if (paths.length > LIMITS.spatialComponents) {
    throw new FasstError(
      `${folder} has ${paths.length} audio files, but the limit is ${LIMITS.spatialComponents} stems. ` +
        "Give the folder of one recording's stems.",
    );
  }
  const sources: SourceHints[] = given.sources.map((source) => ({ ...source }));
  for (const path of paths) {
    guard.protect(path);
    // The paths in a hints file start elsewhere, and may be spelt the same.
    const key = named.some(({ estimates }) => estimates?.includes(path)) ? resolve(path) : path;
    files.set(key, await sourceOf(path));
    const name = baseName(path).normalize();
    const twin = sources.find((source) => source.name.toLowerCase() === name.toLowerCase());
    if (twin) twin.estimates = [...(twin.estimates ?? []), key];
    else sources.push({ name, estimates: [key] });
  }
  if (sources.length === 0)
    throw new FasstError(`${folder} holds only the mixture. Give the folder of its stems.`);
  if (sources.length === 1)
    sources.push({ name: /^rest$/i.test(sources[0].name) ? "other" : "rest" });
  return { hints: { ...given, sources }, files };
}

function audioIn(folder: string): string[] {
  if (!isFolder(folder)) {
    throw new FasstError(
      `--stems: there is no folder ${folder}. Give the folder that holds the stems, one file each.` +
        (/^\d+$/.test(folder) ? ` To ask for ${folder} stems, write --sources ${folder}.` : ""),
    );
  }
  const paths = listFolder(folder)
    .filter((name) => !name.startsWith("."))
    .map((name) => join(folder, name));
  const files = paths.filter((path) => !isFolder(path) && isAudioFile(path));
  if (files.length > 0) return files;
  const inner = paths.find(isFolder);
  throw new FasstError(
    `--stems: there is no audio file in ${folder}. Give the folder that holds the stems themselves` +
      (inner ? `, such as ${inner}.` : "."),
  );
}
