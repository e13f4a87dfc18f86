import type { Plane } from "@fasst/kernels/operations";
import { cholesky, createTensor, type Tensor } from "@fasst/tensor";
import { addScaled, blur, columnSums, rowOf } from "@fasst/tensor/arrays";
import type { Song } from "./song.js";

/** The share of a stem's power that may come from anywhere. It bounds the filter's gains. */
const DIFFUSE_SHARE = 0.002;
/** A stem's place in a band is the mean over about ± this many bands, and by a share over all of them. */
const NEARBY_BANDS = 3;
const OVERALL_SHARE = 0.2;
/** In those means, a wide band counts for no more than this many bins. */
const WIDEST_BINS = 4;

/**
 * The convolutive mixing, I × I × F, of stems with these B × N shares. In each band it has unit norm
 * and the covariance of the bins where the stem has most, as a stem may hold instruments in several places.
 */
export function locateStems({ space, products, bands }: Song, shares: readonly Plane[]): Tensor[] {
  const weights = shares.map((share) => share.squared());
  // For each stem, the real part of Σ share²·X·Xᴴ, a row of its lower triangle at a time.
  const sums = shares.map((): Float64Array[][] => []);
  for (const row of products) {
    const terms = weights.flatMap((weight) => row.map((plane) => weight.times(plane)));
    const found = space.rowSums(terms);
    for (const own of sums) own.push(found.splice(0, row.length));
  }
  return sums.map((own) => mixingOf(own, bands.edges));
}

function mixingOf(triangle: Float64Array[][], edges: readonly number[]): Tensor {
  const [channels, bins] = [triangle.length, edges[edges.length - 1]];
  const sums = matricesOf(triangle, edges);
  const nearby = blur(sums, NEARBY_BANDS, 0);
  const usual = new Float64Array(channels * channels);
  addWithTrace(usual, OVERALL_SHARE, columnSums(sums), channels);
  for (let at = 0; at < usual.length; at += channels + 1) usual[at] += DIFFUSE_SHARE;

  const mixing = createTensor([channels, channels, bins]);
  const covariance = createTensor([channels, channels]);
  for (let band = 0; band + 1 < edges.length; band++) {
    covariance.data.set(usual);
    addWithTrace(covariance.data, 1 - OVERALL_SHARE, rowOf(nearby, band), channels);
    const gains = cholesky(covariance).data;
    for (let at = 0; at < gains.length; at++)
      mixing.data.fill(gains[at], at * bins + edges[band], at * bins + edges[band + 1]);
  }
  return { ...mixing, imag: new Float64Array(mixing.data.length) };
}

/** B × I²: the symmetric matrix of each band, weighted by its width. */
function matricesOf(triangle: Float64Array[][], edges: readonly number[]): Tensor {
  const channels = triangle.length;
  const { shape, data } = createTensor([edges.length - 1, channels * channels]);
  for (let band = 0, start = 0; start < data.length; band++, start += shape[1]) {
    const weight = Math.min(WIDEST_BINS, edges[band + 1] - edges[band]);
    for (let row = 0; row < channels; row++) {
      for (let column = 0; column <= row; column++) {
        const entry = weight * triangle[row][column][band];
        data[start + row * channels + column] = data[start + column * channels + row] = entry;
      }
    }
  }
  return { shape, data };
}

/** Adds `matrix`, brought to this `trace`. */
function addWithTrace(sum: Float64Array, trace: number, matrix: Float64Array, size: number): void {
  let own = 0;
  for (let at = 0; at < matrix.length; at += size + 1) own += matrix[at];
  if (own > 0) addScaled(sum, trace / own, matrix);
}
