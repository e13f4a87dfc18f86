import type { Samples } from "@fasst/tensor/arrays";
import type { Kernels } from "../generated/kernels.js";
import type { Matrix } from "../runtime/matrix.js";
import { advance, COLUMN_BYTES, type Operand } from "../runtime/operand.js";
import { eachPart, eachStrip, type Task } from "../runtime/program.js";
import type { Workspace } from "../runtime/workspace.js";
import { fourierTables } from "./fourier-tables.js";
import { SampleStage } from "./sample-stage.js";
import type { Framing } from "./types.js";

/** Samples pass through the heap in batches of about this many, which stay in the cache. */
const BATCH_SAMPLES = 2 ** 18;

/** Where the kernels find the spectra of one channel. */
export interface Layout {
  /** For each bin, the offset of its first frame. */
  readonly rows: Operand;
  readonly frameStep: number;
  readonly imagStep: number;
  /** From the frames of one task to those of the next, if they do not simply follow. */
  readonly groupStep?: number;
  /** The start of the batch that begins with the frame `first`. */
  readonly at: (first: number) => Operand;
  /** Is told of each batch: after an analysis has written it, and before a synthesis reads it. */
  exchange?(first: number, count: number): void;
}

/** Without an `edgeGain`, the outer frames are like any other, and may start anywhere. */
type Frames = Omit<Framing, "edgeGain"> & Partial<Framing>;

type FrameOperands = Omit<Parameters<Kernels["analyseFrames"]>[0], "samples">;

/** Short-time Fourier transforms, a strip's rows of frames to a task. */
export class Fourier {
  /** Frames in a batch. */
  readonly batch: number;
  readonly #hop: number;
  readonly #tables: Omit<FrameOperands, "spectra" | "rows" | "frameStep" | "imagStep" | "frames">;
  readonly #samples: Operand;
  readonly #stage: SampleStage;

  constructor(
    readonly workspace: Workspace,
    readonly framing: Frames,
  ) {
    const hop = (this.#hop = framing.window.length / 2);
    const { stripRows } = workspace;
    const groups = Math.max(workspace.threads, Math.round(BATCH_SAMPLES / (stripRows * hop)));
    this.batch = stripRows * Math.min(groups, Math.ceil(framing.frames / stripRows));
    const { radices, turns, places } = fourierTables(hop);
    this.#tables = {
      hop,
      window: workspace.doubles(framing.window),
      radices: workspace.integers(radices),
      turns: workspace.numbers(turns),
      places: workspace.integers(places),
      scratch: workspace.scratch(2 * COLUMN_BYTES * (hop + 1)),
    };
    this.#stage = new SampleStage(workspace, hop * (this.batch + 1));
    this.#samples = { ...this.#stage.operand, stripStep: 8 * hop * stripRows };
  }

  /** The layout of each channel of a matrix that has the entries of a bin side by side. */
  interleaved(matrix: Matrix, channels: number): (channel: number) => Layout {
    const rows = this.rows((bin) => 8 * matrix.index(bin, 0));
    const frameStep = 2 * channels * COLUMN_BYTES;
    return (channel) => ({
      rows,
      frameStep,
      imagStep: COLUMN_BYTES,
      at: (first) => matrix.at(2 * (first * channels + channel)),
    });
  }

  /** A table of the offset of each bin. */
  rows(offsetOf: (bin: number) => number): Operand {
    return this.workspace.integers(new Uint32Array(this.#hop + 1).map((_, bin) => offsetOf(bin)));
  }

  analyse(samples: Samples, layout: Layout): void {
    const [stage, hop] = [this.#stage, this.#hop];
    this.#eachBatch((first, count) => {
      const start = this.framing.start + first * hop;
      const lead = Math.min(Math.max(0, -start), stage.values.length);
      const part = samples.subarray(Math.max(0, start), Math.max(0, start + (count + 1) * hop));
      stage.load(part, lead);
      this.#reshapeEdges(first, count);
      this.workspace.run(
        this.#tasks(layout, first, count, (kernels, operands) =>
          kernels.analyseFrames({ ...operands, samples: this.#samples }),
        ),
      );
      layout.exchange?.(first, count);
    });
  }

  synthesise(samples: Samples, layout: Layout): void {
    const [{ workspace }, stage, hop] = [this, this.#stage, this.#hop];
    const { stripRows } = workspace;
    workspace.temporarily(() => {
      const groups = this.batch / stripRows;
      // The first tail is that of the batch before.
      const before = { ...workspace.spare(8 * hop * (groups + 1)), stripStep: 8 * hop };
      const tails = workspace.view(Float64Array, before, hop * (groups + 1)).fill(0, 0, hop);
      const operands = { samples: this.#samples, hop };
      this.#eachBatch((first, count) => {
        layout.exchange?.(first, count);
        workspace.run(
          this.#tasks(layout, first, count, (kernels, rest) =>
            kernels.synthesiseFrames({ ...rest, ...operands, tail: advance(before, 8 * hop) }),
          ),
        );
        const used = Math.ceil(count / stripRows);
        workspace.run(eachStrip(used, (kernels) => kernels.addTail({ ...operands, tail: before })));
        tails.copyWithin(0, used * hop, (used + 1) * hop);
        stage.values.set(tails.subarray(0, hop), used * stripRows * hop);
        this.#reshapeEdges(first, count);
        // The last hop is overwritten by the next batch, if there is one.
        const start = this.framing.start + first * hop;
        const from = Math.max(0, start);
        const end = Math.min(samples.length, start + (count + 1) * hop);
        if (from < end) stage.store(samples.subarray(from, end), from - start);
      });
    });
  }

  #eachBatch(work: (first: number, count: number) => void): void {
    const { frames } = this.framing;
    for (let first = 0; first < frames; first += this.batch)
      work(first, Math.min(this.batch, frames - first));
  }

  #tasks(
    { rows, frameStep, imagStep, groupStep, at }: Layout,
    first: number,
    count: number,
    call: (kernels: Kernels, operands: FrameOperands) => void,
  ): Task[] {
    const { stripRows } = this.workspace;
    const spectra = { ...at(first), stripStep: groupStep ?? stripRows * frameStep };
    const operands = { ...this.#tables, spectra, rows, frameStep, imagStep };
    return eachPart(
      count,
      (frames) => (kernels) => call(kernels, { ...operands, frames }),
      stripRows,
    );
  }

  // The outer half of an outer frame overlaps no other, so its own window is a gain on the samples.
  #reshapeEdges(first: number, count: number): void {
    const [{ window, edgeGain, frames }, hop] = [this.framing, this.#hop];
    const staged = this.#stage.values;
    if (edgeGain === undefined) return;
    if (first === 0) for (let time = 0; time < hop; time++) staged[time] *= edgeGain / window[time];
    if (first + count < frames) return;
    for (let time = 0; time < hop; time++)
      staged[count * hop + time] *= edgeGain / window[hop + time];
  }
}
