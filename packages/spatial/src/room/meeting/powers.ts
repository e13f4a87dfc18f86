import type { Evidence } from "@fasst/evidence";
import { BACKGROUND, fixedPower, freePowers } from "@fasst/evidence/cues";
import type { Directions } from "@fasst/kernels/operations";
import type { Factor } from "@fasst/schema";
import { createTensor, type Tensor } from "@fasst/tensor";
import { mapPlane, range } from "@fasst/tensor/arrays";
import type { Grid, Spectrogram } from "@fasst/transforms";
import type { Activities } from "../align.js";
import { bandwidthOf, binHertz, salienceOf, timesFrames } from "../levels.js";
import type { Loudness } from "./loudness.js";
import type { Places } from "./places.js";

/** An iteration costs the cube of the channels, and with many of them the start is already close. */
const ITERATIONS = { least: 4, most: { clean: 8, noisy: 10 }, timesChannels: 24 };
/** Densities are surer than they should be, and what a source loses it hardly wins back. */
const DIVISION = { mostExponent: 3, kept: 0.03 };
/** Above this, the start is about as good as a fit would make it. */
const FITTED_HERTZ = 8000;
const BANDS = { talker: 8, noise: 6, kneeHertz: 700 };
/** In a real noise, and in units of its floor: what talkers leave to it, and how loud its changing part starts. */
const NOISE = { margin: 1, changing: 1.5 };

/**
 * A source for each talker, with a free power. What stands above the noise is shared by their `gates` and by
 * the direction of each bin, which spares most iterations. A last source is the noise: its floor, a part that
 * comes and goes in wide bands, and, if it is loud, whatever does not come straight from a talker.
 */
export function startPowers(
  covariance: Spectrogram,
  directions: Directions,
  { power, means, floor, noisiness, isNoisy }: Loudness,
  { talkers, noise }: Places,
  gates: Activities,
): Evidence {
  const { bins, frames, channels } = covariance;
  const [clear, steady] = [new Float64Array(power.length), new Float64Array(power.length)];
  for (let bin = 0, row = 0; bin < bins; bin++, row += frames) {
    steady.fill((1 + noisiness[bin]) * floor[bin], row, row + frames);
    setClear(clear, power, NOISE.margin * noisiness[bin] * floor[bin], row, row + frames);
  }
  const stray = new Float64Array(isNoisy ? power.length : 0);
  const images = talkers.map(({ place, directness }, at) => {
    const heard = timesFrames(clear, gates[at]);
    if (directness) keepDirect(heard, stray, directness);
    return { place, power: heard };
  });
  // The more talkers there are for each microphone, the more their directions are alike.
  const sureness = Math.ceil((2 * channels) / talkers.length);
  // What is clear has been used, so its plane can take the share of the noise.
  clear.set(steady);
  directions.divide([...images.map((image) => image.power), clear], {
    places: [...images.map(({ place }) => place), noise],
    exponent: Math.min(DIVISION.mostExponent, channels, sureness),
    kept: DIVISION.kept,
  });
  const { least, most, timesChannels } = ITERATIONS;
  const affordable = Math.max(least, Math.round(timesChannels / channels));
  const iterations = Math.min(isNoisy ? most.noisy : most.clean, affordable);
  const evidence = freePowers(covariance, images, { iterations });
  const top = bandwidthOf(covariance, means, Math.min(FITTED_HERTZ, covariance.sampleRate / 2));
  // One bin cannot tell a consonant from a clatter, but a band can.
  for (const { parts } of isNoisy ? evidence.sources : [])
    parts[0].spectrum.factors.push(gainsOf(bandsOf(covariance, BANDS.talker, top), frames));

  const bands = bandsOf(covariance, BANDS.noise, top);
  const changing = mapPlane(
    bands,
    (at, bin) => NOISE.changing * noisiness[bin] * floor[bin] * bands.data[at],
  );
  const spectra = [
    fixedPower({ shape: [bins, frames], data: steady }),
    { factors: [gainsOf(changing, frames)] },
  ];
  if (isNoisy) {
    const clatter = fixedPower({ shape: [bins, frames], data: stray });
    spectra.push({ ...clatter, factors: [gainsOf(bands, frames)] });
  }
  const parts = spectra.map((spectrum) => ({ place: noise, spectrum }));
  return {
    ...evidence,
    fitsUpToHertz: top,
    sources: [...evidence.sources, { name: BACKGROUND, parts, isResidual: true }],
  };
}

/** Writes what stands clearly above a `noise`. */
function setClear(
  out: Float64Array,
  power: Float64Array,
  noise: number,
  first: number,
  end: number,
): void {
  for (let at = first; at < end; at++) out[at] = power[at] * salienceOf(power[at], noise);
}

/** Moves to `stray` what is not direct. */
function keepDirect(heard: Float64Array, stray: Float64Array, directness: Float64Array): void {
  for (let at = 0; at < heard.length; at++) {
    stray[at] += heard[at] * (1 - directness[at]);
    heard[at] *= directness[at];
  }
}

/** F × `count` triangles that add up to 1, and widen with the frequency. The last has all above `top` hertz. */
function bandsOf(grid: Grid, count: number, top: number): Tensor {
  const pitchOf = (hertz: number): number => Math.log1p(Math.min(hertz, top) / BANDS.kneeHertz);
  const places = range(grid.bins).map(
    (bin) => (count - 1) * (pitchOf(bin * binHertz(grid)) / pitchOf(top)),
  );
  return mapPlane(createTensor([grid.bins, count]), (_, bin, band) =>
    Math.max(0, 1 - Math.abs(places[bin] - band)),
  );
}

/** A free gain for each of some spectra, in each frame. */
function gainsOf(spectra: Tensor, frames: number): Factor {
  return {
    frequencyBlobs: { adapt: "fixed", value: spectra },
    timeWeights: { adapt: "free", value: createTensor([spectra.shape[1], frames], () => 1) },
  };
}
