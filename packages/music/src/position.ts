import type { Plane } from "@fasst/kernels/operations";
import { cholesky, createTensor, type Tensor } from "@fasst/tensor";
import { blur, range } from "@fasst/tensor/arrays";
import type { Song } from "./song.js";

/** The share of a stem's power that may come from anywhere. It bounds the filter's gains. */
const DIFFUSE_SHARE = 0.002;
/** A stem's place in a band is the mean over about ± this many bands, and by a share over all of them. */
const NEARBY_BANDS = 3;
const OVERALL_SHARE = 0.2;
/** In those means, a wide band counts for no more than this many bins. */
const WIDEST_BINS = 4;

/**
 * The convolutive mixing, I × I × `bins`, of stems with these B × N shares. In each band it has unit norm
 * and the covariance of the bins where the stem has most, as a stem may hold instruments in several places.
 */
export function locateStems(song: Song, shares: readonly Plane[], bins: number): Tensor[] {
  return sumCovariances(song, shares, bins).map((sums) => mixingOf(song, sums, bins));
}

function mixingOf(song: Song, sums: Tensor, bins: number): Tensor {
  const { channels } = song.grid;
  const entries = channels * channels;
  const [bands] = sums.shape;
  const nearby = blur(sums, NEARBY_BANDS, 0).data;
  const overall = new Float64Array(entries);
  sums.data.forEach((sum, at) => (overall[at % entries] += sum));
  const withUnitTrace = (matrix: Float64Array): Float64Array => {
    const trace = range(channels).reduce((sum, row) => sum + matrix[row * (channels + 1)], 0);
    return matrix.map((entry) => entry / (trace || 1));
  };
  const usual = withUnitTrace(overall);

  const mixing = createTensor([channels, channels, bins]);
  for (let band = 0; band < bands; band++) {
    const data = withUnitTrace(nearby.subarray(band * entries, (band + 1) * entries)).map(
      (entry, at) =>
        entry + OVERALL_SHARE * (usual[at] - entry) + (at % (channels + 1) ? 0 : DIFFUSE_SHARE),
    );
    cholesky({ shape: [channels, channels], data }).data.forEach((gain, at) =>
      mixing.data.fill(
        gain,
        at * bins + song.bands.edges[band],
        at * bins + song.bands.edges[band + 1],
      ),
    );
  }
  return { ...mixing, imag: new Float64Array(mixing.data.length) };
}

/** For each stem and each band below `bins`, the real part of Σ share²·X·Xᴴ. */
function sumCovariances(song: Song, shares: readonly Plane[], bins: number): Tensor[] {
  const { space, products, grid } = song;
  const { edges } = song.bands;
  const [bands, { channels }] = [edges.indexOf(bins), grid];
  const weights = shares.map((share) => share.slice(0, bands).squared());
  const sums = shares.map(() => createTensor([bands, channels * channels]));
  products.forEach((own, row) => {
    const terms = own.flatMap((plane) =>
      weights.map((weight) => weight.times(plane.slice(0, bands))),
    );
    space.rowSums(terms).forEach((entries, at) => {
      const [{ data }, column] = [sums[at % shares.length], Math.floor(at / shares.length)];
      for (let band = 0, start = 0; band < bands; band++, start += channels * channels) {
        const entry = entries[band] * Math.min(WIDEST_BINS, edges[band + 1] - edges[band]);
        data[start + row * channels + column] = data[start + column * channels + row] = entry;
      }
    });
  });
  return sums;
}
