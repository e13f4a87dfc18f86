import { invertHermitian, type Tensor } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import type { Tracks } from "../bleed/tracks.js";
import type { Pull } from "./curve.js";
import { OuterProducts } from "./outer-products.js";

/** The share of each bin's frames that is looked at: the loudest. */
const LOUD_SHARE = 0.35;
/** The bins that are looked at lie closer at the low end. */
const BINS = { count: 160, lowestHertz: 100, highestHertz: 7000 };
const LOADING = 1e-3;
const LEAST_PRIOR = 1e-2;
/** A source with less of a point says nothing of the gains there. */
const LEAST_SHARE = 0.02;

/**
 * A mixture of angular Gaussians, one for each source, over the loud points of some bins. The phases
 * tell whose a point is whatever the gains, and its balance then tells the gains.
 */
export class Directions {
  readonly #heard: Spectrogram;
  readonly #levelled: Spectrogram;
  readonly #products: OuterProducts;
  /** The frame of each point. */
  readonly #frames: Int32Array;
  /** For each source, what each point counts in its covariance. */
  readonly #weights: Float64Array[];
  /** For each source, how much of each frame it has. */
  #priors: Float64Array[];

  /** `spectrogram` must have its channels at equal gains, on the whole. */
  constructor(spectrogram: Spectrogram, tracks: Tracks) {
    const { planes, frames } = spectrogram;
    const kept = Math.ceil(LOUD_SHARE * frames);
    const points = loudPoints(spectrogram, kept);
    const picked = (): Spectrogram => ({
      ...spectrogram,
      ...{ bins: BINS.count, frames: kept },
      planes: planes.map((plane) => Float64Array.from(points, (at) => plane[at])),
    });
    [this.#heard, this.#levelled] = [picked(), picked()];
    this.#products = new OuterProducts(this.#levelled);
    this.#frames = points.map((at) => at % frames);

    // At first a point goes to the source whose track leads there, and in its frame.
    const leads = tracks.map(([channel]) => {
      const [re, im] = this.#heard.planes.slice(2 * channel);
      return re.map((_, at) => re[at] ** 2 + im[at] ** 2);
    });
    this.#priors = tracks.map(() => new Float64Array(frames).fill(LEAST_PRIOR));
    squaredShares(leads).forEach((shares, source) =>
      shares.forEach((share, at) => (this.#priors[source][this.#frames[at]] += share)),
    );
    this.#weights = squaredShares(
      leads.map((own, source) =>
        own.map((lead, at) => lead * this.#priors[source][this.#frames[at]]),
      ),
    );
  }

  /** One step of EM under these gains of each channel and frame. Gives the pulls on them, by source. */
  update(logGains: readonly Float64Array[]): Pull[][] {
    logGains.forEach((own, channel) => this.#level(channel, own));
    const blank = (): Float64Array => new Float64Array(logGains[0].length);
    const pulls = logGains.map(() => this.#priors.map(() => ({ slope: blank(), weight: blank() })));
    const priors = this.#priors.map(() => blank().fill(LEAST_PRIOR));
    for (let bin = 0; bin < this.#heard.bins; bin++) this.#updateBin(bin, priors, pulls);
    this.#priors = priors;
    return pulls;
  }

  /** How many of the loud points of each frame a source has. */
  activityOf(source: number): Float64Array {
    return this.#priors[source];
  }

  #level(channel: number, logGains: Float64Array): void {
    const inverse = logGains.map((level) => Math.exp(-level));
    for (const plane of [2 * channel, 2 * channel + 1]) {
      const [from, to] = [this.#heard.planes[plane], this.#levelled.planes[plane]];
      for (let at = 0; at < to.length; at++) to[at] = from[at] * inverse[this.#frames[at]];
    }
  }

  #updateBin(bin: number, priors: Float64Array[], pulls: Pull[][]): void {
    const { channels, frames: kept } = this.#levelled;
    const first = bin * kept;
    const frames = this.#frames.subarray(first, first + kept);
    const products = this.#products;
    products.select(bin);
    const total = new Float64Array(kept);
    const sources = this.#weights.map((all, source) => {
      const weights = all.subarray(first, first + kept);
      const covariance = products.mean(weights, LOADING);
      const { inverse, determinant } = invertHermitian(covariance);
      const forms = new Float64Array(kept);
      products.quadraticForms(forms, inverse);
      const prior = this.#priors[source];
      for (let at = 0; at < kept; at++) {
        let likelihood = forms[at] > 0 ? prior[frames[at]] / determinant : 0;
        for (let times = 0; times < channels && likelihood > 0; times++) likelihood /= forms[at];
        // Squared, so that a source has no say in the frames of another.
        total[at] += weights[at] = likelihood * likelihood;
      }
      return { weights, covariance, inverse, forms };
    });
    sources.forEach(({ weights, covariance, inverse, forms }, source) => {
      for (let at = 0; at < kept; at++) {
        if (!(weights[at] > 0)) continue;
        const share = weights[at] / total[at];
        weights[at] = share / forms[at];
        priors[source][frames[at]] += share;
        if (share < LEAST_SHARE) continue;
        const scale = channels / (forms[at] * products.energy[at]);
        for (let channel = 0; channel < channels; channel++) {
          const { slope, weight } = pulls[channel][source];
          const diagonal = channel * (channels + 1);
          slope[frames[at]] += share * (scale * this.#termOf(channel, first + at, inverse) - 1);
          weight[frames[at]] += share * (1 + covariance.data[diagonal] * inverse.data[diagonal]);
        }
      }
    });
  }

  /** A channel's term of xᴴ·matrix·x at a point. */
  #termOf(row: number, at: number, { data, imag }: Required<Tensor>): number {
    const { planes, channels } = this.#levelled;
    let re = 0,
      im = 0;
    for (let column = 0, entry = row * channels; column < channels; column++, entry++) {
      re += data[entry] * planes[2 * column][at] - imag[entry] * planes[2 * column + 1][at];
      im += data[entry] * planes[2 * column + 1][at] + imag[entry] * planes[2 * column][at];
    }
    return planes[2 * row][at] * re + planes[2 * row + 1][at] * im;
  }
}

/** The places in a plane of the `kept` loudest frames in each of some bins. */
function loudPoints({ planes, bins, frames, sampleRate }: Spectrogram, kept: number): Int32Array {
  const { count, lowestHertz, highestHertz } = BINS;
  const [lowest, highest] = [lowestHertz, highestHertz].map((hertz) =>
    Math.min(1, (2 * hertz) / sampleRate),
  );
  const points = new Int32Array(count * kept);
  for (const row of range(count)) {
    const first =
      frames * Math.round((bins - 1) * (lowest + (highest - lowest) * (row / count) ** 2));
    const power = new Float64Array(frames);
    for (const plane of planes)
      for (let at = 0; at < frames; at++) power[at] += plane[first + at] ** 2;
    const least = power.toSorted()[frames - kept];
    for (let at = 0, filled = 0; filled < kept; at++)
      if (power[at] >= least) points[row * kept + filled++] = first + at;
  }
  return points;
}

function squaredShares(parts: readonly Float64Array[]): Float64Array[] {
  const totals = parts[0].map((_, at) => parts.reduce((sum, own) => sum + own[at] ** 2, 0));
  return parts.map((own) => own.map((part, at) => part ** 2 / totals[at] || 0));
}
