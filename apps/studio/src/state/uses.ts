// What an audio file is to its source: an example, a known track, or another tool's stem of it.
import type { Source } from "./project.js";

export type Use = "examples" | "recording" | "estimates";
type Uses = Pick<Source, Use>;

// A stem may start a quarter of a second late, and a lossy codec pads its end.
const SAME_LENGTH_SECONDS = 0.3;

export const isDictionary = (path: string): boolean => /\.json(\.gz)?$/i.test(path);

/** What a file most likely is, by its length and the recording's, in seconds. */
export const likelyUse = (seconds: number | undefined, whole: number): Use =>
  seconds !== undefined && Math.abs(seconds - whole) <= SAME_LENGTH_SECONDS
    ? "estimates"
    : "examples";

/** The use of each of a source's files, by its path. */
export function usesOf(source: Uses): Map<string, Use> {
  const all = (["examples", "estimates", "recording"] as const).flatMap((use) =>
    [source[use] ?? []].flat().map((path) => [path, use] as const),
  );
  // In an order that a change of use leaves as it is.
  return new Map(all.sort(([a], [b]) => a.localeCompare(b)));
}

/** The fields of a source whose file at `path` has this use alone, or none. */
export function withUse(source: Uses, path: string, use?: Use): Uses {
  const listOf = (field: "examples" | "estimates"): string[] | undefined => {
    const paths = (source[field] ?? []).filter((other) => other !== path);
    if (use === field) paths.push(path);
    return paths.length > 0 ? paths : undefined;
  };
  const other = source.recording === path ? undefined : source.recording;
  return {
    examples: listOf("examples"),
    estimates: listOf("estimates"),
    recording: use === "recording" ? path : other,
  };
}
