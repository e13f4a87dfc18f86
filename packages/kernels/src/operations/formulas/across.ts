// What needs more than one row of a plane at a time.
import { poleFor } from "@fasst/tensor/arrays";
import type { Body } from "../../runtime/calls.js";
import { COLUMN_BYTES, type Operand, pinned } from "../../runtime/operand.js";
import { eachPart, eachStrip } from "../../runtime/program.js";
import type { Workspace } from "../../runtime/workspace.js";
import { slideQuantile, type Window } from "../sliding.js";
import { linesOf, type Sheet } from "./sheet.js";

/** The strips are the cache lines of the first row. */
function byLines(sheet: Sheet): Operand {
  return { ...pinned(sheet), stripStep: COLUMN_BYTES };
}

/** The strips have as many rows as a cache line has numbers. */
function byStrips({ stripRows }: Workspace, sheet: Sheet): Operand {
  return { ...pinned(sheet), stripStep: stripRows * sheet.stripStep };
}

/** The bytes of such a strip once it is stored column by column. */
function turnedBytes(workspace: Workspace, { columns }: Sheet): number {
  return linesOf(workspace, columns) * workspace.stripRows * COLUMN_BYTES;
}

export function blurSheet(workspace: Workspace, sheet: Sheet, bands: number, frames: number): void {
  const { rows, columns, stripStep: step } = sheet;
  if (bands > 0) {
    const operands = { lines: byLines(sheet), step, count: rows, pole: poleFor(bands) };
    workspace.run(eachStrip(linesOf(workspace, columns), (own) => own.blurLines(operands)));
  }
  if (frames === 0 || columns === 1) return;
  workspace.temporarily(() => {
    const [strip, turned] = [
      byStrips(workspace, sheet),
      workspace.scratch(turnedBytes(workspace, sheet)),
    ];
    const there = { out: turned, outStep: COLUMN_BYTES, source: strip, step, columns };
    const back = { out: strip, outStep: step, source: turned, step: COLUMN_BYTES, rows: columns };
    const bodyOf =
      (count: number): Body =>
      (kernels) => {
        kernels.transposeTiles({ ...there, rows: count });
        kernels.blurLines({
          lines: turned,
          step: COLUMN_BYTES,
          count: columns,
          pole: poleFor(frames),
        });
        kernels.transposeTiles({ ...back, columns: count });
      };
    workspace.run(eachPart(rows, bodyOf, workspace.stripRows));
  });
}

export function slideOverSheet(
  workspace: Workspace,
  out: Sheet,
  source: Sheet,
  window: Window,
): void {
  // The copies of a single column are frames like any other.
  const columns =
    source.columns === 1 && window.axis === "bands" ? workspace.stripRows : source.columns;
  slideQuantile(
    workspace,
    out,
    source,
    { rows: source.rows, columns, rowBytes: source.stripStep },
    window,
  );
}

/** out = weightsᵀ·source */
export function multiplySheets(
  workspace: Workspace,
  out: Sheet,
  weights: Sheet,
  source: Sheet,
): void {
  const { stripRows, numberBytes } = workspace;
  const { rows, columns, stripStep: step } = weights;
  workspace.temporarily(() => {
    const stripStep = turnedBytes(workspace, weights);
    const right = { ...workspace.spare(stripStep * Math.ceil(rows / stripRows)), stripStep };
    const turn = {
      out: right,
      outStep: COLUMN_BYTES,
      source: byStrips(workspace, weights),
      step,
      columns,
    };
    const turning =
      (count: number): Body =>
      (kernels) =>
        kernels.transposeTiles({ ...turn, rows: count });
    workspace.run(eachPart(rows, turning, stripRows));

    const terms = new Uint32Array(2 * rows);
    for (let row = 0; row < rows; row++) {
      terms[2 * row] = row * source.stripStep;
      terms[2 * row + 1] =
        Math.floor(row / stripRows) * stripStep + (row % stripRows) * numberBytes;
    }
    const product = {
      ...{ out: workspace.scratch(stripStep), left: byLines(source), right: pinned(right) },
      ...{ columns: columns + (columns % 2), terms: workspace.integers(terms) },
      ...{ bounds: workspace.integers([0, terms.byteLength]), boundsStep: 0 },
    };
    const copy = { out: byLines(out), outStep: out.stripStep, step: COLUMN_BYTES, count: columns };
    workspace.run(
      eachStrip(linesOf(workspace, source.columns), (kernels) => {
        kernels.multiplyStrip(product);
        kernels.copyLines({ ...copy, source: product.out });
      }),
    );
  });
}

/** If `out` has a single column, its lines do not get the copies of it. */
export function transposeSheet(workspace: Workspace, out: Sheet, source: Sheet): void {
  const { rows, columns, stripStep: step } = source;
  const operands = { out, outStep: out.stripStep, source, step, rows, columns };
  workspace.run(eachStrip(1, (kernels) => kernels.transposeTiles(operands)));
}

/** `first`, `first` + 1, and so on. */
export function sequence(first: number, count: number): number[] {
  const numbers: number[] = [];
  while (numbers.length < count) numbers.push(first + numbers.length);
  return numbers;
}

/** Each first row, and its end so many rows `further` on, as far as there are `rows`. */
export function boundsOf(
  firsts: readonly number[],
  ends: readonly number[],
  further: number,
  rows: number,
): Uint32Array {
  const table = new Uint32Array(2 * firsts.length);
  for (let row = 0; row < firsts.length; row++) {
    table[2 * row] = Math.max(0, firsts[row]);
    table[2 * row + 1] = Math.max(0, Math.min(rows, ends[row] + further));
  }
  return table;
}
