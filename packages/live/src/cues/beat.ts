import { range } from "@fasst/tensor/arrays";
import { binAt, type LiveGrid, TINY } from "./cue.js";

/** Bands of equal ratio, as far as the bins allow. */
const BANDS = { lowestHertz: 30, highestHertz: 3500, count: 43 };
/** Seconds: of a step, of the mean that a rise is set against, and of the verdict. */
const SECONDS = { step: 0.032, usual: 0.15, verdict: 8 };
/** The periods that are looked for, in seconds. Syllables may keep a shorter one for a while. */
const PERIODS = { shortest: 0.4, longest: 1.4 };

/** How evenly the same bands rise again and again. Syllables may do so once, but seldom twice. */
export class Beat {
  /** One number: the correlation of the bands' rises with those both one and two periods before. */
  readonly strength = new Float64Array(1);
  /** The first bin of each band, and then the end of the last. */
  readonly #edges: Int32Array;
  readonly #bands: Record<"levels" | "before" | "usual" | "spread", Float64Array>;
  /** The rises of the latest steps, in a ring. */
  readonly #past: Float64Array;
  /** For each lag in steps, from 0, the running sum of the products of rises. */
  readonly #sums: Float64Array;
  readonly #keep: Record<"usual" | "verdict", number>;
  readonly #shortest: number;
  readonly #stepFrames: number;
  /** The running count of the steps. */
  readonly #steps = new Float64Array(1);
  #frames = 0;
  #slot = 0;

  constructor(grid: LiveGrid) {
    const { lowestHertz, highestHertz, count } = BANDS;
    const edges = range(count + 1).map((edge) =>
      binAt(lowestHertz * (highestHertz / lowestHertz) ** (edge / count), grid),
    );
    this.#edges = Int32Array.from(new Set(edges));
    const create = (): Float64Array => new Float64Array(this.#edges.length - 1);
    this.#bands = { levels: create(), before: create(), usual: create(), spread: create() };
    this.#stepFrames = Math.max(1, Math.round(SECONDS.step / grid.hopSeconds));
    const step = this.#stepFrames * grid.hopSeconds;
    this.#shortest = Math.round(PERIODS.shortest / step);
    this.#sums = new Float64Array(2 * Math.round(PERIODS.longest / step) + 2);
    this.#past = new Float64Array(this.#sums.length * (this.#edges.length - 1));
    this.#keep = {
      usual: Math.exp(-step / SECONDS.usual),
      verdict: Math.exp(-step / SECONDS.verdict),
    };
  }

  /** Takes the power of a frame with sound, up to 3.5 kHz at least. */
  hear(power: Float64Array): void {
    const edges = this.#edges;
    const { levels } = this.#bands;
    for (let band = 0; band < levels.length; band++) {
      let sum = 0;
      for (let bin = edges[band]; bin < edges[band + 1]; bin++) sum += power[bin];
      levels[band] += Math.sqrt(sum);
    }
    if (++this.#frames < this.#stepFrames) return;
    this.#frames = 0;
    this.#addRises();
    this.#correlate();
  }

  /** Each band's rise counts by its own spread, so that a soft cymbal counts as much as the bass. */
  #addRises(): void {
    const { levels, before, usual, spread } = this.#bands;
    const keep = this.#keep;
    const isFirst = this.#steps[0] === 0;
    this.#steps[0] = keep.verdict * this.#steps[0] + 1;
    this.#slot = (this.#slot + 1) % this.#sums.length;
    for (let band = 0, at = this.#slot * levels.length; band < levels.length; band++, at++) {
      const rise = isFirst ? 0 : Math.max(0, levels[band] - before[band]);
      usual[band] = keep.usual * usual[band] + (1 - keep.usual) * rise + TINY;
      const excess = rise - usual[band];
      spread[band] = keep.verdict * spread[band] + excess * excess + TINY;
      this.#past[at] = excess * Math.sqrt(this.#steps[0] / spread[band]);
      before[band] = levels[band];
      levels[band] = 0;
    }
  }

  #correlate(): void {
    const past = this.#past;
    const sums = this.#sums;
    const bands = this.#edges.length - 1;
    const newest = this.#slot * bands;
    for (let lag = 0; lag < sums.length; lag++) {
      const old = ((this.#slot + sums.length - lag) % sums.length) * bands;
      let sum = 0;
      for (let band = 0; band < bands; band++) sum += past[newest + band] * past[old + band];
      sums[lag] = this.#keep.verdict * sums[lag] + sum + TINY;
    }
    let best = 0;
    for (let lag = this.#shortest; 2 * lag + 1 < sums.length; lag++) {
      const twice = Math.max(sums[2 * lag - 1], sums[2 * lag], sums[2 * lag + 1]);
      best = Math.max(best, Math.min(sums[lag], twice));
    }
    // Rises of a steady sound are next to nothing, and have no beat.
    this.strength[0] = best / (sums[0] + 1);
  }
}
