import { type Body, inDouble } from "../../runtime/calls.js";
import { narrow, widen } from "../../runtime/halves.js";
import { Matrix } from "../../runtime/matrix.js";
import { COLUMN_BYTES, fromColumn } from "../../runtime/operand.js";
import type { Planes } from "../planes.js";
import { inDoubles, Port } from "./port.js";
import { BAND_BINS, bandOf, stepsInTurns, type Turns } from "./steps.js";
import type { FrameSpectrum, Lesson, OnlineFilter, OnlineFilterShape, Step } from "./types.js";

/** Microseconds for a strip: of one complex product, and of a call. */
const COSTS = { product: 0.008, call: 0.03 };

/** The filter of a prediction. Each strip has as many unknowns as its band asks for. */
export class RunningFilter implements OnlineFilter {
  readonly apply: readonly Step[];
  readonly collect: readonly Step[];
  readonly solve: readonly Step[];
  readonly #ports: Record<"newest" | "predicted" | "targets" | "lesson", Port>;
  /** The columns of the ring where the newest frame goes, and then those of the unknowns' inputs. */
  readonly #places: Uint32Array;
  /** The roots of the weights, which have the range of a single number. */
  readonly #roots: Float64Array;
  readonly #slots: number;
  readonly #clear: () => void;
  #slot = 0;

  constructor(
    planes: Planes,
    readonly shape: OnlineFilterShape,
    turns: Turns,
  ) {
    const { workspace, bins, strips } = planes;
    const { inputs, channels, taps, spacing, longestDelay } = shape;
    const sizes = Array.from({ length: strips }, (_, strip) => {
      return inputs * taps[Math.floor((bandOf(planes, strip) * BAND_BINS * taps.length) / bins)];
    });
    sizes.length = sizes.findLastIndex((size) => size > 0) + 1;
    const most = Math.max(1, ...sizes);
    const rows = Math.max(1, Math.min(bins, sizes.length * workspace.stripRows));
    const complex = (entries: number): Matrix => new Matrix(workspace, rows, 2 * entries);
    this.#slots = longestDelay + (Math.max(1, ...taps) - 1) * spacing + 1;
    const [ring, newest] = [complex(this.#slots * inputs), complex(inputs)];
    const [predicted, targets] = [complex(channels), complex(channels)];
    const [filter, system] = [complex(channels * most), complex((most + channels) * most)];
    const [u, lesson] = [complex(most + channels), new Matrix(workspace, rows, 3)];
    const [gains, rates] = [lesson.at(0), lesson.at(1)];
    const room = workspace.scratch(system.width * COLUMN_BYTES);
    const { double } = workspace;
    const wideRoom = double === workspace ? room : double.scratch(system.width * COLUMN_BYTES);
    const scratch = double.scratch(2 * COLUMN_BYTES);
    const [slots, places] = [workspace.spare(4 * (inputs + most)), 4 * inputs];
    const lags = { ...slots, address: slots.address + places };
    this.#places = workspace.view(Uint32Array, slots, inputs + most);
    this.#roots = new Float64Array(rows);
    const ports = (this.#ports = {
      newest: new Port(inDoubles(newest)),
      predicted: new Port(inDoubles(predicted)),
      targets: new Port(inDoubles(targets)),
      lesson: new Port(inDoubles(lesson)),
    });

    const stepsFor = (
      own: Turns,
      bodyOf: (size: number) => Body,
      products: (size: number) => number,
    ): Step[] => {
      const bodies = new Map([...new Set(sizes)].map((size) => [size, bodyOf(size)]));
      const mean = sizes.reduce((sum, size) => sum + products(size), 0) / (sizes.length || 1);
      const list = sizes.flatMap((size) => bodies.get(size) ?? []);
      return stepsInTurns(planes, own, list, 3 * COSTS.call + COSTS.product * mean);
    };
    const always = { count: 1, current: 0 };
    this.apply = stepsFor(
      always,
      (size) => (kernels) => {
        narrow(kernels, newest, ports.newest.matrix, newest.columns);
        kernels.scatterEntries({ ring, source: newest, places: slots, count: inputs });
        kernels.gatherEntries({ out: u, ring, places: lags, count: size });
        const sizes = { rows: channels, channels: size, frames: 1 };
        kernels.transformVectors({ ...sizes, out: predicted, matrix: filter, vectors: u });
        widen(kernels, ports.predicted.matrix, predicted, predicted.columns);
      },
      (size) => size * (channels + 1),
    );
    this.collect = stepsFor(
      always,
      (size) => (kernels) => {
        narrow(kernels, targets, ports.targets.matrix, targets.columns);
        narrow(kernels, lesson, ports.lesson.matrix, lesson.columns);
        kernels.copyEntries({ out: u.at(2 * size), source: targets, columns: 2 * channels });
        kernels.addRunningMoments({ system, u, gains, rates, size, rows: size + channels });
      },
      (size) => size * (size / 2 + channels),
    );
    this.solve = stepsFor(
      turns,
      (size) => (kernels) => {
        const [first, columns] = [2 * size * size, 2 * channels * size];
        kernels.copyEntries({ out: room, source: system, columns: first + columns });
        kernels.raiseDiagonal({ system: room, share: lesson.at(2), size });
        widen(kernels, wideRoom, room, first + columns);
        inDouble(kernels).solveMixingSystem({ system: wideRoom, size, channels, scratch });
        const source = fromColumn(room, first);
        narrow(kernels, source, fromColumn(wideRoom, first), columns);
        kernels.copyEntries({ out: filter, source, columns });
      },
      (size) => size * size * (size / 6 + channels + 3),
    );
    const forgetAll: Body = (kernels) => {
      for (const out of [system, filter]) kernels.clear({ out, columns: out.columns });
    };
    this.#clear = workspace.compile([[{ body: forgetAll, first: 0, end: sizes.length }]]);
  }

  push(spectra: readonly FrameSpectrum[], delay: number): void {
    const { inputs, spacing } = this.shape;
    const places = this.#places;
    const slots = this.#slots;
    this.#slot = (this.#slot + 1) % slots;
    for (let at = 0; at < places.length; at++) {
      const lag = at < inputs ? 0 : delay + (Math.floor(at / inputs) - 1) * spacing;
      places[at] = 2 * (((this.#slot + slots - lag) % slots) * inputs + (at % inputs));
    }
    for (let input = 0; input < inputs; input++)
      this.#ports.newest.writeEntry(input, spectra[input]);
  }

  read(spectra: readonly FrameSpectrum[]): void {
    for (let channel = 0; channel < spectra.length; channel++)
      this.#ports.predicted.readEntry(channel, spectra[channel]);
  }

  teach(targets: readonly FrameSpectrum[], lesson: Lesson): void {
    for (let channel = 0; channel < targets.length; channel++)
      this.#ports.targets.writeEntry(channel, targets[channel]);
    const roots = this.#roots;
    for (let bin = 0; bin < roots.length; bin++) roots[bin] = Math.sqrt(lesson.weights[bin]);
    this.#ports.lesson.write(0, roots);
    this.#ports.lesson.write(1, lesson.rates);
    this.#ports.lesson.write(2, lesson.ridges);
  }

  reset(): void {
    this.#clear();
  }
}
