import type { OnlineEstimator } from "@fasst/estimator/online";
import { FasstError, LIMITS } from "@fasst/tensor";
import { range } from "@fasst/tensor/arrays";
import { count } from "@fasst/tensor/wording";
import type { PlannedStem } from "./job-model.js";
import type { Schedule } from "./schedule.js";
import type { Inlet } from "./tracks.js";

/** One output of a live job. */
export interface LiveStem {
  /** Its name. It can come from a user's file, so make it safe before you use it in a path. */
  readonly name: string;
  /** The channels of the input that it has, from 0: all of them, or with `bleed` its own. */
  readonly channels: readonly number[];
}

/** Separates a stream, block by block. */
export interface LiveSeparator {
  /** What it makes, in the order of `process`. */
  readonly stems: readonly LiveStem[];
  /** The samples by which the stems lag behind the input. */
  readonly latencySamples: number;
  /** The share of the fitting that it does, from 0 to 1. Lower it while the machine falls behind. */
  effort: number;
  /**
   * Takes a block of any length, and returns as many samples of each channel of each stem. The next
   * call overwrites them. It allocates only when a block's length differs from the last one's.
   *
   * @param block - The samples of each channel. NaN and infinities count as 0.
   * @param known - The same stretch of the known track, with `knownChannels`. Default: silence.
   * @param into - Where to write the stems instead, so that no length allocates.
   */
  process(
    block: readonly ArrayLike<number>[],
    known?: readonly ArrayLike<number>[],
    into?: Float32Array[][],
  ): Float32Array[][];
  /** Frees its memory, which garbage collection does not. */
  close(): void;
}

interface Works {
  readonly estimator: OnlineEstimator;
  readonly schedule: Schedule;
  /** The recording's `channels`, then those of the `recordings`, then those of the known track. */
  readonly inlets: readonly Inlet[];
  /** The channels of the files that hints name, which play from the start. */
  readonly recordings: readonly ArrayLike<number>[];
  readonly channels: number;
  /** For each channel of each stem, the hop that is being made. */
  readonly hops: readonly (readonly Float64Array[])[];
}

/** Cuts blocks of any length into hops, and keeps the work in step with them. */
export class Stream implements LiveSeparator {
  readonly stems: readonly LiveStem[];
  readonly #works: Works;
  /** For each channel of each stem, the hop that is being handed out. */
  readonly #ready: Float32Array[][];
  #blocks: Float32Array[][];
  #filled = 0;
  #played = 0;
  #isClosed = false;

  constructor(
    stems: readonly PlannedStem[],
    readonly latencySamples: number,
    works: Works,
  ) {
    this.stems = stems.map(({ name, channels }) => ({ name, channels: [...channels] }));
    this.#works = works;
    this.#ready = this.#createBlocks(works.hops[0][0].length);
    this.#blocks = this.#createBlocks(0);
  }

  get effort(): number {
    return this.#works.estimator.pace.effort;
  }

  set effort(share: number) {
    if (!(share >= 0 && share <= 1)) throw new FasstError(`effort is ${share}. Give 0 to 1.`);
    this.#works.estimator.pace.effort = share;
  }

  process(
    block: readonly ArrayLike<number>[],
    known?: readonly ArrayLike<number>[],
    into?: Float32Array[][],
  ): Float32Array[][] {
    const { inlets, channels, recordings, schedule } = this.#works;
    const firstKnown = channels + recordings.length;
    const length = block.length > 0 ? block[0].length : 0;
    if (this.#isClosed) throw new FasstError("The live separator is closed. Create another.");
    checkBlock("The block", block, channels, length);
    if (known) checkBlock("The known track", known, inlets.length - firstKnown, length);
    if (into) this.#checkRoom(into, length);
    else if (this.#blocks[0][0].length !== length) this.#blocks = this.#createBlocks(length);

    const out = into ?? this.#blocks;
    const hop = this.#ready[0][0].length;
    for (let first = 0; first < length;) {
      const taken = Math.min(length - first, hop - this.#filled);
      for (let at = 0; at < inlets.length; at++) {
        const inlet = inlets[at];
        if (at < channels) inlet.write(block[at], first, taken, this.#filled);
        else if (at >= firstKnown)
          inlet.write(known?.[at - firstKnown], first, taken, this.#filled);
        else inlet.write(recordings[at - channels], this.#played, taken, this.#filled);
      }
      this.#handOut(out, first, taken);
      first += taken;
      this.#played = Math.min(this.#played + taken, LIMITS.decodedSamples - hop);
      schedule.runUntil((this.#filled += taken));
      if (this.#filled === hop) this.#advance();
    }
    return out;
  }

  close(): void {
    this.#isClosed = true;
    this.#works.estimator.close();
  }

  #handOut(out: Float32Array[][], first: number, taken: number): void {
    const filled = this.#filled;
    for (let stem = 0; stem < out.length; stem++) {
      for (let channel = 0; channel < out[stem].length; channel++) {
        const from = this.#ready[stem][channel];
        const to = out[stem][channel];
        for (let at = 0; at < taken; at++) to[first + at] = from[filled + at];
      }
    }
  }

  #advance(): void {
    const { inlets, hops, schedule } = this.#works;
    for (let stem = 0; stem < hops.length; stem++) {
      for (let channel = 0; channel < hops[stem].length; channel++)
        this.#ready[stem][channel].set(hops[stem][channel]);
    }
    for (let at = 0; at < inlets.length; at++) inlets[at].advance();
    this.#filled = 0;
    schedule.restart();
  }

  #createBlocks(length: number): Float32Array[][] {
    return this.stems.map(({ channels }) =>
      range(channels.length).map(() => new Float32Array(length)),
    );
  }

  #checkRoom(into: readonly Float32Array[][], length: number): void {
    const { stems } = this;
    if (into.length !== stems.length)
      throw new FasstError(
        `into has room for ${count(into.length, "stem")}. Give ${stems.length}.`,
      );
    for (let stem = 0; stem < stems.length; stem++)
      checkBlock("A stem of into", into[stem], stems[stem].channels.length, length);
  }
}

function checkBlock(
  name: string,
  block: readonly ArrayLike<number>[],
  channels: number,
  length: number,
): void {
  if (block.length !== channels) {
    throw new FasstError(
      `${name} has ${count(block.length, "channel")}, but the separator was made for ${channels}. ` +
        `Give a list with an array of samples for each channel.`,
    );
  }
  for (let channel = 0; channel < channels; channel++) {
    if (block[channel].length === length && length >= 0) continue;
    throw new FasstError(
      `${name} has ${block[channel].length} samples in channel ${channel + 1}. ` +
        `Give every channel an array of the same length.`,
    );
  }
}
