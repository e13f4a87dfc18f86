import type { Body } from "../../runtime/calls.js";
import { eachStrip, type Loop, type Task } from "../../runtime/program.js";
import type { Operation } from "../../runtime/queue.js";
import type { Planes } from "../planes.js";
import type { Step } from "./types.js";

/** A step holds no more than this, so that an audio callback can stop between two. */
const MICROSECONDS_PER_STEP = 100;
/** A single strip has twice the rows of a double one, and some of their work is in double. */
const STRIP_COSTS = { single: 1.3, double: 1 };

/** Steps that run `passes` in order. `cost` is the microseconds that each strip of each loop takes. */
export function stepsOf(
  planes: Planes,
  passes: readonly (readonly Task[])[],
  cost: number,
): Step[] {
  const strips = passes.flat(2).flatMap(({ body, first, end }) => stripsOf(body, first, end));
  const count = Math.ceil(costOf(planes, strips, cost) / MICROSECONDS_PER_STEP);
  return split(planes, strips, Math.min(count, strips.length), cost);
}

/** Steps that run `body` on every strip. */
export function stepsOfPass(planes: Planes, body: Body, cost: number): Step[] {
  return stepsOf(planes, [eachStrip(planes.strips, body)], cost);
}

/** The bins of a band learn together, and have the same taps. That is a whole strip in either precision. */
export const BAND_BINS = 16;

/** The band in which a strip lies. */
export function bandOf({ workspace }: Planes, strip: number): number {
  return Math.floor((strip * workspace.stripRows) / BAND_BINS);
}

/** Says whose turn it is to learn. Band b learns in the turn b mod `count`. */
export interface Turns {
  readonly count: number;
  current: number;
}

/** Steps that run, in each turn, the bodies of the strips whose turn it is. */
export function stepsInTurns(
  planes: Planes,
  turns: Turns,
  bodies: readonly Body[],
  cost: number,
): Step[] {
  const loops = bodies.map((body, first) => ({ body, first, end: first + 1 }));
  const count = Math.ceil(costOf(planes, loops, cost) / turns.count / MICROSECONDS_PER_STEP);
  const lists = Array.from({ length: turns.count }, (_, turn) =>
    split(
      planes,
      loops.filter(({ first }) => bandOf(planes, first) % turns.count === turn),
      count,
      cost,
    ),
  );
  return lists[0].map(({ cost }, at) => ({ cost, run: () => lists[turns.current][at].run() }));
}

/**
 * Steps that learn by `operations`. What each frequency can do alone, it does in its turn. From the
 * first stage on that pools the frequencies, an operation runs whole, in the last turn.
 */
export function learningSteps(
  planes: Planes,
  turns: Turns,
  operations: readonly Operation[],
  cost: number,
): Step[] {
  const own: Body[] = [];
  const pooled: (readonly Task[])[] = [];
  for (const stages of operations) {
    let isPooled = false;
    for (const stage of stages) {
      isPooled ||= "tasks" in stage;
      if ("tasks" in stage) pooled.push(stage.tasks);
      else if (isPooled) pooled.push(eachStrip(planes.strips, stage.perFrequency));
      else own.push(stage.perFrequency);
    }
  }
  const body: Body = (kernels) => own.forEach((one) => one(kernels));
  const bodies = new Array<Body>(own.length > 0 ? planes.strips : 0).fill(body);
  return [
    ...stepsInTurns(planes, turns, bodies, cost),
    ...onlyIf(() => turns.current === turns.count - 1, stepsOf(planes, pooled, 0.2)),
  ];
}

/** The same steps, which do nothing in frames for which `holds` is false. */
export function onlyIf(holds: () => boolean, steps: readonly Step[]): Step[] {
  return steps.map(({ cost, run }) => ({
    cost,
    run() {
      if (holds()) run();
    },
  }));
}

function stripsOf(body: Body, first: number, end: number): Loop[] {
  return Array.from({ length: Math.max(0, end - first) }, (_, at) => ({
    body,
    first: first + at,
    end: first + at + 1,
  }));
}

function costOf({ workspace }: Planes, strips: readonly Loop[], cost: number): number {
  return STRIP_COSTS[workspace.precision] * strips.length * cost;
}

function split(planes: Planes, loops: Loop[], count: number, cost: number): Step[] {
  const edge = (index: number): number => Math.ceil((index * loops.length) / count);
  return Array.from({ length: count }, (_, index) => {
    const task = loops.slice(edge(index), edge(index + 1));
    return { cost: costOf(planes, task, cost), run: planes.workspace.compile([task]) };
  });
}
