import { buildModel, type Evidence } from "@fasst/evidence";
import { numberedName } from "@fasst/evidence/cues";
import { withDirections } from "@fasst/kernels/operations";
import type { MixtureModel } from "@fasst/schema";
import {
  type Audio,
  breathe,
  checkAudio,
  FasstError,
  type JobOptions,
  type Tensor,
} from "@fasst/tensor";
import { range, sumOf } from "@fasst/tensor/arrays";
import { computeCovariance, type Spectrogram, windowLengthFor } from "@fasst/transforms";
import { hopSeconds } from "@fasst/transforms/planes";
import type { Activities } from "../align.js";
import { rememberSolos, type RoomMemory } from "../memory.js";
import type { Census } from "./census.js";
import { loudnessOf } from "./loudness.js";
import { learnPlaces, type Placed } from "./places.js";
import { startPowers } from "./powers.js";
import { sketchOf } from "./sketch.js";
import { whoSpeaks } from "./speaking.js";
import { sitterAt } from "./stays.js";
import { type Turn, turnsOf } from "./turns.js";

/** What an earlier part of a meeting has shown. */
export interface MeetingOptions extends JobOptions {
  /** Where this part starts in the recording, in seconds. Default: 0. */
  start?: number;
  /** The `mixings` of an earlier start. One serves while its seat is never heard alone. */
  mixings?: readonly (Tensor | undefined)[];
}

/** The talkers in a part of a meeting. */
export interface Meeting {
  /** A source of full rank with a free power for each talker who is heard, and one for the noise. */
  evidence: Evidence;
  /** Who speaks when, in seconds from the start of this part. */
  turns: Turn[];
  /** For each seat, the latest mixing that was learnt from speech without overlap. */
  mixings: (Tensor | undefined)[];
  /** Excerpts in which each talker speaks alone, by which `createRoomModel` can go on from here. */
  memory: RoomMemory;
}

/** A starting point for a part of a meeting. */
export interface MeetingStart extends Omit<Meeting, "evidence"> {
  /** A component for each talker who is heard in this part, and a last one for the noise. */
  model: MixtureModel;
}

const WINDOW_MS = 256;
// A talker is taken to speak this long before and after being heard: echoes last, and onsets hide.
const MARGIN_SECONDS = 0.3;
const LEAST_SHARE = 0.003;
const LEAST_ACTIVITY = 0.01;
// Under 1, a talker who is only suspected still starts with a fair share.
const GATE_EXPONENT = 0.5;
const LEAST_SOLO_SECONDS = 2;
const LEAST_SPEECH_SECONDS = 0.1;

/** A starting point for talkers who take turns. */
export async function createMeetingModel(
  audio: Audio,
  census: Census,
  options: MeetingOptions = {},
): Promise<MeetingStart> {
  const { evidence, ...found } = await measureMeeting(audio, census, options);
  return { ...found, model: buildModel(evidence) };
}

/**
 * Guided source separation (Boeddeker and others, 2018). It finds who speaks when, learns each talker's
 * spatial covariance from the frames in which they speak alone, and gives them power only around their turns.
 */
export async function measureMeeting(
  audio: Audio,
  census: Census,
  options: MeetingOptions = {},
): Promise<Meeting> {
  const { start = 0, signal } = options;
  checkAudio(audio);
  const sketch = sketchOf(audio);
  checkCensus(census, sketch);
  await breathe(signal);
  const timeOf = (frame: number): number => start + frame * hopSeconds(sketch);
  const speaking = withDirections(sketch, (directions) =>
    whoSpeaks(directions.weigh(sketch.salience), census, timeOf),
  );
  const secondsOf = (activity: Float64Array): number => sumOf(activity) * hopSeconds(sketch);
  const everyone = range(speaking.speaks.length);
  const heard = everyone.filter(
    (talker) => secondsOf(speaking.speaks[talker]) > LEAST_SPEECH_SECONDS,
  );
  const present = heard.length > 0 ? heard : everyone;

  const windowLength = windowLengthFor(WINDOW_MS, audio.sampleRate);
  const covariance = (await computeCovariance(
    audio,
    { type: "stft", windowLength },
    options,
  )) as Spectrogram;
  const around = (activity: Float64Array): Float64Array => meanAround(activity, sketch, covariance);
  const activities = present.map((talker) => around(speaking.speaks[talker]));
  const shares = sharesOf(activities, 1);
  const seated = present.map((talker) =>
    speaking.seated.map((own, seat) =>
      around(
        own.map((chance, n) => (sitterAt(census.stays, seat, timeOf(n)) === talker ? chance : 0)),
      ),
    ),
  );
  await breathe(signal);
  const mixings = census.seats.map((_, seat) => options.mixings?.[seat]);
  checkMixings(mixings, covariance);
  const gates = sharesOf(activities, GATE_EXPONENT).map((own) =>
    own.map((gate) => gate + LEAST_SHARE),
  );
  const evidence = withDirections(covariance, (directions) => {
    const loudness = loudnessOf(directions.power(), covariance.frames);
    const learnt = learnPlaces(covariance, directions, loudness, shares, seated);
    const talkers = learnt.talkers.map((placed, at): Placed => {
      const { place } = placed;
      const amounts = seated[at].map(sumOf);
      const seat = amounts.indexOf(Math.max(...amounts));
      const value = mixings[seat];
      if (secondsOf(speaking.alone[present[at]]) < LEAST_SOLO_SECONDS)
        return value ? { place: { ...learnt.noise, value } } : placed;
      if (!place.blockFrames) mixings[seat] = place.value;
      return placed;
    });
    return startPowers(covariance, directions, loudness, { ...learnt, talkers }, gates);
  });
  const { sources } = evidence;
  evidence.sources = [
    ...everyone.map((talker) => ({
      name: numberedName(talker),
      parts: present.includes(talker) ? sources[present.indexOf(talker)].parts : [],
    })),
    sources[present.length],
  ];
  const memory = rememberSolos(audio, speaking.alone, hopSeconds(sketch));
  return { evidence, turns: turnsOf(sketch, speaking), mixings, memory };
}

function checkMixings(mixings: Meeting["mixings"], { channels, bins }: Spectrogram): void {
  const wanted = [channels, channels, bins].join(" × ");
  const other = mixings.find((own) => own && own.shape.join(" × ") !== wanted);
  if (!other) return;
  throw new FasstError(
    `One of the mixings is ${other.shape.join(" × ")}, not ${wanted}. Give those of the same recording, or none.`,
  );
}

function checkCensus({ noise, sampleRate }: Census, sketch: Spectrogram): void {
  const [channels] = noise[0].shape;
  if (channels === sketch.channels && sampleRate === sketch.sampleRate) return;
  throw new FasstError(
    `The census is of ${channels} channels at ${sampleRate} Hz, not of ${sketch.channels} at ` +
      `${sketch.sampleRate} Hz. Give one of the same recording.`,
  );
}

/** For each frame of `to`, the mean of an activity in the frames of `from` that lie around it. */
function meanAround(activity: Float64Array, from: Spectrogram, to: Spectrogram): Float64Array {
  return new Float64Array(to.frames).map((_, frame) => {
    const [first, last] = [-MARGIN_SECONDS, MARGIN_SECONDS].map((offset) =>
      Math.max(0, Math.round(((frame + 0.5) * hopSeconds(to) + offset) / hopSeconds(from))),
    );
    return sumOf(activity.subarray(first, last + 1)) / (last + 1 - first);
  });
}

/** Each talker's part of the sum of the activities, which are raised to `exponent`. */
function sharesOf(activities: Activities, exponent: number): Activities {
  const raised = activities.map((own) => own.map((value) => value ** exponent));
  const sums = raised[0].map(
    (_, n) => sumOf(raised.map((own) => own[n])) + LEAST_ACTIVITY ** exponent,
  );
  return raised.map((own) => own.map((value, n) => value / sums[n]));
}
