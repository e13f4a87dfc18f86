import { COLUMN_BYTES, pinned } from "../runtime/operand.js";
import { eachStrip } from "../runtime/program.js";
import { withWorkspaceNow } from "../runtime/workspace.js";

/** For each row, so many others from the most alike down. Where too few are alike, the likeness is 0. */
export interface Nearest {
  readonly indices: Int32Array;
  readonly likenesses: Float32Array;
}

/** As in assembly/kernels/nearest.ts. */
const PANEL = 16;

/**
 * The `count` rows with the greatest positive dot products, for each of some rows with a norm near 1. They
 * come in runs of `runLength`, and no row is compared with one of its own run.
 */
export function nearestRows(
  rows: readonly Float64Array[],
  count: number,
  runLength: number,
): Nearest {
  const [{ length }, strips] = [rows[0], Math.ceil(rows.length / PANEL)];
  return withWorkspaceNow(undefined, (workspace) => {
    const own = workspace.shared(length * COLUMN_BYTES, strips);
    const panels = workspace.view(Float32Array, own, strips * length * PANEL);
    rows.forEach((row, at) => spread(panels, (at - (at % PANEL)) * length + (at % PANEL), row));
    const runs = workspace.integers(
      new Uint32Array(strips * PANEL).map((_, row) => row / runLength),
    );
    const [likenesses, indices] = [0, 1].map(() => workspace.shared(count * COLUMN_BYTES, strips));
    const scratch = workspace.scratch(3 * COLUMN_BYTES);
    workspace.run(
      eachStrip(strips, (kernels) =>
        kernels.keepNearest({
          ...{ likenesses, indices, own, runs, length, count, scratch },
          ownRuns: { ...runs, stripStep: COLUMN_BYTES },
          panels: pinned(own),
          rows: rows.length,
        }),
      ),
    );
    return {
      indices: workspace.view(Int32Array, indices, rows.length * count).slice(),
      likenesses: workspace.view(Float32Array, likenesses, rows.length * count).slice(),
    };
  });
}

function spread(panels: Float32Array, first: number, row: Float64Array): void {
  for (let at = 0; at < row.length; at++) panels[first + PANEL * at] = row[at];
}
