// The signs of who plays in a bin. `evidence.ts` weighs them.
import type { Plane } from "@fasst/kernels/operations";
import { above, blurSeries, range } from "@fasst/tensor/arrays";
import type { Signs } from "./evidence.js";
import { weightedMean } from "./formulas.js";
import { middleOf, perBand, type Song } from "./song.js";
import { measureSlopes } from "./slopes.js";
import { measureFlutter, measureSteadiness } from "./steadiness.js";

/** Below this frequency, bass and chords compete. */
const LOW_HZ = 180;
/** A ratio of two magnitudes counts between these. */
const RATIO = { floor: 0.1, most: 3 };
/** With less than this share of the middle range, the melody rests. */
const LEAST_PRESENCE = 0.01;
/** The time over which a note is held, that of a beat, and that of a rest. */
const SECONDS = { note: 0.14, beat: 0.5, rest: 1 };

/** What other cues have found: B × N planes. */
export interface Findings {
  /** The melody's share by its pitch. */
  melody: Plane;
  /** The magnitude that the accompaniment's patterns predict. */
  accompaniment: Plane;
  fluctuation: Plane;
  /** The magnitude of the frames elsewhere that are most like each. */
  repeats: Plane;
  /** The bass's share in the first division. */
  bass: Plane;
}

/** The signs that do not change as the stems are fitted, by their names in `exponents.ts`. */
export function readSigns(song: Song, findings: Findings): Signs {
  const meanRound = meansIn(song);
  const predicted = findings.accompaniment.shareOf(song.magnitude);
  return {
    ...signsOfRange(song, findings),
    ...signsOfTone(song, findings, meanRound),
    ...signsOfMelody(song, findings, predicted, meanRound),
    ...signsOfPlace(song, findings, predicted, meanRound),
  };
}

/** The mean of a B × N cue round each bin, over about ± so many bands and seconds. Loud bins count more. */
type MeanRound = (cue: Plane, bands: number, seconds: number) => Plane;

function meansIn({ power, frameRate }: Song): MeanRound {
  return (cue, bands, seconds) => weightedMean(cue, power, bands, seconds * frameRate);
}

function sign(values: Plane, floor: number): Plane {
  return values.plus(floor).log();
}

function againstMagnitude({ magnitude }: Song, values: Plane): Plane {
  return values.over(magnitude).plus(RATIO.floor).atMost(RATIO.most).log();
}

function lowGate(song: Song): Plane {
  return perBand(song, (hertz) => 1 - above(hertz, LOW_HZ, 4));
}

function signsOfRange(song: Song, { bass }: Findings): Signs {
  return {
    always: song.space.constant(1),
    above500Hz: perBand(song, (hertz) => above(hertz, 500, 3)),
    above1500Hz: perBand(song, (hertz) => above(hertz, 1500, 3)),
    lowAndHeld: sign(bass, 0.003),
    // The upper partials of a bass stand over a louder one.
    octaveBelow: againstMagnitude(
      song,
      song.magnitude.atRows(range(song.bands.count).map((band) => band >> 1)),
    ),
  };
}

function signsOfTone(song: Song, { fluctuation, repeats }: Findings, meanRound: MeanRound): Signs {
  const { space, magnitude, frameRate } = song;
  const steadiness = space.keep(() => meanRound(measureSteadiness(song), 0, SECONDS.note));
  const { ridges, slant } = measureSlopes(song);
  return {
    unsteady: sign(steadiness.times(0.999).rest(), 0.05),
    fluctuates: sign(fluctuation, 0.1),
    smeared: sign(meanRound(fluctuation, 2, SECONDS.note / 2), 0.1),
    // Low chords flutter, and a bass does not.
    flutters: sign(measureFlutter(song), 0.1).times(lowGate(song)),
    recurs: againstMagnitude(song, repeats),
    lasts: againstMagnitude(song, magnitude.blur(0, SECONDS.beat * frameRate)),
    broad: againstMagnitude(song, magnitude.blur(3, 0)),
    ridges: sign(ridges, 0.003),
    slant: sign(slant, 0.001),
  };
}

function signsOfMelody(
  song: Song,
  { melody, accompaniment }: Findings,
  predicted: Plane,
  meanRound: MeanRound,
): Signs {
  return {
    sung: sign(meanRound(melody, 1, SECONDS.note), 0.02),
    // Where the pitch has shown no melody for seconds, nothing else may make one.
    sings: presenceOf(song, melody).over(LEAST_PRESENCE).plus(0.2).atMost(1).log(),
    sungAbove: sign(
      melody.atRows(range(melody.rows).map((band) => Math.min(melody.rows - 1, 2 * band))),
      0.05,
    ),
    predicted: againstMagnitude(song, accompaniment),
    predictedNearby: sign(meanRound(predicted, 2, 0.1), 0.1),
  };
}

/** 1 × N: the melody's share of the middle range, over some seconds. */
function presenceOf(song: Song, melody: Plane): Plane {
  const sizes = middleOf(song, song.magnitude);
  const whole = sizes.columnSums();
  const parts = middleOf(song, melody).times(sizes).columnSums();
  const shares = parts.map((part, frame) => part / (whole[frame] || 1));
  return song.space.row(blurSeries(shares, SECONDS.rest * song.frameRate));
}

function signsOfPlace(
  song: Song,
  { fluctuation }: Findings,
  predicted: Plane,
  meanRound: MeanRound,
): Signs {
  const { space, power, sideRatio, sideShare, width } = song;
  const widthUnder = (weights: Plane): number =>
    space.measure(() => {
      const middle = middleOf(song, weights);
      return middle.times(middleOf(song, sideShare)).total() / (middle.total() || 1) + 0.01;
    });
  // What fluctuates and is not predicted is mostly the voice, wherever it sits.
  const voice = predicted.rest().times(fluctuation).times(power);
  const wideVoice = Math.log(widthUnder(voice) / widthUnder(power));
  const wide = sign(sideRatio, 0.02);
  return {
    wide,
    wideAndLow: wide.times(lowGate(song)),
    wideNearby: sign(meanRound(sideShare, 1, SECONDS.note).over(width), 0.1),
    wideSong: space.constant(Math.log(width)),
    wideVoice: space.constant(wideVoice),
    wideAsVoice: sign(sideShare, 0.03).times(wideVoice),
  };
}
