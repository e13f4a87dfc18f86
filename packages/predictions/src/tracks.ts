// The long window that cancels bleed is too coarse for what else is taken out of close microphones, and
// no one filter undoes the room in all of them. So that is sought in each track once its bleed is gone.
import type { Evidence, Part, SourceEvidence } from "@fasst/evidence";
import { BACKGROUND, fixedPower, fixedPowers, predictionOf } from "@fasst/evidence/cues";
import { type Audio, createTensor, type JobOptions } from "@fasst/tensor";
import { addScaled, rootsOf } from "@fasst/tensor/arrays";
import { deferredStft, stftPower } from "@fasst/transforms/planes";
import { findReverberation, type Reverberation } from "./room/find.js";
import { asPower, placeIn, type Taken } from "./take-out.js";
import { analyse, type Unexplained } from "./unexplained.js";

/** A source in the channels that are close to it, without the others. */
export interface Track {
  source: SourceEvidence;
  channels: readonly number[];
  /** Its sound in those channels, unless it is silent. */
  sound?: Audio;
}

/**
 * The share of a bin that is taken for the room's is raised to this power. It is judged for a far
 * microphone, and near a talker only what is nearly all echo can go without harm.
 */
const CLOSENESS = 4;
/** Next to the usual noise floor, so that a track of low gain stays above it. */
const FLOOR = 1e-3;

/** All of `audio` that is in none of its tracks, as a sound that goes to no stem. */
export function bleedOf(audio: Audio, tracks: readonly Track[]): Taken {
  const predicted = { ...audio, channels: audio.channels.map((own) => new Float64Array(own)) };
  addTracks(predicted, -1, tracks);
  return { name: BACKGROUND, isResidual: true, prediction: predictionOf(predicted), predicted };
}

/** A known sound whose left-over is measured in each track, as their gains differ and each has lost much of it. */
export function inEachTrack(sound: Taken, tracks: readonly Track[]): Taken {
  const { predicted: all, leftOverIn } = sound;
  if (!all || !leftOverIn) return sound;
  const unexplainedIn = (name: string): Unexplained | undefined => {
    const track = tracks.find(({ source }) => source.name === name);
    if (!track?.sound) return undefined;
    const predicted = { ...all, channels: track.channels.map((channel) => all.channels[channel]) };
    return leftOverIn({ predicted, rest: track.sound });
  };
  return { ...sound, unexplainedIn };
}

/** The late reverberation of each track of `audio`, if any has some, and the tracks without it. */
export async function findRoomOfTracks(
  audio: Audio,
  tracks: readonly Track[],
  job: JobOptions,
): Promise<{ tracks: readonly Track[]; room?: Omit<Taken, "name"> & { seconds: number } }> {
  const rooms: (Reverberation | undefined)[] = [];
  for (const { sound } of tracks) rooms.push(sound && (await findReverberation(sound, job)));
  const rings = rooms.flatMap((own) => own?.seconds ?? []);
  if (rings.length === 0) return { tracks };
  const predicted = sumOfTracks(
    audio,
    tracks.map((track, at) => ({ ...track, sound: rooms[at]?.predicted })),
  );
  const shares = new Map(tracks.map(({ source }, at) => [source.name, nearby(rooms[at])]));
  return {
    tracks: tracks.map((track, at) => ({ ...track, sound: rooms[at]?.rest ?? track.sound })),
    room: {
      ...{ prediction: predictionOf(predicted), predicted, seconds: Math.max(...rings) },
      unexplainedIn: (name) => shares.get(name),
    },
  };
}

/** The sum of the tracks of `audio`, and the evidence that it is just those, in frames of `windowLength`. */
export function evidenceOfTracks(
  audio: Audio,
  tracks: readonly Track[],
  windowLength: number,
): { rest: Audio; evidence: Evidence } {
  const rest = sumOfTracks(audio, tracks);
  const covariance = deferredStft(rest, windowLength);
  const { fitting } = fixedPowers(asPower(covariance, stftPower(rest, windowLength)), []);
  fitting?.noisePsd?.data.forEach((power, bin, all) => (all[bin] = FLOOR * power));
  const shape = [covariance.bins, covariance.frames];
  const partOf = (sound: Audio, channels: readonly number[]): Part => ({
    place: placeIn(channels, audio.channels.length),
    spectrum: fixedPower({ shape, data: stftPower(sound, windowLength) }),
  });
  const sources = tracks.map(({ source, channels, sound }) => ({
    ...{ ...source, othersShare: undefined, constraints: undefined },
    parts: sound ? [partOf(sound, channels)] : [],
  }));
  return { rest, evidence: { covariance, fitting, sources } };
}

function nearby(room?: Reverberation): Unexplained | undefined {
  if (!room) return undefined;
  const { grid, share } = room.unexplained;
  const own = createTensor(share.shape, (at) => share.data[at] ** CLOSENESS);
  return { grid, share: own, whole: { ...share, data: rootsOf(analyse(room.rest).power) } };
}

function sumOfTracks({ sampleRate, channels }: Audio, tracks: readonly Track[]): Audio {
  const sum = { sampleRate, channels: channels.map(({ length }) => new Float64Array(length)) };
  addTracks(sum, 1, tracks);
  return sum;
}

function addTracks(sum: Audio, gain: number, tracks: readonly Track[]): void {
  for (const { channels, sound } of tracks)
    sound?.channels.forEach((samples, at) => addScaled(sum.channels[channels[at]], gain, samples));
}
