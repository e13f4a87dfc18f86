import { buildModel, type Evidence } from "@fasst/evidence";
import { noiseWindowLength } from "@fasst/noise";
import {
  bleedOf,
  type EarlyMemory,
  evidenceOfTracks,
  findRoomOfTracks,
  inEachTrack,
  type Taken,
  tellOfRoom,
  type Track,
} from "@fasst/predictions/cues";
import { separateSpectral } from "@fasst/separator";
import type { Audio, JobOptions } from "@fasst/tensor";
import { isSilent } from "@fasst/tensor/arrays";
import { restrain } from "./removal.js";

/** The sounds that have been taken out of a segment, and the fitted evidence of the `rest`. */
interface Found {
  sounds: Taken[];
  memory: EarlyMemory;
  rest: Audio;
  evidence: Evidence;
}

/**
 * Takes the bleed out as one more sound, and with the name of a `room` the late reverberation of each track.
 * The evidence is then that of the tracks, which each keep some `channels`, in short frames.
 */
export async function inTracks(
  { sounds, memory, rest: audio, evidence: fitted }: Found,
  { channels, room: name }: { channels: readonly (readonly number[])[]; room?: string },
  { threads, precision, signal }: JobOptions,
  told: Parameters<typeof tellOfRoom>[2] & { memory?: EarlyMemory },
): Promise<Found> {
  const job = { threads, precision, signal };
  const wet = await tracksOf(audio, fitted, channels, job);
  const { tracks, room } =
    name === undefined ? { tracks: wet } : await findRoomOfTracks(audio, wet, job);
  if (name !== undefined) tellOfRoom(room?.seconds, told.memory?.hadRoom, told);
  const { rest, evidence } = evidenceOfTracks(audio, tracks, noiseWindowLength(audio.sampleRate));
  return {
    sounds: [
      ...sounds.map((own) => inEachTrack(own, tracks)),
      ...(name === undefined ? [] : [{ ...room, name }]),
      bleedOf(audio, wet),
    ],
    memory: { ...memory, hadRoom: !!room },
    rest,
    evidence: { ...evidence, labels: fitted.labels, logLikelihood: fitted.logLikelihood },
  };
}

/** Filters each source of fitted evidence out of the `channels` that it keeps. */
async function tracksOf(
  audio: Audio,
  fitted: Evidence,
  channels: readonly (readonly number[])[],
  job: JobOptions,
): Promise<Track[]> {
  const model = buildModel(fitted);
  const known = fitted.sources.filter(({ isResidual }) => !isResidual);
  const isHeard = (_: unknown, at: number): boolean => known[at].parts.length > 0;
  const images = await separateSpectral(audio, model, {
    ...job,
    covariance: fitted.covariance,
    residual: "drop",
    groups: model.stems.filter(isHeard).map(({ components }) => components),
    channels: channels.slice(0, known.length).filter(isHeard),
  });
  return known.map((source, at) => {
    const image = isHeard(source, at) ? images.shift() : undefined;
    const heard = { ...audio, channels: channels[at].map((channel) => audio.channels[channel]) };
    if (image) restrain(image, heard, source.othersShare);
    return { source, channels: channels[at], sound: image && !isSilent(image) ? image : undefined };
  });
}
