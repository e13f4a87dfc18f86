// The Wiener filter of a few real places whose powers are known on bands. As plain gains it can be
// applied to one bin at a time, so that listening at a place needs no plane of all the bins.
import type { Place } from "@fasst/evidence";
import type { Tensor } from "@fasst/tensor";
import { addProducts, addScaled, divideBy, range, rowOf, sumOf } from "@fasst/tensor/arrays";
import { NOISE_FLOOR } from "@fasst/evidence/cues";
import { covarianceOf } from "./diffuse.js";

const LEAST_NOISE = 1e-150;

/** A matrix whose entries are rows, with a value for each frame. */
export type RowMatrix = Float64Array[][];

/** A matrix of rows of zeros. */
export function createRowMatrix(height: number, width: number, frames: number): RowMatrix {
  return range(height).map(() => range(width).map(() => new Float64Array(frames)));
}

/** The filters v·R·Σ⁻¹ of one band after another, where Σ is the sum of all v·R and a faint noise. */
export class BandFilter {
  readonly #covariances: Float64Array[];
  readonly #inverse: RowMatrix;
  readonly #factor: Float64Array;
  #band = -1;

  /** `powers` has a plane of bands and frames for each of the `pans`. */
  constructor(
    pans: readonly Place[],
    readonly powers: readonly Tensor[],
  ) {
    const [[channels], [, frames]] = [pans[0].value.shape, powers[0].shape];
    this.#covariances = pans.map(covarianceOf);
    this.#inverse = createRowMatrix(channels, channels, frames);
    this.#factor = new Float64Array(frames);
  }

  /** Adds to `gains` those of each channel that give a source's image, its channels summed under `weights`. */
  add(gains: Float64Array[], band: number, source: number, weights: ArrayLike<number>): void {
    const inverse = this.#inverseIn(band);
    const { length } = inverse;
    const power = rowOf(this.powers[source], band);
    for (let inner = 0; inner < length; inner++) {
      const terms = range(length).map(
        (at) => weights[at] * this.#covariances[source][at * length + inner],
      );
      addScaled(this.#factor.fill(0), sumOf(terms), power);
      gains.forEach((gain, channel) => addProducts(gain, this.#factor, inverse[inner][channel]));
    }
  }

  #inverseIn(band: number): RowMatrix {
    const matrix = this.#inverse;
    if (band === this.#band) return matrix;
    this.#band = band;
    const powers = this.powers.map((power) => rowOf(power, band));
    const noise = (NOISE_FLOOR * sumOf(powers.map(sumOf))) / this.#factor.length + LEAST_NOISE;
    matrix.flat().forEach((entry, at) => {
      entry.fill(at % (matrix.length + 1) === 0 ? noise : 0);
      powers.forEach((power, source) => addScaled(entry, this.#covariances[source][at], power));
    });
    invert(matrix, this.#factor);
    return matrix;
  }
}

/** Gauss-Jordan in place. A positive definite matrix needs no choice of pivots. */
function invert(matrix: RowMatrix, factor: Float64Array): void {
  matrix.forEach((own, pivot) => {
    factor.set(own[pivot]);
    own[pivot].fill(1);
    for (const entry of own) divideBy(entry, factor);
    for (const other of matrix.filter((row) => row !== own)) {
      addScaled(factor.fill(0), -1, other[pivot]);
      other[pivot].fill(0);
      other.forEach((entry, column) => addProducts(entry, factor, own[column]));
    }
  });
}
