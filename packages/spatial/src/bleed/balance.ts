import { sumOf } from "@fasst/tensor/arrays";

/** A tile is about half a second by 250 Hz. */
const TILE = { frames: 8, bins: 32 };
const STEPS = { perDecibel: 4, most: 360 };
/** The share of the sound at either end that may be chance. */
const TAILS = { moments: 0.01, tiles: 0.02 };

/** The summed magnitudes of a track in each tile of a block, moment by moment. */
export function tilesOf(magnitudes: Float64Array, frames: number): Float64Array[] {
  const bins = magnitudes.length / frames;
  return Array.from({ length: Math.floor(frames / TILE.frames) }, (_, moment) => {
    const tiles = new Float64Array(Math.ceil(bins / TILE.bins));
    for (let bin = 0; bin < bins; bin++) {
      const first = bin * frames + moment * TILE.frames;
      let sum = 0;
      for (let at = first; at < first + TILE.frames; at++) sum += magnitudes[at];
      tiles[Math.floor(bin / TILE.bins)] += sum;
    }
    return tiles;
  });
}

/** How much sound had each difference in level between two tracks. */
export class Differences {
  readonly #weights = new Float64Array(2 * STEPS.most + 1);

  /** Counts a difference of so many decibels. */
  add(decibels: number, weight: number): void {
    const step = Math.round(STEPS.perDecibel * decibels);
    if (Math.abs(step) <= STEPS.most) this.#weights[STEPS.most + step] += weight;
  }

  /** Counts each a − b, in whole decibels, with the weight x·y. */
  addEach(a: Float64Array, b: Float64Array, x: Float64Array, y: Float64Array): void {
    const weights = this.#weights;
    const most = STEPS.most / STEPS.perDecibel;
    for (let at = 0; at < a.length; at++) {
      const place = a[at] - b[at] + (most + 0.5);
      if (place >= 0 && place < 2 * most + 1)
        weights[STEPS.perDecibel * (place | 0)] += x[at] * y[at];
    }
  }

  /** The differences below and above which this share of the sound lies. NaN if there was none. */
  ends(tails: number): number[] {
    return [tails, 1 - tails].map((share) => {
      let left = share * sumOf(this.#weights);
      const step = this.#weights.findIndex((weight) => (left -= weight) < 0);
      return step < 0 ? NaN : (step - STEPS.most) / STEPS.perDecibel;
    });
  }

  /** The distance between those. */
  span(tails: number): number {
    const [low, high] = this.ends(tails);
    return high - low;
  }
}

/** The balance of two tracks over stretches so wide that a room's echo evens out. */
export class Balance {
  readonly #moments = new Differences();
  readonly #tiles = new Differences();
  #count = 0;

  /** Takes the {@link tilesOf} both tracks in the next block. */
  add(one: readonly Float64Array[], other: readonly Float64Array[]): void {
    const decibels = (a: number, b: number): number => 20 * Math.log10(a / b);
    one.forEach((own, moment) => {
      const [a, b] = [sumOf(own), sumOf(other[moment])];
      this.#moments.add(decibels(a, b), a * b);
      own.forEach((x, band) => {
        const y = other[moment][band];
        this.#tiles.add(decibels(x, y), Math.sqrt(x * y));
      });
    });
    this.#count += one.length;
  }

  /** By how many decibels it changes from moment to moment, and from tile to tile. */
  spans(): { moments: number; tiles: number } {
    // A guest who says one sentence in an hour is a source too.
    const tails = Math.min(TAILS.moments, 2 / this.#count);
    return { moments: this.#moments.span(tails), tiles: this.#tiles.span(TAILS.tiles) };
  }
}
