import { breathe, FasstError } from "@fasst/tensor";
import { quote } from "@fasst/tensor/wording";
import type { Spectrogram } from "@fasst/transforms";
import type { CompileOptions } from "../compilation.js";
import type { Telling } from "../describe.js";
import type { SourceHints } from "../hints.js";
import { MOST_DELAY } from "./align.js";
import { less, weightedSum } from "./arithmetic.js";
import { calibrate, type Calibration, type Stretch, TELLING } from "./calibrate.js";
import { readStem } from "./file.js";
import { fuse, type Fused } from "./fuse.js";
import { jointGains } from "./gains.js";
import { withoutLeaks } from "./leaks.js";
import { flawsOf } from "./overlap.js";

/** Sources that have one stem between them. */
export interface Group {
  members: SourceHints[];
  /** The files of that stem. With none, it is what the other stems leave. */
  paths: string[];
}

/** How each file, by its path, lies against the recording. */
export type Calibrations = Map<string, Calibration>;

/** Sources that name the same file are one group, and so are all that name none, who come last. */
export function groupsOf(sources: readonly SourceHints[]): Group[] {
  let groups: Group[] = [];
  for (const source of sources) {
    const { estimates = [] } = source;
    const near = groups.filter(({ paths }) =>
      paths.length + estimates.length === 0 ? true : paths.some((path) => estimates.includes(path)),
    );
    const members = [...near.flatMap((group) => group.members), source];
    const paths = [...new Set([...near.flatMap((group) => group.paths), ...estimates])];
    groups = [...groups.filter((group) => !near.includes(group)), { members, paths }];
  }
  // The order in which a user lists sources must not matter.
  const keyOf = ({ paths }: Group): string => paths.toSorted().at(0) ?? "\uFFFF";
  return groups.sort((one, other) => (keyOf(one) < keyOf(other) ? -1 : 1));
}

/** The stem of each group in a stretch, from all its files, and its doubt. It brings `calibrations` up to date. */
export async function gatherStems(
  groups: readonly Group[],
  stretch: Stretch,
  calibrations: Calibrations,
  { files, streamedFiles, signal, note, warn }: CompileOptions & Telling,
): Promise<{ sound: Spectrogram; doubt: number }[]> {
  const { mixture, start } = stretch;
  const end = start + stretch.audio.channels[0].length / mixture.sampleRate;
  const fused: Fused[] = [];
  const settled: (Calibration & { subject: string; group: number })[] = [];
  for (const { members, paths } of groups.filter((group) => group.paths.length > 0)) {
    const versions: Spectrogram[] = [];
    const name = quote(members[0].name);
    for (const path of paths) {
      await breathe(signal);
      const [given, earlier] = [
        streamedFiles?.get(path) ?? files?.get(path),
        calibrations.get(path),
      ];
      const subject = `The estimate ${quote(path)} of ${name}`;
      if (!given || !("blocks" in given || "channels" in given))
        throw new FasstError(
          `${subject} is not among the audio files. Load it with loadHintFiles.`,
        );
      const reach = Math.abs(earlier?.delay ?? 0) + 2 * MOST_DELAY;
      const file = await readStem(given, [start - reach, end + reach], signal);
      const { seconds } = file;
      if (seconds === 0)
        throw new FasstError(`${subject} is empty. Export it again, or leave it out.`);
      const { stem, calibration } = calibrate(file, stretch, earlier);
      if (calibration.isForeign) {
        throw new FasstError(
          `${subject} is not heard in the recording from ${Math.round(start)} s on. Give a stem of ` +
            `this very recording, which starts within ${MOST_DELAY} s of it.`,
        );
      }
      if (seconds > start && seconds < end - 1)
        warn(
          `${subject} ends at ${seconds.toFixed(1)} s, and counts as silent from there on. Export all of it.`,
        );
      if (calibration.loudness >= TELLING && (earlier?.loudness ?? 0) < TELLING)
        settled.push({ ...calibration, subject, group: fused.length });
      calibrations.set(path, calibration);
      versions.push(stem);
    }
    const one = fuse(versions, mixture);
    fused.push(one);
    if (paths.length > 1 && start === 0) {
      const parts = paths.map(
        (path, at) => `${quote(path)} ${Math.round(100 * one.weights[at])} %`,
      );
      note(`The estimates of ${name} count as follows: ${parts.join(", ")}.`);
    }
  }
  await breathe(signal);
  const hasRest = fused.length < groups.length;
  const sounds = fused.map(({ sound }) => sound);
  const gains = hasRest && sounds.length === 1 ? [1] : jointGains(sounds, mixture);
  for (const { subject, delay, gain, group } of settled) {
    const offsets = offsetsOf(delay, gain * gains[group]);
    if (offsets) note(`${subject} was ${offsets}.`);
  }
  const stems = sounds.map((sound, at) => weightedSum([sound], [gains[at]]));
  if (hasRest) stems.push(less(mixture, stems));
  // What a lone stem leaves has all its flaws.
  const lone = fused.length === 1 ? fused[0] : undefined;
  return withoutLeaks(stems, mixture).map((sound, at) => ({
    sound,
    doubt: flawsOf(sound, mixture, (fused.at(at) ?? lone)?.noisiness).doubt,
  }));
}

/** What had to be made up for, in words, if it is worth telling. */
function offsetsOf(delay: number, gain: number): string {
  const [milliseconds, decibels] = [1000 * delay, 20 * Math.log10(gain)];
  const size = (value: number): string => Math.abs(value).toFixed(1);
  return [
    ...(Math.abs(milliseconds) >= 0.1
      ? [`${size(milliseconds)} ms ${delay > 0 ? "late" : "early"}`]
      : []),
    ...(Math.abs(decibels) >= 3 ? [`${size(decibels)} dB too ${gain > 1 ? "quiet" : "loud"}`] : []),
  ].join(" and ");
}
