import type { Samples } from "@fasst/tensor/arrays";
import { COLUMN_BYTES, type Operand } from "../../runtime/operand.js";
import { Workspace } from "../../runtime/workspace.js";

/** A transposition touches whole vectors of rows. */
const SPARE_ROWS = 4;

/** The sizes of a plane. */
export interface Size {
  readonly rows: number;
  readonly columns: number;
}

/**
 * The entries of a plane on the heap, row by row, with a row for each strip. A row is padded to whole
 * cache lines with numbers that mean nothing, but that of a single column is a line of its copies.
 */
export interface Sheet extends Size, Operand {
  /** Holds its memory, and nothing else. */
  readonly owner: Workspace;
}

/** The cache lines of a row. */
export function linesOf({ stripRows }: Workspace, columns: number): number {
  return Math.ceil(columns / stripRows);
}

/** A sheet that holds whatever was there before. */
export function createSheet(workspace: Workspace, { rows, columns }: Size): Sheet {
  const owner = new Workspace(workspace.threads, workspace.precision);
  // With an odd number of lines, the entries of a column do not compete for one place in the cache.
  const stripStep = COLUMN_BYTES * (linesOf(workspace, columns) | 1);
  const { address } = owner.spare(stripStep * (rows + SPARE_ROWS));
  return { owner, rows, columns, address, stripStep, threadStep: 0 };
}

/** All its numbers in place, padding included. */
function numbersOf(workspace: Workspace, sheet: Sheet): Samples {
  const Type = workspace.precision === "single" ? Float32Array : Float64Array;
  return workspace.view<Samples>(
    Type,
    sheet,
    (sheet.rows * sheet.stripStep) / workspace.numberBytes,
  );
}

/** The entries of each row, in place. */
export function rowsOf(workspace: Workspace, sheet: Sheet): Samples[] {
  const [numbers, step] = [numbersOf(workspace, sheet), sheet.stripStep / workspace.numberBytes];
  const rows: Samples[] = [];
  for (let start = 0; start < numbers.length; start += step)
    rows.push(numbers.subarray(start, start + sheet.columns));
  return rows;
}
