import type { Precision, Tensor } from "@fasst/tensor";
import type { Samples } from "@fasst/tensor/arrays";
import type { Body } from "../runtime/calls.js";
import type { Operand } from "../runtime/operand.js";
import { eachPart, eachStrip } from "../runtime/program.js";
import { withWorkspaceNow, type Workspace } from "../runtime/workspace.js";

const PRODUCTS_PER_TASK = 1024;

/**
 * The running median of a B × N plane over about `length` entries along an axis, mirrored at the edges,
 * or another `quantile`.
 */
export function median(
  { shape, data }: Tensor,
  axis: "bands" | "frames",
  length: number,
  quantile = 0.5,
): Tensor {
  const [rows, columns] = shape;
  return withWorkspaceNow(undefined, (workspace) => {
    const [source, out] = [workspace.doubles(data), workspace.spare(8 * data.length)];
    const size = { rows, columns, rowBytes: 8 * columns };
    slideQuantile(workspace, out, source, size, { axis, length, quantile });
    return { shape, data: workspace.view(Float64Array, out, data.length).slice() };
  });
}

/** The window of a running quantile. */
export interface Window {
  axis: "bands" | "frames";
  length: number;
  quantile: number;
}

/** {@link median} from one row-major array on the heap to another. */
export function slideQuantile(
  workspace: Workspace,
  out: Operand,
  source: Operand,
  { rows, columns, rowBytes }: { rows: number; columns: number; rowBytes: number },
  { axis, length, quantile }: Window,
): void {
  const { numberBytes, stripRows } = workspace;
  const [lines, lineStep, size, step] =
    axis === "frames"
      ? [rows, rowBytes, columns, numberBytes]
      : [columns, numberBytes, rows, rowBytes];
  const reach = Math.min(Math.floor(length / 2), size - 1);
  const stripStep = stripRows * lineStep;
  workspace.temporarily(() => {
    const operands = {
      ...{ out: { ...out, stripStep }, source: { ...source, stripStep } },
      ...{ lineStep, size, step, reach, rank: Math.floor(quantile * (2 * reach + 1)) },
      scratch: workspace.scratch(32 * (reach + 1)),
    };
    const bodyOf =
      (count: number): Body =>
      (kernels) =>
        kernels.slideQuantile({ ...operands, lines: count });
    workspace.run(eachPart(lines, bodyOf, stripRows));
  });
}

/** The products of `pattern` with the first `count` stretches of `signal`, which must hold them. */
export function correlate(
  signal: Float64Array,
  pattern: Float64Array,
  count: number,
  precision?: Precision,
): Samples {
  const job = (workspace: Workspace): Samples => {
    const tasks = Math.ceil(count / PRODUCTS_PER_TASK);
    const stripStep = workspace.numberBytes * PRODUCTS_PER_TASK;
    const Type = precision === "single" ? Float32Array : Float64Array;
    const padded = workspace.shared(workspace.numberBytes * signal.length + stripStep);
    workspace.view<Samples>(Type, padded, signal.length).set(signal);
    const operands = {
      out: { ...workspace.spare(tasks * stripStep), stripStep },
      signal: { ...padded, stripStep },
      pattern: workspace.numbers(pattern),
      length: pattern.length,
      count: PRODUCTS_PER_TASK,
    };
    workspace.run(eachStrip(tasks, (kernels) => kernels.slideProduct(operands)));
    return workspace.view<Samples>(Type, operands.out, count).slice();
  };
  return withWorkspaceNow(undefined, job, precision);
}
