// Formulas are computed a row at a time, so that all steps but the last stay in the first-level cache.
import type { Kernels } from "../../generated/kernels.js";
import type { Body } from "../../runtime/calls.js";
import { advance, COLUMN_BYTES, type Operand, pinned } from "../../runtime/operand.js";
import type { Task } from "../../runtime/program.js";
import type { Workspace } from "../../runtime/workspace.js";
import { linesOf, type Sheet, type Size } from "./sheet.js";

/** A task does rows of about this many cache lines in all. */
const TASK_LINES = 768;

/** A row as a kernel reads it. Its `step` from line to line is 0 if one line stands for all. */
export interface Row {
  readonly at: Operand;
  readonly step: number;
}

/** One step of a formula. */
export interface Step extends Size {
  readonly inputs: readonly Term[];
  /** Is called before each evaluation, which frees what it allocates. It returns the call for a row. */
  readonly prepare: (workspace: Workspace) => Emit;
}

/** Writes a row of `lines` to `out`, which is none of the `inputs`. */
export type Emit = (kernels: Kernels, out: Operand, inputs: Row[], lines: number) => void;

/** What a formula is made of. One of a single row or column stands for all. */
export type Term = Step | Sheet | number;

/** Is given a row of each result, by its index. */
export type Sink = (kernels: Kernels, row: Operand, index: number) => void;

export function isStep(term: Term): term is Step {
  return typeof term === "object" && "inputs" in term;
}

/** Computes `results` of one size. Steps of a smaller size come first, by `store`. */
export function evaluate(
  workspace: Workspace,
  results: readonly (Step | Sheet)[],
  sink: Sink,
  store: (steps: Step[]) => Sheet[],
): void {
  const [{ rows, columns }] = results;
  const lines = linesOf(workspace, columns);
  const { steps, leaves } = schedule(results);
  const smaller = leaves.filter(isStep);
  const stored = new Map<Term, Sheet>(store(smaller).map((sheet, at) => [smaller[at], sheet]));

  const found = new Map<Term, Row>();
  for (const leaf of leaves) {
    if (typeof leaf === "number") {
      const at = workspace.numbers(new Float64Array(workspace.stripRows).fill(leaf));
      found.set(leaf, { at, step: 0 });
    } else {
      const sheet = stored.get(leaf) ?? (leaf as Sheet);
      const step = sheet.columns < columns ? 0 : COLUMN_BYTES;
      found.set(leaf, { at: sheet.rows < rows ? pinned(sheet) : sheet, step });
    }
  }
  const { slots, count } = assignSlots(steps);
  const scratch = workspace.scratch(count * lines * COLUMN_BYTES);
  steps.forEach((step, at) =>
    found.set(step, { at: advance(scratch, slots[at] * lines * COLUMN_BYTES), step: COLUMN_BYTES }),
  );
  const emits = new Map<Term, Emit>(steps.map((step) => [step, step.prepare(workspace)]));

  const body: Body = (kernels) => {
    for (const term of [...leaves, ...steps]) {
      const { at } = found.get(term) as Row;
      emits.get(term)?.(kernels, at, inputsOf(term as Step, found), lines);
      for (let index = 0; index < results.length; index++)
        if (results[index] === term) sink(kernels, at, index);
    }
  };
  workspace.run(eachRow(rows, lines, body));
}

function inputsOf({ inputs }: Step, found: ReadonlyMap<Term, Row>): Row[] {
  const rows: Row[] = [];
  for (const input of inputs) rows.push(found.get(input) as Row);
  return rows;
}

/** Tasks that run `body` for each of `rows` rows of `lines` cache lines. */
export function eachRow(rows: number, lines: number, body: Body): Task[] {
  const tasks: Task[] = [];
  for (let first = 0, size = Math.ceil(TASK_LINES / lines); first < rows; first += size)
    tasks.push([{ body, first, end: Math.min(rows, first + size) }]);
  return tasks;
}

/** The steps of the results' size, each as late as it can be, so that few rows are held at once. */
function schedule(results: readonly (Step | Sheet)[]): { steps: Step[]; leaves: Term[] } {
  const [{ rows, columns }] = results;
  const steps = new Set<Step>();
  const leaves = new Set<Term>();
  // Going back from the results, a step that is met again moves further from them.
  for (let level = new Set<Term>(results); level.size > 0;) {
    const before = new Set<Term>();
    for (const term of level) {
      if (isStep(term) && term.rows === rows && term.columns === columns) {
        steps.delete(term);
        steps.add(term);
        for (const input of term.inputs) before.add(input);
      } else leaves.add(term);
    }
    level = before;
  }
  return { steps: [...steps].reverse(), leaves: [...leaves] };
}

/** A row of scratch for each step, which a later one gets once its last reader is done. */
function assignSlots(steps: readonly Step[]): { slots: number[]; count: number } {
  const lastReads = new Map<Term, number>();
  steps.forEach(({ inputs }, at) => inputs.forEach((input) => lastReads.set(input, at)));
  const busyUntil: number[] = [];
  const slots = steps.map((step, at) => {
    const free = busyUntil.findIndex((last) => last < at);
    const slot = free < 0 ? busyUntil.length : free;
    busyUntil[slot] = lastReads.get(step) ?? at;
    return slot;
  });
  return { slots, count: busyUntil.length };
}
