import { meanPower } from "@fasst/estimator";
import { type Evidence, fitEvidence, type Part } from "@fasst/evidence";
import { BACKGROUND, fixedPower, freePowers, type Image, powerOfParts } from "@fasst/evidence/cues";
import type { JobOptions } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import type { Covariance } from "@fasst/transforms";
import type { Banded } from "./bands.js";
import type { Coupling } from "./coupling.js";
import { bleedGains } from "./demix.js";
import { type Levels, measureLevels } from "./levels.js";
import {
  amplitudesOf,
  diffusePlace,
  gainsIn,
  invertEachBin,
  mixingOf,
  spreadMixing,
} from "./mixing.js";
import {
  type Claim,
  claimOf,
  doubtRests,
  findPresence,
  NOISE_OVER_FLOOR,
  scaleFrames,
  withRests,
} from "./rests.js";
import { startPowers } from "./start-powers.js";

// The window is long already.
const FITS = {
  vector: { smoothing: { bins: 8, frames: 0 }, iterations: 10 },
  hermitian: { smoothing: { bins: 0, frames: 0 }, iterations: 20 },
};
/** Of the noise that the quiet frames show. More would take some of a sustained sound. */
const NOISE_START = 0.1;
/** Of each bin's mean power. The room's noise is a source, so this only keeps the filter finite. */
const FLOOR = 1e-9;

/** The images of the sources, and then that of the room's noise, in a range of frequencies. */
interface Range {
  readonly levels: Levels;
  readonly images: readonly Image[];
}

/** A range that has been fitted, and what each source claims of it. */
interface Fitted extends Range {
  readonly claims: readonly Claim[];
}

/**
 * Goes on from a jointly diagonal model that was fitted to the lowest bins of `whole`, with a covariance
 * and a free power of its own for each source, which follow a room's echo and a talker's sway better.
 * The other bins are fitted in wide bands. The room's noise becomes one more source, the last.
 */
export async function refineBleed(
  fitted: Evidence,
  [{ whole, edges, wide }, levels]: [Banded, Levels],
  coupling: Coupling,
  job: JobOptions,
): Promise<Evidence> {
  const { demixing, estimation } = fitted.fitting ?? {};
  if (!demixing) return fitted;
  const inverse = invertEachBin(demixing.value);
  const images: Image[] = [];
  for (const { parts } of fitted.sources) {
    const { data: power } = await powerOfParts(parts, job);
    images.push({ place: mixingOf(inverse, parts[0].place.value.data), power });
  }
  const fine = await fitRange({ levels, images }, [], coupling, job);
  const ranges = [fine];
  if (wide) ranges.push(await fitRange(startWide(wide, edges, coupling), [fine], coupling, job));

  const sources = fine.images.map((_, source) => {
    const own = ranges.map((one) => one.images[source]);
    const known = fitted.sources.at(source);
    if (!known) return { name: BACKGROUND, isResidual: true, parts: [inBins(own, edges)] };
    const presence = findPresence(
      source,
      coupling,
      ranges.map(({ claims }) => claims[source]),
    );
    for (const { power } of own) scaleFrames(power, presence.open);
    const othersShare = withRests(source, coupling, presence, known.othersShare);
    return { ...known, othersShare, parts: [inBins(own, edges)] };
  });
  const [low, high = low] = ranges.map((one) => meanPower(one.levels.covariance));
  const data = spreadRows(low, high, edges).map((power) => FLOOR * power);
  const fitting = { noisePsd: { shape: [whole.bins], data }, estimation };
  return { ...fitted, covariance: whole, sources, fitting };
}

function claimsIn({ levels, images }: Range, coupling: Coupling): Claim[] {
  return coupling.tracks.map((channels, source) => {
    const { power, place } = images[source];
    return claimOf(source, coupling, { levels, power, gains: gainsIn(place.value, channels) });
  });
}

/** Each source starts where this range and those `below` show it, so that its covariance learns nothing of the others. */
async function fitRange(
  { levels, images }: Range,
  below: readonly Fitted[],
  coupling: Coupling,
  job: JobOptions,
): Promise<Fitted> {
  const { covariance, floors } = levels;
  const { bins, frames, layout } = covariance;
  claimsIn({ levels, images }, coupling).forEach((own, source) => {
    const claims = [...below.map((lower) => lower.claims[source]), own];
    doubtRests(images[source].power, source, coupling, claims, "free");
  });
  const background = {
    place: diffusePlace(floors.map((own) => own.map(Math.sqrt))),
    power: new Float64Array(bins * frames).fill(NOISE_START * NOISE_OVER_FLOOR[layout]),
  };
  const initial = freePowers(covariance, [...images, background], FITS[layout]);
  // Wide bands show a quiet source's bleed as a floor, from which a free noise would grow into its twin.
  if (layout === "hermitian") {
    const steady = fixedPower({ shape: [bins, frames], data: background.power });
    initial.sources[images.length].parts = [
      { place: { ...background.place, adapt: "fixed" }, spectrum: steady },
    ];
  }
  const fitted: Image[] = [];
  for (const { parts } of (await fitEvidence(initial, job)).sources)
    fitted.push({ place: parts[0].place, power: (await powerOfParts(parts, job)).data });
  return { levels, images: fitted, claims: claimsIn({ levels, images: fitted }, coupling) };
}

/** Each source gets the bands in which its track is the loudest, and reaches the others from no direction. */
function startWide(wide: Covariance, edges: readonly number[], coupling: Coupling): Range {
  const hertz = edges.map((edge) => (edge * wide.sampleRate) / wide.transform.windowLength);
  const levels = measureLevels(wide, coupling, hertz);
  const images = startPowers(levels.heard, wide.frames, coupling).map((power, source) => {
    const amplitudes = amplitudesOf(bleedGains(coupling, source, range(wide.channels), 1));
    const place = diffusePlace(
      Array.from(amplitudes, (amplitude) => new Float64Array(edges.length - 1).fill(amplitude)),
    );
    return { place, power };
  });
  return { levels, images };
}

/** The part that has an image of single bins, and above them any of bands with these `edges`. */
function inBins([fine, wide = fine]: readonly Image[], edges: readonly number[]): Part {
  const value = spreadMixing(fine.place.value, wide.place.value, edges);
  const data = spreadRows(fine.power, wide.power, edges);
  const shape = [value.shape[2], data.length / value.shape[2]];
  return { place: { ...fine.place, value }, spectrum: fixedPower({ shape, data }) };
}

/** The rows of `fine`, and then each of `wide` for every bin of its band. */
function spreadRows(
  fine: Float64Array,
  wide: Float64Array,
  edges: readonly number[],
): Float64Array {
  const width = fine.length / edges[0];
  const rows = new Float64Array(Math.max(...edges) * width);
  rows.set(fine);
  for (let band = 0; band + 1 < edges.length; band++) {
    const row = wide.subarray(band * width, (band + 1) * width);
    for (let bin = edges[band]; bin < edges[band + 1]; bin++) rows.set(row, bin * width);
  }
  return rows;
}
