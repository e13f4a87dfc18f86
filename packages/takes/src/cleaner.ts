import type { Audio } from "@fasst/tensor";
import { addScaled, type Samples } from "@fasst/tensor/arrays";
import { mappingOf, reelOf } from "./join.js";
import type { Span } from "./spans.js";
import type { PlacedTrack, Take } from "./take.js";
import { type Channels, Reel, Tape } from "./tape.js";

// Where a track starts or ends, the removal from the others fades over this time, so that nothing clicks.
const FADE_SECONDS = 0.005;
const PIECE = 2 ** 15;

/** The channels of a take without bleed. Those of tracks that are not running are missing. */
export type Clean = (Channels[number] | undefined)[];

/** Brings the bleed in one track back to that track's clock, and subtracts it. */
export class Cleaner {
  readonly #track: PlacedTrack;
  readonly #take: Take;
  readonly #joined: Reel;
  /** The track's own samples, if the take has others. */
  readonly #own?: Reel;
  /** Brings back the bleed or, if the take has the track's own samples, what is left of those. */
  readonly #back: Tape;
  #left: number;
  /** Samples of `#joined` that nothing has needed. They are read only if later ones are. */
  #passed = 0;

  constructor(track: PlacedTrack, take: Take) {
    const { sampleRate } = take;
    this.#take = take;
    const { source } = track;
    const { first, step } = mappingOf(track, sampleRate);
    this.#track = track;
    this.#joined = reelOf(track, sampleRate);
    if (step !== 1) this.#own = new Reel(source.blocks(), new Tape(source.channelCount));
    this.#back = new Tape(source.channelCount, { first: -first / step, step: 1 / step });
    this.#left = track.length;
  }

  /** Takes the next samples of the take without bleed, and gives those of the track that they complete. */
  async next(clean: Clean, start: number, length: number, span: Span): Promise<Audio> {
    const { channels, source } = this.#track;
    const back = this.#back;
    if (this.#left === 0) return { sampleRate: source.sampleRate, channels: back.take(0) };
    const { sampleRate, expectedLength } = this.#take;
    const from = (span.from || -Infinity) - start;
    const to = (span.to < expectedLength ? span.to : Infinity) - start;
    const given = channels.flatMap((channel) => clean[channel] ?? []);
    const isWhole = given.length === channels.length && !fades(from, to, length, sampleRate);
    if (isWhole && !this.#own) {
      this.#passed += length;
      back.push(given);
    } else {
      for (; this.#passed > 0; this.#passed -= Math.min(this.#passed, PIECE))
        await this.#joined.take(Math.min(this.#passed, PIECE));
      const joined = await this.#joined.take(length);
      joined.forEach((samples, at) => {
        const kept = faded(clean[channels[at]] ?? samples, samples, from, to, sampleRate);
        if (this.#own) addScaled(samples, -1, kept);
        else samples.set(kept);
      });
      back.lend(joined);
    }
    if (start + length === expectedLength) back.end();
    const count = Math.max(0, Math.min(this.#left, back.ready));
    this.#left -= count;
    const brought = back.take(count);
    const own = await this.#own?.take(count);
    own?.forEach((samples, at) => addScaled(samples, -1, brought[at]));
    return { sampleRate: source.sampleRate, channels: own ?? brought };
  }

  async close(): Promise<void> {
    await this.#joined.close();
    await this.#own?.close();
  }
}

/** Whether any of `length` samples lies in the fade at the sample `from` or at `to`. */
function fades(from: number, to: number, length: number, sampleRate: number): boolean {
  return Math.max(from, length - to) > -FADE_SECONDS * sampleRate;
}

/** `clean`, which turns into `heard` towards the samples `from` and `to`. */
function faded(
  clean: Samples,
  heard: Samples,
  from: number,
  to: number,
  sampleRate: number,
): Samples {
  if (!fades(from, to, heard.length, sampleRate)) return clean;
  const fade = FADE_SECONDS * sampleRate;
  return heard.map(
    (sample, at) =>
      sample + Math.min(1, (at - from) / fade, (to - at) / fade) * (clean[at] - sample),
  );
}
