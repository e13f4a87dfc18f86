import { Resampler } from "@fasst/audio/internal";
import type { Audio } from "@fasst/tensor";

/** The samples of each channel. */
export type Channels = Audio["channels"];

/** How one stream's samples lie in another's: sample n is at position `first` + n · `step`. */
export interface Mapping {
  first: number;
  step: number;
}

/** Takes a stream in blocks, and hands it out at other positions. Beyond its ends it is silent. */
export class Tape {
  /** How many samples are ready to be taken. */
  ready = 0;
  readonly #channelCount: number;
  readonly #resampler?: Resampler;
  readonly #queue: Channels[] = [];
  /** Silence that comes before the queue or, if negative, samples that are still to be passed over. */
  #lead = 0;
  #isPrecise = false;
  /** Whether the newest block of the queue is still its reader's. */
  #isLent = false;

  constructor(channelCount: number, { first, step }: Mapping = { first: 0, step: 1 }) {
    this.#channelCount = channelCount;
    // A shift by whole samples keeps every bit.
    if (step === 1) this.#lead = Math.round(-first);
    else {
      this.#lead = Math.max(0, Math.floor(-first / step));
      this.#resampler = new Resampler(channelCount, step, first + this.#lead * step);
    }
    this.ready = this.#lead;
  }

  /** Appends a block. It is copied, because a reader may fill its buffer again. */
  push(channels: Channels): void {
    this.lend(channels);
    this.keep();
  }

  /** Appends a block that stays as it is until {@link keep} is called. */
  lend(channels: Channels): void {
    this.keep();
    this.#isPrecise ||= channels[0] instanceof Float64Array;
    const { length } = this.#queue;
    this.#enqueue(this.#resampler?.push(channels) ?? channels);
    this.#isLent = !this.#resampler && this.#queue.length > length;
  }

  /** Copies what has not been taken of a block that was lent. */
  keep(): void {
    const newest = this.#isLent && this.#queue.pop();
    if (newest) this.#queue.push(newest.map((samples) => samples.slice()));
    this.#isLent = false;
  }

  /** Ends the stream, after which any number of samples is ready. */
  end(): void {
    if (this.#resampler && this.ready < Infinity) this.#enqueue(this.#resampler.flush());
    this.ready = Infinity;
  }

  /** The next `count` samples. */
  take(count: number): Channels {
    const Samples = this.#isPrecise ? Float64Array : Float32Array;
    const channels = Array.from({ length: this.#channelCount }, () => new Samples(count));
    let filled = Math.min(count, Math.max(0, this.#lead));
    this.#lead -= filled;
    while (filled < count && this.#queue.length > 0) {
      const block = this.#queue[0];
      const length = Math.min(count - filled, block[0].length);
      block.forEach((samples, index) => channels[index].set(samples.subarray(0, length), filled));
      if (length === block[0].length) this.#queue.shift();
      else this.#queue[0] = block.map((samples) => samples.subarray(length));
      filled += length;
    }
    this.ready -= count;
    return channels;
  }

  #enqueue(channels: Channels): void {
    const passed = Math.min(channels[0].length, Math.max(0, -this.#lead));
    this.#lead += passed;
    this.ready += channels[0].length;
    if (passed < channels[0].length) this.#queue.push(channels.map((all) => all.subarray(passed)));
  }
}

/** A tape that reads its stream as far as it is asked to. */
export class Reel {
  readonly #tape: Tape;
  readonly #blocks: AsyncGenerator<Audio>;

  constructor(blocks: AsyncIterable<Audio> | Iterable<Audio>, tape: Tape) {
    this.#tape = tape;
    this.#blocks = (async function* () {
      yield* blocks;
    })();
  }

  /** The next `count` samples. */
  async take(count: number): Promise<Channels> {
    while (this.#tape.ready < count) {
      this.#tape.keep();
      const next = await this.#blocks.next();
      if (next.done) this.#tape.end();
      else this.#tape.lend(next.value.channels);
    }
    const channels = this.#tape.take(count);
    this.#tape.keep();
    return channels;
  }

  /** Releases the decoder. */
  async close(): Promise<void> {
    await this.#blocks.return(undefined);
  }
}
