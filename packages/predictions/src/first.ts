import type { CueContext, SearchOptions } from "@fasst/evidence";
import type { TrackSource } from "@fasst/takes";
import type { Audio } from "@fasst/tensor";
import type { Appearance } from "./known/appearances.js";
import { findTracks, type Playing } from "./known/find.js";
import { KnownTrack } from "./known/track.js";
import { findReverberation } from "./room/find.js";
import { type Taken, takenFromAll } from "./take-out.js";

/** A source that is to be predicted. */
export interface Wanted {
  /** The name of its stem. */
  name: string;
  /** Its file. Without one, it is the reverberation of all that the known tracks leave. */
  track?: TrackSource;
}

/** What one stretch tells the next. */
export interface EarlyMemory {
  start: number;
  /** For each known track: how it played, and whether it has been heard at all. */
  tracks: { playing?: Playing; wasHeard: boolean }[];
  hadRoom: boolean;
}

type Told = Pick<CueContext<EarlyMemory>, "start" | "memory" | "note" | "warn"> & {
  /** Whether it is known to end the recording. */
  isLast: boolean;
};

/** An appearance that is this near to the end of a stretch, or to where the last would be, goes on. */
const SAME_SECONDS = 0.5;
const LEAST_TOLD_DRIFT = 5e-6;

const opened = new WeakMap<TrackSource, KnownTrack>();

/** Finds each wanted sound in a stretch, and tells the user where. Later cues listen to the `rest`. */
export async function listenFirst(
  audio: Audio,
  wanted: readonly Wanted[],
  { threads, precision, signal, onProgress }: SearchOptions,
  told: Told,
): Promise<{ rest: Audio; sounds: Taken[]; memory: EarlyMemory }> {
  const { start, memory: before } = told;
  const job = { threads, precision, signal };
  const known = wanted.flatMap(({ track }) => track ?? []);
  const tracks: KnownTrack[] = [];
  for (const source of known) {
    tracks.push(opened.get(source) ?? (await KnownTrack.open(source, job)));
    opened.set(source, tracks[tracks.length - 1]);
  }
  const previous = before && {
    seconds: start - before.start,
    tracks: before.tracks.map(({ playing }) => playing),
  };
  const found = await findTracks(audio, tracks, { ...job, previous });
  onProgress?.(known.length / Math.max(1, wanted.length));
  const seconds = audio.channels[0].length / audio.sampleRate;
  tracks.forEach((track, at) => tellOfTrack(track, found[at], at, seconds, told));

  const left = found.find((own) => own)?.rest ?? audio;
  const wantsRoom = known.length < wanted.length;
  const room = wantsRoom ? await findReverberation(left, job) : undefined;
  if (wantsRoom) tellOfRoom(room?.seconds, before?.hadRoom, told);
  return {
    rest: room?.rest ?? left,
    sounds: wanted.map(({ name, track }) =>
      takenFromAll(
        name,
        track
          ? found[wanted.filter((own) => own.track).findIndex((own) => own.name === name)]
          : room,
      ),
    ),
    memory: {
      start,
      hadRoom: !!room,
      tracks: found.map((own, at) => ({
        playing: own && { appearances: own.appearances, path: own.path },
        wasHeard: !!own || !!before?.tracks[at]?.wasHeard,
      })),
    },
  };
}

/** Tells the user for how many `seconds` a room rings, or that none does, unless the stretch before has. */
export function tellOfRoom(
  seconds: number | undefined,
  hadRoom: boolean | undefined,
  { start, isLast, note }: Pick<Told, "start" | "isLast" | "note">,
): void {
  if (hadRoom === (seconds !== undefined)) return;
  const news =
    seconds === undefined
      ? "no room rings, so no reverberation is taken out."
      : `a room rings for about ${seconds.toFixed(1)} s.`;
  if (hadRoom !== undefined) note(`From ${clock(start)} on, ${news}`);
  else if (start > 0) note(`At ${clock(start)}, ${news}`);
  else note(isLast ? news[0].toUpperCase() + news.slice(1) : `At the start, ${news}`);
}

function tellOfTrack(
  { name, isSilent }: KnownTrack,
  playing: Playing | undefined,
  index: number,
  seconds: number,
  { start, memory, isLast, note, warn }: Told,
): void {
  const before = memory?.tracks.at(index);
  if (!playing && isLast && !before?.wasHeard)
    return warn(
      `${name} ${isSilent ? "is silent" : "was not found in the recording"}, so nothing is taken out for it.`,
    );
  if (!playing && (!before || before.playing))
    return note(`${name} is not heard at ${clock(start)}.`);
  // The second of the track that would play when the stretch starts.
  const originOf = (own: Appearance, shift = 0): number =>
    own.from + own.speed * (shift - own.start);
  const earlier = before?.playing?.appearances.map((own) =>
    originOf(own, start - (memory?.start ?? 0)),
  );
  for (const own of playing?.appearances ?? []) {
    const goesOn = earlier?.some((origin) => Math.abs(origin - originOf(own)) < SAME_SECONDS / 10);
    const ends = isLast || own.end < seconds - SAME_SECONDS;
    if (goesOn) {
      if (ends) note(`${name} plays until ${clock(start + own.end)}.`);
      continue;
    }
    const until = ends ? `to ${clock(start + own.end)}` : "on";
    const drift = own.speed - 1;
    const speed =
      Math.abs(drift) > LEAST_TOLD_DRIFT
        ? `, ${Math.abs(100 * drift).toPrecision(2)} % ${drift > 0 ? "fast" : "slow"}`
        : "";
    note(
      `${name} plays from ${clock(start + own.start)} ${until}, ` +
        `starting at its ${clock(own.from)}${speed}.`,
    );
  }
}

/** Such as 1:02.5. */
function clock(seconds: number): string {
  const tenths = Math.max(0, Math.round(10 * seconds));
  return `${Math.floor(tenths / 600)}:${((tenths % 600) / 10).toFixed(1).padStart(4, "0")}`;
}
