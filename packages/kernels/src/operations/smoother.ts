import type { Kernels } from "../generated/kernels.js";
import type { Matrix } from "../runtime/matrix.js";
import { COLUMN_BYTES, type Operand } from "../runtime/operand.js";
import type { Planes } from "./planes.js";
import type { Radii } from "./types.js";

/** Writes the current strip's mean over neighbours to `out`, from `column` of the matrix on. */
export type Smoother = (kernels: Kernels, out: Operand, column?: number) => void;

/**
 * Smooths a matrix whose frames take `frameColumns` columns each, and whose entries may be pairs.
 * A strip reads its neighbours, so no task beside it may write to the matrix.
 */
export function createSmoother(
  { workspace, bins, frames, strips }: Pick<Planes, "workspace" | "bins" | "frames" | "strips">,
  matrix: Matrix,
  radii: Radii,
  { frameColumns = 1, holdsPairs = false } = {},
): Smoother {
  const { stripRows, numberBytes } = workspace;
  const rowNumbers = holdsPairs ? 2 : 1;
  const rowBytes = rowNumbers * numberBytes;
  const windowBytes = 16 * Math.ceil(((stripRows + 2 * radii.bins) * rowBytes) / 16);
  const numbers = windowBytes / numberBytes;
  const table = new Int32Array(strips * (numbers + 1));
  const layout = { bins, stripRows, numberBytes, rowNumbers, numbers, stripStep: matrix.stripStep };
  for (let strip = 0; strip < strips; strip++) listNeighbours(table, strip, radii.bins, layout);
  const operands = {
    neighbours: { ...workspace.integers(table), stripStep: 4 * (numbers + 1) },
    frameStep: frameColumns * stripRows * rowBytes,
    binRadius: radii.bins,
    frameRadius: radii.frames,
    scratch: workspace.scratch((frames + 2 * radii.frames) * (COLUMN_BYTES + windowBytes)),
    ...{ rowBytes, windowBytes, frames },
  };
  return (kernels, out, column = 0) =>
    kernels.smooth({ ...operands, out, plane: matrix.at(column) });
}

/** Writes how many of a strip's rows are bins, and then the offset of each number that it reads. */
function listNeighbours(
  table: Int32Array,
  strip: number,
  radius: number,
  layout: Record<
    "bins" | "stripRows" | "numberBytes" | "rowNumbers" | "numbers" | "stripStep",
    number
  >,
): void {
  const { bins, stripRows, numberBytes, rowNumbers, numbers, stripStep } = layout;
  const first = strip * stripRows;
  let at = strip * (numbers + 1);
  table[at++] = Math.min(stripRows, bins - first);
  for (let number = 0; number < numbers; number++) {
    const bin = mirrored(first + Math.floor(number / rowNumbers) - radius, bins);
    const inStrip = ((bin % stripRows) * rowNumbers + (number % rowNumbers)) * numberBytes;
    table[at++] = (Math.floor(bin / stripRows) - strip) * stripStep + inStrip;
  }
}

function mirrored(index: number, size: number): number {
  const phase = ((index % (2 * size)) + 2 * size) % (2 * size);
  return Math.min(phase, 2 * size - 1 - phase);
}
