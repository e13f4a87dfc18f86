import { Matrix } from "../../runtime/matrix.js";
import { type Operand, pinned, STRIP_ROWS } from "../../runtime/operand.js";
import type { Workspace } from "../../runtime/workspace.js";

/** No single number on the heap is larger, so that products of two stay in range. */
const MOST_SINGLE = 1e15;

/** A matrix of doubles with the rows of `matrix`, for a port to it: itself, unless it is single. */
export function inDoubles(matrix: Matrix): Matrix {
  const { workspace, rows, columns } = matrix;
  return workspace.precision === "double" ? matrix : new Matrix(workspace.double, rows, columns);
}

/** A matrix in the precision of `workspace` for one of its doubles: itself, unless that is single. */
export function inPrecisionOf(workspace: Workspace, wide: Matrix): Matrix {
  return workspace.precision === "double" ? wide : new Matrix(workspace, wide.rows, wide.columns);
}

/** Copies columns of a matrix of doubles in and out without allocating, as every frame of a live job does. */
export class Port {
  readonly #entries: ReturnType<Matrix["entries"]>;
  readonly #stripStep: number;
  /** What a value is multiplied by on its way in, and the most that it may then be. */
  readonly #gain: Float64Array;
  readonly #most: Float64Array;

  /** Only a single job gives a `gain`, as one number that may change. */
  constructor(
    readonly matrix: Matrix,
    gain?: Float64Array,
  ) {
    this.#entries = matrix.entries();
    this.#stripStep = matrix.index(STRIP_ROWS, 0);
    this.#gain = gain ?? Float64Array.of(1);
    this.#most = Float64Array.of(gain ? MOST_SINGLE : Infinity);
  }

  /** Row r gets `values[first + r·step]`. */
  write(column: number, values: Float64Array, first = 0, step = 1): void {
    const entries = this.#entries;
    const gain = this.#gain[0];
    const most = this.#most[0];
    let start = this.matrix.index(0, column);
    for (let left = this.matrix.rows; left > 0; left -= STRIP_ROWS, start += this.#stripStep) {
      const end = start + Math.min(left, STRIP_ROWS);
      for (let at = start; at < end; at++, first += step) {
        const value = gain * values[first];
        entries[at] = value > most ? most : value;
      }
    }
  }

  /** The reverse of `write`. */
  read(column: number, values: Float64Array, first = 0, step = 1): void {
    const entries = this.#entries;
    const gain = 1 / this.#gain[0];
    let start = this.matrix.index(0, column);
    for (let left = this.matrix.rows; left > 0; left -= STRIP_ROWS, start += this.#stripStep) {
      const end = start + Math.min(left, STRIP_ROWS);
      for (let at = start; at < end; at++, first += step) values[first] = gain * entries[at];
    }
  }

  /** Writes a spectrum, whose real and imaginary parts alternate, to a complex entry. */
  writeEntry(entry: number, spectrum: Float64Array): void {
    this.write(2 * entry, spectrum, 0, 2);
    this.write(2 * entry + 1, spectrum, 1, 2);
  }

  /** The reverse of `writeEntry`. */
  readEntry(entry: number, spectrum: Float64Array): void {
    this.read(2 * entry, spectrum, 0, 2);
    this.read(2 * entry + 1, spectrum, 1, 2);
  }
}

/** Numbers that recorded calls read when they run, each as a column that is the same for all strips. */
export class Dials {
  readonly values: Float64Array;
  readonly #matrix: Matrix;
  readonly #entries: ReturnType<Matrix["entries"]>;

  constructor(workspace: Workspace, count: number) {
    this.values = new Float64Array(count);
    this.#matrix = new Matrix(workspace, 1, count);
    this.#entries = this.#matrix.entries();
  }

  at(index: number): Operand {
    return pinned(this.#matrix.at(index));
  }

  /** Lets the kernels see `values`. */
  send(): void {
    const rows = this.#matrix.workspace.stripRows;
    for (let at = 0; at < this.values.length * rows; at++)
      this.#entries[at] = this.values[Math.floor(at / rows)];
  }
}
