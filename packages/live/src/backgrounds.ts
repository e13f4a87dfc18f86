import type { Part, Place } from "@fasst/evidence";
import type { Prediction } from "@fasst/schema";
import { createTensor } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import type { Cues, LiveGrid } from "./cues/cue.js";
import { followDelay } from "./cues/delay.js";
import type { Background } from "./cues/foreground.js";
import { followEcho, followReverberation, trustRoom } from "./cues/left-over.js";
import { NoiseFloor } from "./cues/noise-floor.js";
import { addUnlearnt } from "./cues/unlearnt.js";
import type { LiveSource } from "./source.js";

/** The most seconds by which an echo may follow the known track. */
export const LONGEST_DELAY = 1;
/** A file of a known track is read so many seconds ahead, since the stream may start within it. */
export const READ_AHEAD = 4;

/** A room's filter: its delay and its span in seconds, and the frequency above which it shortens. */
const ROOM = {
  delay: 0.05,
  span: 0.4,
  fullHertz: 2000,
  highestHertz: 8000,
};
const MOST_ROOM_UNKNOWNS = 32;
const ECHO = {
  span: 0.25,
  fullHertz: 4000,
  leastShare: 0.5,
  mostUnknowns: 40,
  lead: 0.032,
};

/** A noise, an echo or a room's reverberation, with the cues that follow it. */
export function backgroundOf(
  { follows, floor, recording }: LiveSource,
  place: Place,
  { grid, cues, talk }: { grid: LiveGrid; cues: Cues; talk: Float64Array },
): Background & { part: Part } {
  const value = createTensor([grid.bins, 1]);
  const expected = new Float64Array(grid.bins);
  const part: Part = { place, spectrum: { factors: [], power: { adapt: "fixed", value } } };
  const background = { part, expected, power: value.data };
  if (follows === undefined)
    return { ...background, floor: new NoiseFloor(expected, talk, grid, floor?.(grid)) };
  if (follows === "room") {
    const gains = { adapt: "fixed", value: createTensor([1]) } as const;
    cues.beforePredictions.push(trustRoom(gains.value.data, talk, grid));
    const prediction = (part.prediction = { ...roomFilter(grid), gains });
    cues.beforeFit.push(followReverberation(prediction, expected, grid));
    return background;
  }
  const lead = recording ? grid.lead : 0;
  const prediction = (part.prediction = echoFilter(follows, lead, grid));
  cues.beforePredictions.push(followDelay(prediction, lead + LONGEST_DELAY, grid));
  cues.beforeFit.push(followEcho(prediction, expected, grid));
  cues.beforeFit.push(addUnlearnt(prediction, expected, lead + LONGEST_DELAY, grid));
  return background;
}

function roomFilter(grid: LiveGrid): Prediction {
  const most = Math.max(2, Math.min(tapsIn(ROOM.span, grid), MOST_ROOM_UNKNOWNS / grid.channels));
  return filterOf(ROOM.delay, grid, (hertz) =>
    hertz > ROOM.highestHertz ? 0 : most * Math.min(1, ROOM.fullHertz / hertz),
  );
}

function echoFilter(inputs: number, lead: number, grid: LiveGrid): Prediction {
  const most = Math.max(2, Math.min(tapsIn(ECHO.span, grid), ECHO.mostUnknowns / inputs));
  const tapsAt = (hertz: number): number =>
    most * Math.max(ECHO.leastShare, Math.min(1, ECHO.fullHertz / hertz));
  const signal = { value: createTensor([inputs, 0]) };
  return { ...filterOf(Math.max(0, lead - ECHO.lead), grid, tapsAt), signal };
}

function filterOf(
  delaySeconds: number,
  { sampleRate, transform }: LiveGrid,
  tapsAt: (hertz: number) => number,
): Prediction {
  const bands = Math.ceil(sampleRate / 1000);
  return {
    adapt: "free",
    windowLength: transform.windowLength,
    delay: Math.round(delaySeconds * sampleRate),
    taps: range(bands).map((band) => Math.round(tapsAt(((band + 0.5) * sampleRate) / 2 / bands))),
  };
}

/** Taps lie a quarter of a window apart, in whole hops. */
function tapsIn(seconds: number, { overlap, hopSeconds }: LiveGrid): number {
  return seconds / hopSeconds / Math.max(1, Math.round(overlap / 4));
}
