import type { Samples } from "@fasst/tensor/arrays";
import { advance, type Operand } from "../runtime/operand.js";
import { eachStrip } from "../runtime/program.js";
import type { Workspace } from "../runtime/workspace.js";

/** The samples that one task converts. */
const PIECE = 2 ** 13;

/** Room on the heap through which samples of either precision pass, as doubles. */
export class SampleStage {
  readonly operand: Operand;
  readonly values: Float64Array;
  readonly #singles: Float32Array;
  readonly #converted: Record<"wide" | "narrow", Operand>;

  constructor(
    readonly workspace: Workspace,
    length: number,
  ) {
    // Whole pieces are converted, from any sample on.
    this.operand = workspace.spare(8 * (length + PIECE));
    this.values = workspace.view(Float64Array, this.operand, length);
    const singles = workspace.spare(4 * (length + PIECE));
    this.#singles = workspace.view(Float32Array, singles, length);
    this.#converted = {
      wide: { ...this.operand, stripStep: 8 * PIECE },
      narrow: { ...singles, stripStep: 4 * PIECE },
    };
  }

  /** Fills it with `lead` zeros, then `samples`, then zeros. */
  load(samples: Samples, lead: number): void {
    const { wide, narrow } = this.#converted;
    if (samples instanceof Float32Array) {
      this.#singles.set(samples);
      this.workspace.double.run(
        eachStrip(Math.ceil(samples.length / PIECE), (kernels) =>
          kernels.widenSamples({ out: advance(wide, 8 * lead), source: narrow, count: PIECE }),
        ),
      );
    } else this.values.set(samples, lead);
    this.values.fill(0, 0, lead).fill(0, lead + samples.length);
  }

  /** Fills `samples` with what it holds from `first` on. */
  store(samples: Samples, first: number): void {
    const { length } = samples;
    if (samples instanceof Float64Array)
      return samples.set(this.values.subarray(first, first + length));
    const { wide, narrow } = this.#converted;
    this.workspace.double.run(
      eachStrip(Math.ceil(length / PIECE), (kernels) =>
        kernels.narrowSamples({ out: narrow, source: advance(wide, 8 * first), count: PIECE }),
      ),
    );
    samples.set(this.#singles.subarray(0, length));
  }
}
