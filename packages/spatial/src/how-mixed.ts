import type { Audio } from "@fasst/tensor";
import { range, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import {
  checkMultichannel,
  confidence,
  LOWEST_BIN,
  principalAxes,
  type Zones,
  zonesOf,
} from "./zones.js";

const LEAST_IN_PHASE = 0.8;
const MOST_DELAYED = 0.08;
/** The band in which the phases tell. Below it even microphones and reverberation are in phase. */
const TELLING_HERTZ = { delay: [500, 4000], diffuse: [300, 4000] };
/** Delays are tried up to that of microphones half a metre apart. */
const DELAYS = { stepSeconds: 5e-5, steps: 30 };
/** More than this serves no recording better, since a place at each frequency then takes over. */
export const MOST_DIFFUSE = 0.23;
/** The quadrature that dry sources reach by overlapping, and the diffuse share for each unit above it. */
const QUADRATURE = { dry: 1.5e-4, gain: 300, least: 1e-6 };

/**
 * How the channels of a recording differ: in level alone, also by the effects of a studio, whose
 * shifts of phase do not last, or as microphones that stand apart do. An STFT of it may save one.
 */
export function howMixed(audio: Audio, spectrogram?: Spectrogram): "pans" | "effects" | "room" {
  checkMultichannel(audio);
  const zones = zonesOf(audio, principalAxes(audio), spectrogram);
  if (shareInPhase(zones) >= LEAST_IN_PHASE) return "pans";
  return audio.channels.length === 2 && shareDelayed(zones) < MOST_DELAYED ? "effects" : "room";
}

/**
 * The share of a panned source's sound that comes from all sides. Where a dry source sounds alone, the
 * channels are in phase. Its reverberation turns them against each other, even under a steady tone.
 */
export function diffuseShare(zones: Zones): number {
  const { left, right, real, imag, floor, frames } = zones;
  const [first, end] = rowsOf(zones, TELLING_HERTZ.diffuse);
  let [logarithms, weights] = [0, 0];
  for (let at = first * frames; at < end * frames; at++) {
    const purity = confidence(zones, at, real[at] ** 2 + imag[at] ** 2);
    if (purity === 0) continue;
    const power = left[at] + right[at] + 2 * floor;
    const weight = purity * purity * Math.sqrt(power);
    logarithms += weight * Math.log((imag[at] / power) ** 2 + QUADRATURE.least);
    weights += weight;
  }
  const quadrature = weights > 0 ? Math.exp(logarithms / weights) : 0;
  return Math.max(0, Math.min(MOST_DIFFUSE, QUADRATURE.gain * (quadrature - QUADRATURE.dry)));
}

/** The first row of the zones in a band, and the one after its last. */
function rowsOf({ left, frames, binHertz }: Zones, band: number[]): number[] {
  return band.map((hertz) =>
    Math.max(0, Math.min(left.length / frames, Math.round(hertz / binHertz) - LOWEST_BIN)),
  );
}

/** Of the zones where one source dominates, the share in which the channels differ in level alone. */
function shareInPhase(zones: Zones): number {
  let inPhase = 0;
  let all = 0;
  for (let at = 0; at < zones.real.length; at++) {
    // At low frequencies even microphones are in phase.
    const bin = LOWEST_BIN + Math.floor(at / zones.frames);
    inPhase += bin * confidence(zones, at, zones.real[at] ** 2);
    all += bin * confidence(zones, at, zones.real[at] ** 2 + zones.imag[at] ** 2);
  }
  return all > 0 ? inPhase / all : 1;
}

/**
 * Of what the channels have in common, the largest share that reaches one of them later by one delay.
 * A studio's reverberation shifts the phase of each frequency in its own way, which no delay explains.
 */
function shareDelayed(zones: Zones): number {
  const { left, right, real, imag, floor, frames, binHertz } = zones;
  const [first, end] = rowsOf(zones, TELLING_HERTZ.delay);
  const rows = range(end - first).map((index) => {
    const row = first + index;
    let [re, im, size] = [0, 0, 0];
    for (let at = row * frames; at < (row + 1) * frames; at++) {
      const level = Math.sqrt(left[at] + right[at] + floor);
      re += real[at] / level;
      im += imag[at] / level;
      size += Math.sqrt(real[at] ** 2 + imag[at] ** 2) / level;
    }
    // Loud frequencies count more, but must not decide alone.
    const root = Math.sqrt(size) || 1;
    const speed = 2 * Math.PI * (row + LOWEST_BIN) * binHertz;
    return { re: re / root, im: im / root, size: size / root, speed };
  });
  const common = sumOf(rows.map(({ size }) => size));
  const inPhase = sumOf(rows.map(({ re }) => re)) / common;
  const shares = range(2 * DELAYS.steps + 1).map((step) => {
    const delay = (step - DELAYS.steps) * DELAYS.stepSeconds;
    const terms = rows.map(
      ({ re, im, size, speed }) =>
        (re - inPhase * size) * Math.cos(speed * delay) + im * Math.sin(speed * delay),
    );
    return sumOf(terms) / common;
  });
  // A few loud partials fit some delay by chance.
  const squares = rows.map(({ re, im, size }) => (re - inPhase * size) ** 2 + im ** 2);
  return Math.max(...shares) - Math.sqrt(sumOf(squares)) / common;
}
