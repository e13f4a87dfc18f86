import { type Audio, checkAudio, FasstError, LIMITS } from "@fasst/tensor";
import type { Span } from "./prepare/quiet.js";

/** A stretch of a recording that is fitted on its own. */
export interface Cut {
  /** Its samples, in the precision of the recording. */
  audio: Audio;
  /** The position of its first sample in the recording. */
  start: number;
  /** Samples at its end that the cut after it also holds. */
  tail: number;
  /** Whether it lies in a pause. */
  isPause: boolean;
}

/** What else decides where a recording is cut. */
export interface CutOptions {
  /** The most samples of a segment, over all channels. */
  mostSamples?: number;
  /** The longest overlap. Default: a tenth of the longest segment. */
  overlapSeconds?: number;
  /** Spans of samples, in order, that get segments of their own. */
  pauses?: readonly Span[];
}

const OVERLAP_SHARE = 0.1;
const SHORTEST_SECONDS = 2;
/** At the edge of a pause there is nothing to fade, but only the last cut has no tail. */
const EDGE_TAIL = 1;

/**
 * Cuts a stream into overlapping segments of at most `seconds`, whatever the sizes of its blocks.
 * The last two before the end, or before the edge of a pause, share what is left, so that neither is less than half as long as the others.
 */
export async function* cutIntoSegments(
  blocks: AsyncIterable<Audio> | Iterable<Audio>,
  seconds: number,
  { mostSamples, overlapSeconds = Infinity, pauses = [] }: CutOptions = {},
): AsyncGenerator<Cut> {
  let queue: SampleQueue | undefined;
  let longest = Infinity;
  let overlap = 0;
  const cut = (from: SampleQueue, length: number, tail: number): Cut => {
    const { start } = from;
    const audio = from.peek(length);
    from.drop(length - tail);
    return {
      audio,
      start,
      tail,
      isPause: pauses.some(([from, to]) => from <= start && start < to),
    };
  };
  function* cutRest(from: SampleQueue, length: number, tail: number): Generator<Cut> {
    const end = from.start + length;
    while (end - from.start > 2 * longest - overlap) yield cut(from, longest, overlap);
    if (end - from.start > longest)
      yield cut(from, Math.ceil((end - from.start + overlap) / 2), overlap);
    yield cut(from, end - from.start, tail);
  }
  const edges = pauses.flat().filter((edge) => edge > 0);

  for await (const block of blocks) {
    checkAudio(block, queue ? queue.start + queue.length : 0);
    queue ??= new SampleQueue(block);
    longest = longestCut(block, seconds, { mostSamples });
    if (longest < Infinity)
      overlap = Math.floor(Math.min(OVERLAP_SHARE * longest, overlapSeconds * block.sampleRate));
    queue.push(block);
    for (; queue.start + queue.length > edges[0] + EDGE_TAIL; edges.shift())
      yield* cutRest(queue, edges[0] + EDGE_TAIL - queue.start, EDGE_TAIL);
    while (queue.length > 2 * longest - overlap) yield cut(queue, longest, overlap);
    queue.detach();
  }

  if (!queue?.length) throw new FasstError("The recording has no samples. Give one that has.");
  yield* cutRest(queue, queue.length, 0);
}

/** The samples of each channel in the longest cut of a recording that has this rate and these channels. */
export function longestCut(
  { sampleRate, channels }: Audio,
  seconds: number,
  { mostSamples = LIMITS.segmentSamples }: CutOptions,
): number {
  if (seconds === Infinity) return Infinity;
  const affordable = Math.max(
    Math.min(mostSamples, LIMITS.segmentSamples) / channels.length,
    SHORTEST_SECONDS * sampleRate,
  );
  return Math.ceil(Math.min(seconds * sampleRate, affordable));
}

/** The samples of a stream that have been read and are still needed. */
class SampleQueue {
  /** The position of the first sample in the recording. */
  start = 0;
  length = 0;
  private readonly sampleRate: number;
  private readonly channelCount: number;
  private readonly Samples: typeof Float32Array | typeof Float64Array;
  private readonly blocks: Audio["channels"][] = [];
  /** The copies that `detach` has made, oldest first. Those of dropped blocks are filled again. */
  private readonly copies: { end: number; channels: Audio["channels"] }[] = [];

  constructor({ sampleRate, channels }: Audio) {
    this.sampleRate = sampleRate;
    this.channelCount = channels.length;
    this.Samples = channels[0] instanceof Float32Array ? Float32Array : Float64Array;
  }

  push({ sampleRate, channels }: Audio): void {
    if (sampleRate !== this.sampleRate || channels.length !== this.channelCount) {
      throw new FasstError(
        `The block at sample ${this.start + this.length} has ${channels.length} channels at ` +
          `${sampleRate} Hz, but the first had ${this.channelCount} at ${this.sampleRate} Hz. ` +
          `Give blocks of one recording.`,
      );
    }
    this.blocks.push(channels);
    this.length += channels[0].length;
  }

  /** Copies what is left of the newest block, because a reader may fill its buffer again. */
  detach(): void {
    const newest = this.blocks.pop();
    if (!newest) return;
    const spare = this.copies.at(0)?.end ?? Infinity;
    const old = spare <= this.start ? this.copies.shift()?.channels : undefined;
    const { length } = newest[0];
    const channels = old?.[0].length === length ? old : newest.map(() => new this.Samples(length));
    channels.forEach((samples, channel) => samples.set(newest[channel]));
    this.copies.push({ end: this.start + this.length, channels });
    this.blocks.push(channels);
  }

  peek(length: number): Audio {
    const channels = Array.from({ length: this.channelCount }, (_, channel) => {
      const samples = new this.Samples(length);
      for (let block = 0, filled = 0; filled < length; block++) {
        const part = this.blocks[block][channel].subarray(0, length - filled);
        samples.set(part, filled);
        filled += part.length;
      }
      return samples;
    });
    return { sampleRate: this.sampleRate, channels };
  }

  drop(count: number): void {
    this.start += count;
    this.length -= count;
    let whole = 0;
    while (whole < this.blocks.length && this.blocks[whole][0].length <= count) {
      count -= this.blocks[whole++][0].length;
    }
    this.blocks.splice(0, whole);
    if (count > 0) this.blocks[0] = this.blocks[0].map((samples) => samples.subarray(count));
  }
}
