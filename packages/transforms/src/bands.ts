import { createTensor, type Tensor } from "@fasst/tensor";
import { addScaled, rowOf } from "@fasst/tensor/arrays";
import type { Grid } from "./types.js";

const FINE_UP_TO_HZ = 4000;
const COARSE_WIDTH = 0.025;

/**
 * A frequency axis for starting fits, whose cost hardly grows with the sample rate: single bins up to
 * 4 kHz, where most of the energy lies, and above them bands whose width is a share of their frequency.
 */
export class Bands {
  /** The first bin of each band, then the number of bins. */
  readonly edges: number[] = [0];
  readonly count: number;
  readonly bins: number;
  /** The hertz from one bin to the next. */
  readonly spacing: number;

  constructor(
    { bins, sampleRate, transform }: Grid,
    fineBins = (FINE_UP_TO_HZ * transform.windowLength) / sampleRate,
    width = COARSE_WIDTH,
  ) {
    this.bins = bins;
    this.spacing = sampleRate / transform.windowLength;
    for (let bin = 0; bin < bins; this.edges.push(bin))
      bin = Math.min(bins, bin + (bin < fineBins ? 1 : Math.ceil(width * bin)));
    this.count = this.edges.length - 1;
  }

  /** The mean of each band's rows. A matrix that has a row for each band is returned as it is. */
  pool(matrix: Tensor): Tensor {
    const [rows, columns] = matrix.shape;
    if (rows === this.count) return matrix;
    const pooled = createTensor([this.count, columns]);
    this.eachBin((band, bin, width) =>
      addScaled(rowOf(pooled, band), 1 / width, rowOf(matrix, bin)),
    );
    return pooled;
  }

  /** {@link pool} of what `other` bands of the same bins would spread. */
  poolFrom(other: Bands, matrix: Tensor): Tensor {
    const pooled = createTensor([this.count, matrix.shape[1]]);
    let from = 0;
    this.eachBin((band, bin, width) => {
      if (bin === other.edges[from + 1]) from++;
      addScaled(rowOf(pooled, band), 1 / width, rowOf(matrix, from));
    });
    return pooled;
  }

  /** Each band's row for all its bins, up to `bins`. A matrix that has all the rows already is returned as it is. */
  spread(matrix: Tensor, bins = this.bins): Tensor {
    const [rows, columns] = matrix.shape;
    if (rows === bins && bins === this.bins) return matrix;
    const spread = createTensor([bins, columns]);
    this.eachBin((band, bin) => bin < bins && spread.data.set(rowOf(matrix, band), bin * columns));
    return spread;
  }

  /** Visits the bins from the lowest up, each with its band and the bins of that. */
  eachBin(visit: (band: number, bin: number, width: number) => void): void {
    for (let band = 0; band < this.count; band++) {
      const [first, end] = [this.edges[band], this.edges[band + 1]];
      for (let bin = first; bin < end; bin++) visit(band, bin, end - first);
    }
  }
}
