import { fitPrediction, type FittedPrediction } from "@fasst/estimator/operations";
import type { Prediction } from "@fasst/schema";
import type { Audio, JobOptions, Tensor } from "@fasst/tensor";
import { concatenate, soften } from "@fasst/tensor/arrays";
import { istft, type Spectrogram, stft } from "@fasst/transforms";
import { hopSeconds, lowStft, masked, powerOf } from "@fasst/transforms/planes";
import { binsWithin, lingering, lowRatio } from "../unexplained.js";
import type { Plan } from "./plan.js";

/** What comes this many seconds after a sound is late. */
export const LATE_SECONDS = 0.05;
/** The band by whose decays a room is judged, in Hz. Outside it there may be only a rumble or a hiss. */
export const SPEECH = { from: 150, to: 2000 };
/** The fastest decays are those in this share of the bins. */
export const FASTEST = 0.05;
/** In a hall they leave this share of the power that lingers. */
export const RATIO_OF_A_HALL = 0.021;
/**
 * For speech on one channel, on two, and for all else: how often the filter is fitted; how many times the power that lingers
 * makes a bin half dry, in a hall and at most; and a bin's least power, as a share of its row's mean.
 */
const FITTINGS = [
  { rounds: 3, hall: 30, most: 16, floor: 0.01 },
  { rounds: 2, hall: 10, most: 6, floor: 0.01 },
  { rounds: 2, hall: 0, most: 0, floor: 0.003 },
];
const LINGER_SECONDS = 0.4;

/**
 * Fits the filter of a plan. Each round guesses the dry sound, as the bins that rise above what
 * lingers, and weighs the errors by it. No filter can invert a room on one channel, so there the
 * guess predicts too, as a second channel would.
 */
export async function fitRoom(
  audio: Audio,
  { prediction: plan, fittedWindow, isSpeech }: Plan,
  job: JobOptions,
): Promise<FittedPrediction> {
  const { length } = audio.channels[0];
  const fitting =
    FITTINGS[(isSpeech ? Math.min(audio.channels.length, FITTINGS.length) : FITTINGS.length) - 1];
  // The bins that have taps are the whole of the recording at a lower rate.
  const heard = lowStft(audio, plan.windowLength, fittedWindow / 2 + 1);
  const share = fittedWindow / plan.windowLength;
  const taps = [plan.taps].flat();
  const narrow = {
    ...{ ...plan, windowLength: fittedWindow, delay: Math.round(share * plan.delay) },
    taps: taps.slice(0, Math.round(share * taps.length)),
  };
  const samplesOf = (own: Spectrogram): Audio =>
    istft(own, share === 1 ? length : own.frames * (own.bins - 1));
  const low = share === 1 ? audio : samplesOf(heard);

  for (let round = 1, rest = heard; ; round++) {
    const { gains, power } = guessDry(rest, fitting);
    const dry = isSpeech && heard.channels === 1 ? masked(rest, gains) : undefined;
    const start = { ...narrow, ...(dry && { signal: signalOf(low, samplesOf(dry)) }) };
    const fitted = await fitPrediction(low, start, {
      ...job,
      updates: 1,
      floor: fitting.floor,
      power,
    });
    if (round < fitting.rounds) rest = stft(fitted.rest, fittedWindow);
    else if (share === 1) return fitted;
    else {
      const { value } = fitted.prediction;
      const wide: Prediction = {
        ...{ ...plan, value: value && withBins(value, plan.windowLength / 2 + 1) },
        ...(dry && { signal: signalOf(audio, istft(widened(dry, audio, plan), length)) }),
      };
      return fitPrediction(audio, wide, { ...job, updates: 0, floor: fitting.floor, power });
    }
  }
}

/** The F × N gains that keep what is surely dry, and the power that they leave. */
function guessDry(
  rest: Spectrogram,
  { hall, most }: (typeof FITTINGS)[number],
): { gains: Float64Array; power: Float64Array } {
  const { frames } = rest;
  const hop = hopSeconds(rest);
  const power = powerOf(rest);
  if (most === 0) return { gains: new Float64Array(power.length).fill(1), power };
  const keep = 1e-6 ** (hop / LINGER_SECONDS);
  const local = soften(power, frames, 0.5);
  const late = lingering(local, frames, Math.round(LATE_SECONDS / hop), keep);
  // In a mild room it is mostly the talker who lingers, and a filter must not learn that.
  const ratio = lowRatio(local, late, frames, binsWithin(rest, SPEECH), FASTEST);
  const level = Math.min(most, hall * (ratio / RATIO_OF_A_HALL) ** 2);
  const gains = soften(power, frames, 0.15);
  for (let at = 0; at < power.length; at++) {
    gains[at] /= gains[at] + level * late[at] || 1;
    power[at] *= gains[at] * gains[at];
  }
  return { gains, power: soften(power, frames, 0.1) };
}

function signalOf(...inputs: Audio[]): Prediction["signal"] {
  const rows = inputs.flatMap(({ channels }) => channels);
  return { value: { shape: [rows.length, rows[0].length], data: concatenate(rows) } };
}

/** The low bins of a recording's spectrogram, with silence above them. */
function widened(
  low: Spectrogram,
  { sampleRate }: Audio,
  { windowLength }: Prediction,
): Spectrogram {
  const bins = windowLength / 2 + 1;
  const planes = low.planes.map((plane) => {
    const wide = new Float64Array(bins * low.frames);
    wide.set(plane);
    return wide;
  });
  return { ...low, sampleRate, transform: { type: "stft", windowLength }, bins, planes };
}

/** A filter with zeros for its further bins. */
function withBins({ shape, data, imag }: Tensor, bins: number): Tensor {
  const had = shape[shape.length - 1];
  const widen = (values: Float64Array): Float64Array => {
    const wide = new Float64Array((values.length / had) * bins);
    for (let row = 0; row < values.length / had; row++)
      wide.set(values.subarray(row * had, (row + 1) * had), row * bins);
    return wide;
  };
  return { shape: shape.with(-1, bins), data: widen(data), imag: imag && widen(imag) };
}
