import type { Tensor } from "@fasst/tensor";
import { rowOf } from "@fasst/tensor/arrays";
import type { Bands } from "@fasst/transforms/planes";

/** The frequency axis that is worked on: bands or bins. A plane that it is given may be on either. */
export class Axis {
  /** How many rows it has. */
  readonly count: number;
  readonly #bandOf: Int32Array;

  constructor(
    readonly bands: Bands,
    readonly on: "bands" | "bins",
  ) {
    this.count = on === "bands" ? bands.count : bands.bins;
    this.#bandOf = new Int32Array(bands.bins);
    bands.edges.forEach((first, band) => this.#bandOf.fill(band, first, bands.edges[band + 1]));
  }

  /** A matrix on this axis. */
  bring(matrix: Tensor): Tensor {
    return this.on === "bands" ? this.bands.pool(matrix) : this.bands.spread(matrix);
  }

  /** The first bin of a row, and the one after its last. */
  binsOf(row: number): [number, number] {
    const { edges } = this.bands;
    return this.on === "bands" ? [edges[row], edges[row + 1]] : [row, row + 1];
  }

  /** Reads the rows of what {@link bring} would give, and spreads nothing for it. */
  rowsOf(plane: Tensor): (row: number) => Float64Array {
    const own = this.on === "bands" ? this.bands.pool(plane) : plane;
    const isOnIt = own.shape[0] === this.count;
    return (row) => rowOf(own, isOnIt ? row : this.#bandOf[row]);
  }
}
