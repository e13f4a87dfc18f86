import type { Kernels } from "../../generated/kernels.js";
import type { Body } from "../../runtime/calls.js";
import { widen } from "../../runtime/halves.js";
import { Matrix } from "../../runtime/matrix.js";
import { fromColumn, type Operand } from "../../runtime/operand.js";
import type { Operation } from "../../runtime/queue.js";
import { sharpenedPower } from "../filtering.js";
import type { SourcePower } from "../source-power.js";
import type { Mixture } from "../types.js";
import type { Objective } from "../weights.js";
import type { Turns } from "./steps.js";
import type { OnlineImage } from "./types.js";

/** When and how fast statistics forget. The operands are columns that hold one number. */
export interface Learning {
  readonly turns: Turns;
  readonly rate: Operand;
  /** These two are double in any job. */
  readonly wideRate: Operand;
  readonly inverseRate: Operand;
}

/** The newest frame X, and where its images go, a complex entry for each of their channels. All are double. */
export interface Frame {
  readonly vector: Matrix;
  /** X times these is in the model's domain. */
  readonly gains: Matrix;
  readonly images: Matrix;
}

/** The spatial side of an online mixture, full or jointly diagonal. Sources are in the model's order. */
export interface Space extends Pick<Mixture, "updates" | "sourceEnergy" | "store" | "reload"> {
  readonly objectives: readonly Objective[];
  /** σ, in double. */
  readonly noise: Matrix;
  /** What must run once before the strips of each frame, if anything. */
  readonly begin?: Body;
  /** Slides the newest frame into the block. */
  readonly arrive: Body;
  readonly expect: Body;
  readonly filter: Body;
  /** In this order, they update the free mixing. The first leaves scratch for those per frequency. */
  readonly learning: readonly Operation[];
  /** Microseconds for a strip: of one frame's expectation, of the filter, and of learning. */
  readonly costs: { readonly expect: number; readonly filter: number; readonly learn: number };
  move(source: number): void;
}

/** Drops the first of `frames` frames of `width` columns each, and returns the place of the last. */
export function slide(kernels: Kernels, block: Operand, frames: number, width = 1): Operand {
  const columns = (frames - 1) * width;
  if (columns > 0) kernels.copyEntries({ out: block, source: fromColumn(block, width), columns });
  return fromColumn(block, columns);
}

/** A matrix that holds what `matrix` holds now. */
export function snapshot(matrix: Matrix): Matrix {
  const copy = new Matrix(matrix.workspace, matrix.rows, matrix.columns);
  copy.entries().set(matrix.entries());
  return copy;
}

/** The power that an image has of a source in the newest frame, if any. `whole` is the source's own. With a `wideRoom`, both are double. */
export function powerIn(
  kernels: Kernels,
  image: OnlineImage,
  source: SourcePower,
  {
    whole,
    room,
    wideRoom = room,
    sharpness,
  }: { whole: Operand; room: Operand; wideRoom?: Operand; sharpness: number },
): Operand | undefined {
  const components = source.components.filter(({ values }) => image.components.includes(values));
  const newest = source.planes.frames - 1;
  if (components.length === 0) return undefined;
  if (components.length === source.components.length) return fromColumn(whole, newest);
  sharpenedPower(kernels, source, { out: room, sharpness, components });
  widen(kernels, wideRoom, room, newest + 1);
  return fromColumn(wideRoom, newest);
}

/** σ raised as the sources' powers are: in `room`, unless that changes nothing. */
export function sharpenedNoise(
  kernels: Kernels,
  noise: Operand,
  room: Operand,
  sharpness: number,
): Operand {
  if (sharpness === 1) return noise;
  const exponent = sharpness - 1;
  kernels.multiplyByPower({ out: room, part: noise, whole: noise, exponent, columns: 1 });
  return room;
}
