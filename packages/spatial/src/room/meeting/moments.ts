import { withDirections } from "@fasst/kernels/operations";
import type { Audio } from "@fasst/tensor";
import { dot, range, sumOf } from "@fasst/tensor/arrays";
import { hopSeconds } from "@fasst/transforms/planes";
import { loudestChannel } from "../../power-plane.js";
import { joinStretches, type Sketch, sketchOf } from "./sketch.js";

/** Half a second in which something is heard. */
export interface Moment {
  readonly sketch: Sketch;
  /** Its start in the recording, in seconds. */
  readonly start: number;
  /** The energy of its salient bins up to 1 kHz, where a voice is strong and clatter is weak. */
  readonly energy: number;
  /** How its sound reaches the microphones, as a unit vector. A talker's moments point one way. */
  readonly signature: Float64Array;
  /** The cross-spectrum of each microphone with the one before it: a real and an imaginary part for each bin. */
  readonly crosses: Float64Array;
  /** The signatures of the few half seconds after it, as far as something is heard in them. */
  readonly following: readonly (Float64Array | undefined)[];
  /** Its loudest channel, in which to hear the voice. */
  readonly samples: Float32Array;
  /** How many moments of the recording it stands for. */
  readonly weight: number;
}

/** The length of a moment. */
export const MOMENT_SECONDS = 0.5;

const FOLLOWING = 5;
const LEAST_SALIENCE = 0.06;
const VOICED_SHARE = 0.23;
const DIFFUSE_RADIUS = 7;
const BAND = { narrowBins: 12, growth: 0.4, widest: 12, exponent: 0.75 };

/** Cuts a block that begins at `start` seconds into moments, and leaves out those that hold only the steady noise. */
export function momentsOf({ sampleRate, channels }: Audio, start: number): Moment[] {
  const sketch = sketchOf({ sampleRate, channels });
  const frames = Math.ceil(MOMENT_SECONDS / hopSeconds(sketch));
  const { sums, power } = withDirections(sketch, (directions) => ({
    sums: directions.weigh(sketch.salience).sums({ blockFrames: frames }),
    power: directions.power(),
  }));
  const { bins, salience } = sketch;
  const [bands, size] = [bandsOf(bins), 2 * channels.length ** 2];
  const moments = range(Math.floor(sketch.frames / frames)).map((index) => {
    const during = (plane: Float64Array, bin: number): Float64Array =>
      plane.subarray(bin * sketch.frames + index * frames).subarray(0, frames);
    const weights = Float64Array.from(range(bins), (bin) => sumOf(during(salience, bin)));
    if (!(sumOf(weights) > LEAST_SALIENCE * bins * frames)) return undefined;
    const [own, step] = [sums.subarray(index * size), sums.length / bins];
    const signature = signatureOf(own, step, size / 2, { weights, bands });
    if (!Number.isFinite(signature[0])) return undefined;
    const voiced = range(Math.ceil(VOICED_SHARE * bins));
    const energy = sumOf(voiced.map((bin) => dot(during(salience, bin), during(power, bin))));
    return { signature, energy, crosses: crossesOf(own, step, bins, channels.length) };
  });
  const length = (frames * sketch.transform.windowLength) / 2;
  return moments.flatMap((moment, at) => {
    if (!moment) return [];
    const own = channels.map((samples) => samples.subarray(at * length, (at + 1) * length));
    return {
      ...moment,
      sketch: joinStretches([{ sketch, first: at * frames, frames }]),
      start: start + (at * length) / sampleRate,
      following: moments.slice(at + 1, at + 1 + FOLLOWING).map((next) => next?.signature),
      samples: new Float32Array(loudestChannel({ sampleRate, channels: own }).channels[0]),
      weight: 1,
    };
  });
}

/**
 * The signature lists the sum of X·Xᴴ / |X|² in each band, less what all places in a room have in
 * common: the coherence of a diffuse field, which is real and changes slowly with frequency. `sums` has a
 * matrix of twice `size` numbers at every `step`, and `weights` their traces.
 */
function signatureOf(
  sums: Float64Array,
  step: number,
  size: number,
  { weights, bands }: { weights: Float64Array; bands: readonly number[][] },
): Float64Array {
  const signature = new Float64Array(bands.length * size);
  const gains = new Float64Array(weights.length);
  bands.forEach((band, index) => {
    const gain = band.length ** -BAND.exponent;
    gains.fill(0);
    for (const bin of band) {
      gains[bin] += gain;
      subtractNearby(gains, weights, bin, gain * weights[bin]);
      // A symmetric and an antisymmetric matrix are orthogonal, so their sum loses nothing.
      addEntries(signature, index * size, gain, sums, bin * step + size, size);
    }
    for (let bin = 0; bin < gains.length; bin++)
      if (gains[bin] !== 0) addEntries(signature, index * size, gains[bin], sums, bin * step, size);
  });
  const norm = Math.sqrt(dot(signature, signature));
  for (let at = 0; at < signature.length; at++) signature[at] /= norm;
  return signature;
}

/** The entries under the diagonal of the same `sums`. */
function crossesOf(sums: Float64Array, step: number, bins: number, channels: number): Float64Array {
  const crosses = new Float64Array(2 * bins * (channels - 1));
  for (let row = 1, to = 0; row < channels; row++) {
    for (let bin = 0, from = row * (channels + 1) - 1; bin < bins; bin++, from += step) {
      crosses[to++] = sums[from];
      crosses[to++] = sums[from + channels ** 2];
    }
  }
  return crosses;
}

/** Lowers the `gains` around a bin alike, until their weighted sum has lost `amount`. */
function subtractNearby(
  gains: Float64Array,
  weights: Float64Array,
  bin: number,
  amount: number,
): void {
  const first = Math.max(0, bin - DIFFUSE_RADIUS);
  const end = Math.min(gains.length, bin + DIFFUSE_RADIUS + 1);
  let total = 0;
  for (let other = first; other < end; other++) total += weights[other];
  for (let other = first; other < end; other++) gains[other] -= amount / (total || 1);
}

function addEntries(
  out: Float64Array,
  to: number,
  gain: number,
  values: Float64Array,
  from: number,
  count: number,
): void {
  for (let at = 0; at < count; at++) out[to + at] += gain * values[from + at];
}

/**
 * The bins of each band. A head that moves by centimetres changes the echoes at high frequencies,
 * so wider bands there keep only the direct sound.
 */
function bandsOf(bins: number): number[][] {
  const bands: number[][] = [];
  for (let first = 0; first < bins; first += bands[bands.length - 1].length) {
    const width = Math.max(1, Math.round(BAND.growth * (first - BAND.narrowBins)));
    bands.push(range(Math.min(width, BAND.widest, bins - first)).map((bin) => first + bin));
  }
  return bands;
}

/** The cosine between the signatures of every two moments, and 0 for a moment with itself. */
export function likenesses(moments: readonly Moment[]): Float64Array[] {
  const table = moments.map(() => new Float64Array(moments.length));
  moments.forEach(({ signature }, one) => {
    for (let other = 0; other < one; other++) {
      table[one][other] = table[other][one] = dot(signature, moments[other].signature);
    }
  });
  return table;
}
