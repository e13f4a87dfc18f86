import type { Kernels } from "../generated/kernels.js";
import type { Body } from "../runtime/calls.js";
import { advance, type Operand } from "../runtime/operand.js";
import type { Task } from "../runtime/program.js";
import type { Workspace } from "../runtime/workspace.js";
import type { BinChoice } from "./some-bins.js";

/** The real and the imaginary F × N plane of each channel. */
export interface ComplexPlanes {
  readonly planes: readonly Float64Array[];
  readonly bins: number;
  readonly frames: number;
}

/** So many bins fill a cache line with one double each. */
const BINS_PER_TASK = 8;
const RUN_SCRATCH_BYTES = 1024;

/** The directions of a spectrogram on the heap, as assembly/kernels/directions.ts has them. A strip is one bin. */
export class DirectionRows {
  readonly bins: number;
  readonly matrixBytes: number;
  /** What most kernels take. */
  readonly common: {
    directions: Operand;
    channels: number;
    frames: number;
    span: number;
    scratch: Operand;
  };
  readonly power: Operand;
  readonly #root: Operand;

  constructor(
    readonly workspace: Workspace,
    { planes, bins, frames }: ComplexPlanes,
  ) {
    const channels = planes.length / 2;
    // An odd number of cache lines, so that rows do not share their place in the cache.
    const span = 64 * (Math.ceil((frames + 8) / 16) | 1);
    this.bins = bins;
    this.matrixBytes = 16 * channels ** 2;
    const scratch = workspace.scratch(Math.max(RUN_SCRATCH_BYTES, 2 * this.matrixBytes, span));
    this.common = { directions: this.perBin(2 * channels * span), channels, frames, span, scratch };
    this.power = this.perBin(8 * frames);
    this.#root = workspace.scratch(this.matrixBytes);
    workspace.temporarily(() => {
      const operands = { planes: this.load(planes), planeStep: 8 * bins * frames };
      this.run((kernels) =>
        kernels.toDirections({ ...this.common, ...operands, power: this.power }),
      );
    });
  }

  /** So many bytes for each bin, which hold whatever was there before. */
  perBin(bytes: number, bins = this.bins): Operand {
    return { ...this.workspace.spare(bytes * bins), stripStep: bytes };
  }

  /** Arrays of one length, end to end. Each has the same number of doubles for every bin. */
  load(arrays: readonly Float64Array[]): Operand {
    const [{ length }] = arrays;
    const operand = this.perBin((8 * length) / this.bins, arrays.length * this.bins);
    const view = this.workspace.view(Float64Array, operand, arrays.length * length);
    arrays.forEach((array, at) => view.set(array, at * length));
    return operand;
  }

  /** A copy of one of the arrays of {@link perBin}. */
  read(operand: Operand, plane = 0, bins = this.bins): Float64Array {
    const bytes = operand.stripStep * bins;
    return this.workspace.view(Float64Array, advance(operand, plane * bytes), bytes / 8).slice();
  }

  /** Rows of ones, which all bins share. */
  ones(rows: number): Operand {
    const operand = this.workspace.spare(rows * this.common.span);
    this.workspace.view(Float32Array, operand, (rows * this.common.span) / 4).fill(1);
    return operand;
  }

  /** Runs `body` for the first `bins`. */
  run(body: Body, bins = this.bins): void {
    const tasks: Task[] = [];
    for (let first = 0; first < bins; first += BINS_PER_TASK)
      tasks.push([{ body, first, end: Math.min(bins, first + BINS_PER_TASK) }]);
    this.workspace.run(tasks);
  }

  /** Writes to `matrices` the covariance of the weighted directions, as `levelMatrices` scales it. */
  covariance(kernels: Kernels, matrices: Operand, weights: Operand, spread: number): void {
    const { common } = this;
    kernels.sumDirections({ ...common, out: matrices, weights, blockFrames: common.frames });
    kernels.levelMatrices({ ...common, matrices, spread, count: 1 });
  }

  /** Writes the row of `forms` under one of `matrices`, no pivot of which lies below `least`. */
  forms(kernels: Kernels, forms: Operand, matrices: Operand, least: number): void {
    const operands = { ...this.common, roots: this.#root, entryStep: 8 };
    kernels.rootMatrices({ ...operands, matrices, count: 1, least });
    kernels.angularForms({ ...operands, forms, blockFrames: operands.frames });
  }
}

/** An operand that has something for each bin, as one that has it for each chosen bin. */
export function chosen(operand: Operand, { first, step }: BinChoice): Operand {
  return { ...advance(operand, first * operand.stripStep), stripStep: step * operand.stripStep };
}
