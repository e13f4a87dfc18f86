import type { Tensor } from "@fasst/tensor";
import { narrow, widen } from "../../runtime/halves.js";
import { Matrix } from "../../runtime/matrix.js";
import { eachStrip, type Task } from "../../runtime/program.js";
import { refreshStages } from "../gradient.js";
import type { Planes } from "../planes.js";
import { unitOfPower } from "../range.js";
import { SourcePower } from "../source-power.js";
import { FactorTerm } from "../terms.js";
import type { MixtureValues, Update, Updates, Values } from "../types.js";
import { diagonalSpace } from "./diagonal-space.js";
import { fullSpace } from "./full-space.js";
import { inDoubles, Port } from "./port.js";
import { type Learning, slide, type Space } from "./space.js";
import { type RunningUpdate, runningUpdate } from "./spectra.js";
import { BAND_BINS, learningSteps, stepsOf, stepsOfPass } from "./steps.js";
import type { Columns, FrameSpectrum, OnlineMixture, OnlineSettings, Step } from "./types.js";

/** Microseconds for a strip: of a call or two, and of one pattern in a product. */
const COSTS = { calls: 0.08, pattern: 0.008 };

/** A single job brings each frame to the level 1, so that this one unit suits all that it will hear. */
const UNIT = unitOfPower(1);

/** The passes of the whole-file fit, recorded once for a block of frames and replayed as it slides. */
export class RunningMixture implements OnlineMixture {
  readonly updates: readonly Updates[];
  readonly slide: readonly Step[];
  readonly arrive: readonly Step[];
  readonly filter: readonly Step[];
  readonly #space: Space;
  readonly #sources: readonly SourcePower[];
  readonly #ports: Record<"vector" | "gains" | "images" | "noise", Port>;
  readonly #columns = new Map<object, Port>();
  /** The `power` of each component that has one, and the doubles through which the host reaches it. */
  readonly #planes: { matrix: Matrix; wide: Matrix; isFree: boolean }[] = [];
  /** In a single job, what the newest frame's powers and amplitudes are multiplied by on the heap. */
  readonly #gains?: Record<"power" | "amplitude", Float64Array>;
  #mostPatterns = 0;
  readonly #running = new Map<Values, RunningUpdate>();
  /** The first entry of each image. */
  readonly #starts = [0];
  /** Microseconds for a strip of all sources' powers. */
  #powerCost = 0;

  constructor(
    readonly planes: Planes,
    mixture: MixtureValues,
    readonly settings: OnlineSettings,
    readonly pace: Learning,
  ) {
    const { workspace, bins, frames, queue } = planes;
    const { channels, demixing } = mixture;
    for (const image of settings.images)
      this.#starts.push(this.#starts[this.#starts.length - 1] + image.channels.length);
    const [vector, gains, images] = [2 * channels, 1, 2 * Math.max(1, ...this.#starts)].map(
      (columns) => new Matrix(workspace.double, bins, columns),
    );
    this.#sources = mixture.sources.map(({ spectra }) => SourcePower.of(spectra));
    if (workspace.precision === "single") {
      this.#gains = { power: Float64Array.of(1), amplitude: Float64Array.of(1) };
      for (const source of this.#sources) source.unit = UNIT;
    }
    const surroundings = { frame: { vector, gains, images }, learning: pace };
    const space = (this.#space = demixing
      ? diagonalSpace(planes, { ...mixture, demixing }, settings, surroundings)
      : fullSpace(planes, mixture, settings, surroundings));
    this.#ports = {
      vector: new Port(vector, this.#gains?.amplitude),
      gains: new Port(gains),
      images: new Port(images, this.#gains?.amplitude),
      noise: new Port(space.noise, this.#gains?.power),
    };
    this.updates = this.#sources.map((_, index) => this.#load(index));

    const sliding = this.#planes;
    queue.open((kernels) => sliding.forEach(({ matrix }) => slide(kernels, matrix, frames)));
    const passes = queue.drain();
    this.slide = frames > 1 ? stepsOf(planes, passes, COSTS.calls * sliding.length) : [];
    queue.open((kernels) => {
      for (const { matrix, wide } of sliding) narrow(kernels, matrix, wide, frames);
      space.arrive(kernels);
    });
    for (const source of this.#sources) this.#refresh(source);
    this.arrive = [
      ...(space.begin ? stepsOf(planes, [eachStrip(1, space.begin)], space.costs.expect) : []),
      ...this.#drain(COSTS.calls * channels),
    ];
    this.filter = stepsOfPass(
      planes,
      (kernels) => {
        space.filter(kernels);
        for (const { matrix, wide, isFree } of sliding)
          if (isFree) widen(kernels, wide, matrix, frames);
      },
      space.costs.filter + this.#powerCost,
    );
  }

  columnsOf(parameter: Values): Columns {
    const port = this.#columns.get(parameter);
    if (port) return port;
    throw new TypeError("Give time weights or a power of this mixture.");
  }

  observe(
    spectra: readonly FrameSpectrum[],
    noise: Float64Array,
    gains: Float64Array,
    level: Float64Array,
  ): void {
    if (this.#gains) {
      this.#gains.power[0] = 1 / (UNIT * level[0]);
      this.#gains.amplitude[0] = Math.sqrt(this.#gains.power[0]);
    }
    for (let channel = 0; channel < spectra.length; channel++)
      this.#ports.vector.writeEntry(channel, spectra[channel]);
    this.#ports.noise.write(0, noise);
    if (this.settings.isMagnitude) this.#ports.gains.write(0, gains);
  }

  move(source: number): void {
    this.#space.move(source);
  }

  iteration(parameters: ReadonlySet<Values>, bins: number): Step[] {
    const { planes } = this;
    planes.queue.open(this.#space.expect);
    for (const updates of this.updates)
      for (const [parameter, update] of updates) if (parameters.has(parameter)) update.step();
    // Loops over the rows of time weights must stay whole.
    const bands = Math.ceil(Math.max(bins, this.#mostPatterns) / BAND_BINS);
    const limit = (bands * BAND_BINS) / planes.workspace.stripRows;
    const cost = this.#space.costs.expect + 3 * this.#powerCost;
    return this.#drain(cost * Math.sqrt(planes.frames), limit);
  }

  readImage(image: number, spectra: readonly FrameSpectrum[]): void {
    for (let at = 0; at < spectra.length; at++)
      this.#ports.images.readEntry(this.#starts[image] + at, spectra[at]);
  }

  learning(parameters: ReadonlySet<Values>): Step[] {
    const spectra = [...this.#running].filter(([parameter]) => parameters.has(parameter));
    const operations = [...this.#space.learning, ...spectra.map(([, own]) => own.operation)];
    const cost = this.#space.costs.learn + (spectra.length > 0 ? 6 : 1) * this.#powerCost;
    return learningSteps(this.planes, this.pace.turns, operations, cost);
  }

  sourceEnergy(source: number): Tensor {
    return this.#space.sourceEnergy(source);
  }

  store(choose?: (parameter: Values) => boolean): void {
    this.#space.store(choose);
  }

  reload(choose?: (parameter: Values) => boolean): void {
    this.#space.reload(choose);
  }

  /** Opens the matrices that slide to the host, and gives the others running updates. */
  #load(index: number): Updates {
    const source = this.#sources[index];
    const updates = new Map<Values, Update>(this.#space.updates[index]);
    const objective = this.#space.objectives[index];
    const learning = { rate: this.pace.rate, loyalty: this.settings.loyalty };
    for (const component of source.components) {
      for (const term of component.terms) {
        this.#powerCost += COSTS.calls;
        if (!(term instanceof FactorTerm)) {
          const wide = inDoubles(term.matrix);
          this.#columns.set(term.values, new Port(wide, this.#gains?.power));
          this.#planes.push({ matrix: term.matrix, wide, isFree: term.values.adapt === "free" });
          continue;
        }
        this.#powerCost += COSTS.pattern * term.tree.product.right.rows;
        for (const leaf of term.leaves) {
          const { parameter } = leaf;
          this.#mostPatterns = Math.max(
            this.#mostPatterns,
            leaf.rowsAreBins ? 0 : leaf.matrix.rows,
          );
          if (parameter === term.values.timeWeights)
            this.#columns.set(parameter, new Port(leaf.matrix));
          else if (parameter.adapt === "free") {
            const site = { source, component, term, objective };
            const update = runningUpdate(site, leaf, updates.get(parameter)?.manual, learning);
            this.#running.set(parameter, update);
            updates.set(parameter, update);
          }
        }
      }
    }
    return updates;
  }

  /** Queues all that follows from new time weights and powers. */
  #refresh(source: SourcePower): void {
    const { queue } = this.planes;
    for (const term of source.components.flatMap(({ terms }) => terms)) {
      if (term instanceof FactorTerm)
        queue.add(source, refreshStages(term.tree, term.leaves[term.leaves.length - 1]));
      if (source.isCached(term))
        queue.add(source, [{ perFrequency: (kernels) => source.refresh(kernels, term) }]);
    }
  }

  /** What is queued, in the strips below `limit`, if a strip takes `cost` microseconds in all. */
  #drain(cost: number, limit = Infinity): Step[] {
    const { queue, strips } = this.planes;
    const clip = (task: Task): Task =>
      task.map((own) => ({ ...own, end: Math.min(own.end, limit) }));
    const passes = queue.drain().map((tasks) => tasks.map(clip));
    const count = passes.flat(2).reduce((sum, { first, end }) => sum + Math.max(0, end - first), 0);
    return stepsOf(this.planes, passes, (cost * Math.min(strips, limit)) / count);
  }
}
