import type { Tensor } from "@fasst/tensor";
import { type Samples, sumOf } from "@fasst/tensor/arrays";
import { advance, pinned } from "../../runtime/operand.js";
import {
  blurSheet,
  boundsOf,
  multiplySheets,
  sequence,
  slideOverSheet,
  transposeSheet,
} from "./across.js";
import type { Emit, Step, Term } from "./evaluate.js";
import { rowsOf, type Sheet } from "./sheet.js";
import type { PlaneSpace } from "./space.js";

// In the order of assembly/kernels/plane-entries.ts.
const [ADD, SUBTRACT, MULTIPLY, DIVIDE, LESSER, GREATER] = [0, 1, 2, 3, 4, 5];
const [ROOT, LOGARITHM, EXPONENTIAL, NEAREST, SIZE] = [0, 1, 2, 3, 4];
/** Stands for 0 in a divisor or a logarithm. */
const TINY = 1e-30;

type Value = Plane | number;

/**
 * A matrix of bands × frames on the heap, or a formula for one. Arithmetic only writes the formula, which
 * the kernels compute in one pass wherever it is needed: `keep` a plane that is needed more than once. An
 * operand of one row or one column stands for all. A plane is valid until its space frees it.
 */
export class Plane {
  readonly rows: number;
  readonly columns: number;

  constructor(
    readonly space: PlaneSpace,
    readonly term: Step | Sheet,
  ) {
    this.rows = term.rows;
    this.columns = term.columns;
  }

  plus(other: Value): Plane {
    return this.#combine(ADD, this, other);
  }

  minus(other: Value): Plane {
    return this.#combine(SUBTRACT, this, other);
  }

  times(other: Value): Plane {
    return this.#combine(MULTIPLY, this, other);
  }

  over(other: Value): Plane {
    return this.#combine(DIVIDE, this, other);
  }

  atMost(other: Value): Plane {
    return this.#combine(LESSER, this, other);
  }

  atLeast(other: Value): Plane {
    return this.#combine(GREATER, this, other);
  }

  /** 1 − this */
  rest(): Plane {
    return this.#combine(SUBTRACT, 1, this);
  }

  /** This over `whole`, at most 1, and 0 if both are 0. */
  shareOf(whole: Plane): Plane {
    return this.over(whole.atLeast(TINY)).atMost(1);
  }

  /** this + one·other */
  plusProduct(one: Value, other: Value): Plane {
    return this.#step([this, one, other], (kernels, out, [sum, a, b], lines) =>
      kernels.addProductLines({
        ...{ out, lines, sum: sum.at, sumStep: sum.step },
        ...{ a: a.at, aStep: a.step, b: b.at, bStep: b.step },
      }),
    );
  }

  squared(): Plane {
    return this.times(this);
  }

  root(): Plane {
    return this.#map(ROOT);
  }

  /** The natural logarithm of positive entries. */
  log(): Plane {
    return this.#map(LOGARITHM);
  }

  exp(): Plane {
    return this.#map(EXPONENTIAL);
  }

  /** The power of positive entries. Others count as 10⁻³⁰. */
  raised(exponent: number): Plane {
    return this.atLeast(TINY).log().times(exponent).exp();
  }

  rounded(): Plane {
    return this.#map(NEAREST);
  }

  abs(): Plane {
    return this.#map(SIZE);
  }

  /** Each frame as this has it in the next (1) or the one before (−1), and 0 where there is none. */
  neighbour(side: 1 | -1): Plane {
    const operands = { count: this.columns, isLater: side < 0 };
    return this.#step([this], (kernels, out, [{ at: row }], lines) =>
      kernels.shiftRow({ out, row, lines, ...operands }),
    );
  }

  /** Each frame as this has it in the frame that `places` names. */
  atFrames(places: ArrayLike<number>): Plane {
    const { rows, columns, term } = this;
    const prepare: Step["prepare"] = (workspace) => {
      const operands = { places: workspace.integers(places), count: columns };
      return (kernels, out, [{ at: row }]) => kernels.pickEntries({ out, row, ...operands });
    };
    return new Plane(this.space, { rows, columns, inputs: [term], prepare });
  }

  /** Row b is the sum of the rows from `edges[b]` up to `edges[b + 1]`. */
  pooled(edges: readonly number[]): Plane {
    return this.#sumRows(edges.slice(0, -1), edges.slice(1));
  }

  /** Each row as this has it in the row that `places` names, and 0 where it has no such row. */
  atRows(places: readonly number[]): Plane {
    return this.#sumRows(places, places, 1);
  }

  /** Each of `rows` rows as this has it `offset` rows further on, summed over `count` from there. */
  shifted(offset: number, count = 1, rows = this.rows): Plane {
    const places = sequence(offset, rows);
    return this.#sumRows(places, places, count);
  }

  /** Cut to so many rows, or filled up with rows of `value`. */
  withRows(rows: number, value = 0): Plane {
    if (rows <= this.rows) return this.slice(0, rows);
    const longer = this.shifted(0, 1, rows);
    if (value === 0) return longer;
    return longer.plus(this.space.column(new Float64Array(rows).fill(value, this.rows)));
  }

  /** The rows from `first` up to `end`, without a copy. */
  slice(first: number, end: number): Plane {
    if (end - first === this.rows) return this;
    const sheet = this.#sheet();
    const { address } = advance(sheet, first * sheet.stripStep);
    return new Plane(this.space, { ...sheet, address, rows: end - first });
  }

  /** A local mean over about ± `bands` and ± `frames`, with weights that fall exponentially. */
  blur(bands: number, frames: number): Plane {
    const [sheet] = this.space.copy([this.term]);
    blurSheet(this.space.workspace, sheet, bands, frames);
    return new Plane(this.space, sheet);
  }

  /** The running median over about `length` entries, mirrored at the edges, or another `quantile`. */
  median(axis: "bands" | "frames", length: number, quantile = 0.5): Plane {
    return this.#write(this.rows, (out) =>
      slideOverSheet(this.space.workspace, out, this.#sheet(), { axis, length, quantile }),
    );
  }

  /** The matrix product of the transpose of `weights` with this. */
  weighedBy(weights: Plane): Plane {
    return this.#write(weights.columns, (out) =>
      multiplySheets(this.space.workspace, out, weights.#sheet(), this.#sheet()),
    );
  }

  /** The matrix product of `weights` with this. */
  mixedBy(weights: Plane): Plane {
    const { space } = this;
    return this.#write(weights.rows, (out) => {
      const turned = space.create({ rows: weights.columns, columns: weights.rows });
      transposeSheet(space.workspace, turned, weights.#sheet());
      multiplySheets(space.workspace, out, turned, this.#sheet());
    });
  }

  /** The same values, computed now. */
  keep(): Plane {
    return new Plane(this.space, this.#sheet());
  }

  /** `gain` times the values. */
  read(gain = 1): Tensor {
    return this.space.read([this], gain)[0];
  }

  /** The entries of each row, in place. */
  entries(): Samples[] {
    return rowsOf(this.space.workspace, this.#sheet());
  }

  /** The sum of each column. */
  columnSums(): Float64Array {
    return this.space.measure(() => this.pooled([0, this.rows]).read().data);
  }

  /** The sum of all entries. */
  total(): number {
    return this.rows > 0 ? sumOf(this.space.rowSums([this])[0]) : 0;
  }

  #sheet(): Sheet {
    return this.space.store([this.term])[0];
  }

  #sumRows(firsts: readonly number[], ends: readonly number[], further = 0): Plane {
    const sheet = this.#sheet();
    const table = boundsOf(firsts, ends, further, this.rows);
    const prepare: Step["prepare"] = (workspace) => {
      const bounds = { ...workspace.integers(table), stripStep: 8 };
      const operands = { source: pinned(sheet), step: sheet.stripStep, bounds };
      return (kernels, out, _, lines) => kernels.sumRows({ out, lines, ...operands });
    };
    const size = { rows: firsts.length, columns: this.columns };
    return new Plane(this.space, { ...size, inputs: [], prepare });
  }

  #write(rows: number, fill: (out: Sheet) => void): Plane {
    const out = this.space.create({ rows, columns: this.columns });
    this.space.measure(() => fill(out));
    return new Plane(this.space, out);
  }

  #combine(operation: number, one: Value, other: Value): Plane {
    return this.#step([one, other], (kernels, out, [a, b], lines) =>
      kernels.combineLines({
        operation,
        out,
        lines,
        a: a.at,
        aStep: a.step,
        b: b.at,
        bStep: b.step,
      }),
    );
  }

  #map(operation: number): Plane {
    return this.#step([this], (kernels, out, [{ at: a }], lines) =>
      kernels.mapLines({ operation, out, a, lines }),
    );
  }

  #step(values: Value[], emit: Emit): Plane {
    let [rows, columns] = [1, 1];
    const inputs = values.map((value): Term => {
      if (typeof value === "number") return value;
      [rows, columns] = [joined(rows, value.rows), joined(columns, value.columns)];
      return value.term;
    });
    return new Plane(this.space, { rows, columns, inputs, prepare: () => emit });
  }
}

function joined(one: number, other: number): number {
  if (one === 1 || one === other) return other;
  if (other === 1) return one;
  throw new RangeError(`Planes of the sizes ${one} and ${other} do not fit together.`);
}
