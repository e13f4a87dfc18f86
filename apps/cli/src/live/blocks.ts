import { setImmediate } from "node:timers/promises";
import type { LiveSeparator } from "@fasst/live";
import { Tape } from "@fasst/takes/internal";
import type { Audio } from "@fasst/tensor";
import type { Feed, Piece } from "./feed.js";
import type { Pace } from "./pace.js";

// Between two pieces, the pipes are read and Ctrl-C is heard.
const LONGEST_PIECE_SECONDS = 0.1;

/** A stretch of the recording and of its stems. The next block overwrites those. */
export interface LiveBlock {
  /** The place of its first sample. */
  start: number;
  mixture: Audio["channels"];
  stems: Float32Array[][];
}

/** Separates what arrives. The blocks are in step with the recording, and together as long as it. */
export async function* liveBlocks(
  feed: Feed,
  separator: LiveSeparator,
  pace: Pace,
): AsyncGenerator<LiveBlock> {
  const { sampleRate, pacer } = feed;
  const waiting = new Tape(feed.channelNames.length);
  let [start, busy] = [-separator.latencySamples, 0];
  for await (const { mixture, known } of piecesOf(feed, separator.latencySamples)) {
    const { length } = mixture[0];
    const began = performance.now();
    const stems = separator.process(mixture, known.length > 0 ? known.flat() : undefined);
    const now = performance.now();
    busy += now - began;
    if (pacer) {
      pace.add({
        ...{ now: now / 1000, busy: busy / 1000, isHeldBack: pacer.isFull },
        ...{ arrived: pacer.arrived / sampleRate, done: feed.position / sampleRate },
      });
      separator.effort = pace.effort;
    }

    waiting.push(mixture);
    const early = Math.max(0, -start);
    if (early < length) {
      yield {
        start: start + early,
        mixture: waiting.take(length - early),
        stems: stems.map((stem) => stem.map((samples) => samples.subarray(early))),
      };
    }
    start += length;
    await setImmediate();
  }
}

/** The pieces of the feed, and then the silence that pushes its end out of the separator. */
async function* piecesOf(feed: Feed, latency: number): AsyncGenerator<Piece> {
  const most = Math.ceil(LONGEST_PIECE_SECONDS * feed.sampleRate);
  for (let piece = await feed.next(most); piece; piece = await feed.next(most)) yield piece;
  yield { mixture: feed.channelNames.map(() => new Float32Array(latency)), known: [] };
}
