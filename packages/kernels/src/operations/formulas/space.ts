import type { JobOptions, Tensor } from "@fasst/tensor";
import { COLUMN_BYTES, type Operand } from "../../runtime/operand.js";
import { withWorkspace, type Workspace } from "../../runtime/workspace.js";
import { eachRow, evaluate, isStep, type Sink, type Step } from "./evaluate.js";
import { Plane } from "./plane.js";
import { createSheet, linesOf, type Sheet, type Size } from "./sheet.js";

/** Planes, alone or in an array or a record. */
export type Planes = Plane | readonly Plane[] | Readonly<Partial<Record<string, Plane>>>;

/** Gives `job` a space for planes, in its precision, and frees them however it ends. */
export function withPlanes<Result>(
  { threads, precision }: JobOptions,
  job: (space: PlaneSpace) => Result | Promise<Result>,
): Promise<Result> {
  return withWorkspace(
    threads,
    async (workspace) => {
      const space = new PlaneSpace(workspace);
      try {
        return await job(space);
      } finally {
        space.release();
      }
    },
    precision,
  );
}

/** The memory and threads of some planes. Singles have little range, so load them at a level near 1. */
export class PlaneSpace {
  readonly #owners: Workspace[] = [];

  constructor(readonly workspace: Workspace) {}

  /** `gain` times a matrix. */
  load({ shape: [rows, columns], data }: Tensor, gain = 1): Plane {
    const { workspace } = this;
    const [out, lines] = [this.create({ rows, columns }), linesOf(workspace, columns)];
    workspace.temporarily(() => {
      const doubles = { ...workspace.doubles(data), stripStep: 8 * columns };
      const operands = { out, doubles, count: columns, lines, gain };
      workspace.run(eachRow(rows, lines, (kernels) => kernels.narrowRow(operands)));
    });
    return new Plane(this, out);
  }

  /** One value for each frame, which stands for all rows. */
  row(data: Float64Array): Plane {
    return this.load({ shape: [1, data.length], data });
  }

  /** One value for each row, which stands for all frames. */
  column(values: ArrayLike<number>): Plane {
    return this.load({ shape: [values.length, 1], data: new Float64Array(values) });
  }

  /** One value for all bins, which takes no memory even if it has a size. */
  constant(value: number, { rows, columns }: Size = { rows: 1, columns: 1 }): Plane {
    return new Plane(this, {
      ...{ rows, columns, inputs: [value] },
      prepare:
        () =>
        (kernels, out, [{ at: source }], count) =>
          kernels.copyLines({ out, outStep: COLUMN_BYTES, source, step: 0, count }),
    });
  }

  /** Computes the planes that `job` returns, together, and frees all others that it has made. */
  keep<Result extends Planes>(job: () => Result): Result {
    const first = this.#owners.length;
    const result = job();
    const planes = result instanceof Plane ? [result] : (Object.values(result) as Plane[]);
    const sheets = this.store(planes.map(({ term }) => term));
    this.#free(first, sheets);
    const kept = sheets.map((sheet) => new Plane(this, sheet));
    if (result instanceof Plane) return kept[0] as Result;
    if (Array.isArray(result)) return kept as unknown as Result;
    return Object.fromEntries(Object.keys(result).map((key, at) => [key, kept[at]])) as Result;
  }

  /** What `job` returns, which is no plane. All planes that it has made are freed. */
  measure<Result>(job: () => Result): Result {
    const first = this.#owners.length;
    const result = job();
    this.#free(first);
    return result;
  }

  /** The sum of each row, for each of some planes of one size. */
  rowSums(planes: readonly Plane[]): Float64Array[] {
    return this.#export(planes, 1, (out) => (kernels, row, index) => {
      kernels.sumRow({ out: out[index], row, count: planes[0].columns });
    });
  }

  /** `gain` times each of some planes of one size. */
  read(planes: readonly Plane[], gain = 1): Tensor[] {
    const [{ rows, columns }] = planes;
    return this.#export(planes, columns, (out) => (kernels, row, index) => {
      kernels.widenRow({ doubles: out[index], row, count: columns, gain });
    }).map((data) => ({ shape: [rows, columns], data }));
  }

  /** A new sheet, which holds whatever was there before. */
  create(size: Size): Sheet {
    const sheet = createSheet(this.workspace, size);
    this.#owners.push(sheet.owner);
    return sheet;
  }

  /** The sheet of each term. */
  store(terms: readonly (Step | Sheet)[]): Sheet[] {
    const sheets = new Map<Step | Sheet, Sheet>();
    const steps = terms.filter(isStep);
    for (const step of steps) {
      if (sheets.has(step)) continue;
      const alike = steps.filter((own) => own.rows === step.rows && own.columns === step.columns);
      this.copy(alike).forEach((sheet, at) => sheets.set(alike[at], sheet));
    }
    return terms.map((term) => sheets.get(term) ?? (term as Sheet));
  }

  /** A new sheet for each of some terms of one size. */
  copy(terms: readonly (Step | Sheet)[]): Sheet[] {
    const sheets = terms.map((term) => this.create(term));
    const count = linesOf(this.workspace, terms[0].columns);
    const steps = { outStep: COLUMN_BYTES, step: COLUMN_BYTES, count };
    this.#evaluate(terms, (kernels, source, at) =>
      kernels.copyLines({ out: sheets[at], source, ...steps }),
    );
    return sheets;
  }

  release(): void {
    this.#free(0);
  }

  #evaluate(terms: readonly (Step | Sheet)[], sink: Sink): void {
    const { workspace } = this;
    this.measure(() =>
      workspace.temporarily(() => evaluate(workspace, terms, sink, (steps) => this.store(steps))),
    );
  }

  #export(
    planes: readonly Plane[],
    width: number,
    sinkOf: (out: Operand[]) => Sink,
  ): Float64Array[] {
    const [{ workspace }, size] = [this, planes[0].rows * width];
    return workspace.temporarily(() => {
      const out = planes.map(() => ({ ...workspace.spare(8 * size), stripStep: 8 * width }));
      const terms = planes.map(({ term }) => term);
      this.#evaluate(terms, sinkOf(out));
      return out.map((doubles) => workspace.view(Float64Array, doubles, size).slice());
    });
  }

  #free(first: number, kept: readonly Sheet[] = []): void {
    for (const owner of this.#owners.splice(first)) {
      if (kept.some((sheet) => sheet.owner === owner)) this.#owners.push(owner);
      else owner.release();
    }
  }
}
