import { type Audio, breathe, checkAudio } from "@fasst/tensor";
import { addScaled, isSilent } from "@fasst/tensor/arrays";
import type { Channels } from "./tape.js";
import type { TrackSource } from "./take.js";

/** Frames per second of a sketch's onsets. */
export const FRAME_RATE = 25;

const FINEST_RATE = 4000;
const COARSEST_RATE = 250;
// A byte for each sample of every sketch. Long takes get coarser ones, and need no finer.
const BUDGET_BYTES = 96e6;
// The power of a frame that counts as silent, 120 dB below full scale.
const SILENT_POWER = 1e-12;
// Hiss and hum vary by less than this from frame to frame, in nepers of power (about 6 dB).
const LEAST_DYNAMICS = 1.4;
// Digital silence makes the level move by any amount, which would outweigh all other moves.
const LARGEST_MOVE = 2;

/** A track in little memory, with enough of its waveform to find its sound in another. */
export interface Sketch {
  /** Samples per second of `wave`. */
  rate: number;
  /** The sum of the channels in which something happens, with its low end turned down and every frame at full level. */
  wave: Int8Array;
  /** By how much the level rises into each frame. */
  onsets: Float32Array;
  /** The exact number of samples in the track. */
  length: number;
  /** Whether every sample is zero. */
  isSilent: boolean;
  /** Whether anything happens in it, unlike in a track of hiss. */
  isLive: boolean;
}

/** The rate at which all these tracks can be sketched. */
export function sketchRateFor(sources: readonly TrackSource[]): number {
  const seconds = sources.reduce((sum, track) => sum + track.expectedLength / track.sampleRate, 0);
  const slowest = Math.min(...sources.map(({ sampleRate }) => sampleRate));
  const rate = Math.min(FINEST_RATE, slowest, Math.max(COARSEST_RATE, BUDGET_BYTES / seconds));
  return FRAME_RATE * Math.max(1, Math.floor(rate / FRAME_RATE));
}

/** Reads a track once. `onSamples` hears of each block's length. Without a `rate`, the sketch is blank. */
export async function sketchOf(
  source: TrackSource,
  rate: number | undefined,
  onSamples: (count: number) => void,
  signal?: AbortSignal,
): Promise<Sketch> {
  const sketcher = new Sketcher(rate ?? FRAME_RATE, source);
  for await (const block of source.blocks()) {
    checkAudio(block, sketcher.length);
    sketcher.count(block);
    if (rate !== undefined) sketcher.add(block.channels);
    onSamples(block.channels[0].length);
    await breathe(signal);
  }
  return sketcher.finish();
}

class Sketcher {
  length = 0;
  readonly #rate: number;
  readonly #lanes: Lane[];
  readonly #frame: Float64Array;
  readonly #levels: number[] = [];
  #wave: Int8Array;
  #isSilent = true;

  constructor(rate: number, { sampleRate, channelCount, expectedLength }: TrackSource) {
    const step = rate / sampleRate;
    this.#rate = rate;
    this.#frame = new Float64Array(rate / FRAME_RATE);
    this.#lanes = Array.from({ length: channelCount }, () => new Lane(step, this.#frame.length));
    this.#wave = new Int8Array(Math.min(BUDGET_BYTES, Math.ceil(expectedLength * step)));
  }

  count(block: Audio): void {
    this.#isSilent &&= isSilent(block);
    this.length += block.channels[0].length;
  }

  add(channels: Channels): void {
    const frames = this.#lanes.map((lane, channel) => lane.add(channels[channel]));
    frames[0].forEach((_, at) => this.#emit(frames.map((own) => own[at])));
  }

  finish(): Sketch {
    const levels = Float32Array.from(this.#levels);
    const heard = levels.filter((level) => level > Math.log(2 * SILENT_POWER)).sort();
    const dynamics = heard[Math.floor(0.99 * heard.length)] - heard[Math.floor(0.1 * heard.length)];
    return {
      rate: this.#rate,
      wave: this.#wave.subarray(0, levels.length * this.#frame.length),
      onsets: levels.map((level, at) =>
        Math.min(LARGEST_MOVE, Math.max(0, level - levels[at && at - 1])),
      ),
      length: this.length,
      isSilent: this.#isSilent,
      isLive: dynamics > LEAST_DYNAMICS,
    };
  }

  // Timecode, hum and hiss keep their level, and could drown the channel that holds the sound.
  #emit(parts: readonly LaneFrame[]): void {
    const frame = this.#frame.fill(0);
    const most = Math.max(...parts.map(({ unrest }) => unrest));
    parts.forEach(({ samples, unrest }, channel) => {
      // The sides' weights differ, so that a pair with one side's polarity reversed does not cancel.
      const side = channel % 2 === 0 ? 1 : 0.7;
      addScaled(frame, side * (unrest < most ? (unrest / most) ** 2 : 1), samples);
    });
    let peak = Number.MIN_VALUE;
    for (let index = 0; index < frame.length; index++)
      peak = Math.max(peak, Math.abs(frame[index]));
    const offset = this.#levels.length * frame.length;
    this.#levels.push(levelOf(frame));
    if (offset + frame.length > this.#wave.length) {
      const longer = new Int8Array(Math.ceil(1.25 * offset) + frame.length);
      longer.set(this.#wave);
      this.#wave = longer;
    }
    for (let index = 0; index < frame.length; index++) {
      this.#wave[offset + index] = Math.round(127 * (frame[index] / peak));
    }
  }
}

/** A frame of one channel, and how much that channel's level has moved up to its end. */
interface LaneFrame {
  samples: Float64Array;
  unrest: number;
}

/** One channel on its way to the sketch's rate, with its low end turned down. */
class Lane {
  readonly #step: number;
  #frame: Float64Array;
  #filled = 0;
  /** Where the next sample lies between two of the sketch's, and the sums and weights for those two. */
  #state = { phase: 0, current: 0, next: 0, weight: 0, nextWeight: 0 };
  #previous?: number;
  #level?: number;
  #unrest = 0;

  constructor(step: number, frameLength: number) {
    this.#step = step;
    this.#frame = new Float64Array(frameLength);
  }

  // A triangular window lowers the rate by any ratio, with no delay. Its weights do not always have
  // the same sum, which would turn an offset into a tone.
  add(samples: Channels[number]): LaneFrame[] {
    const step = this.#step;
    const frames: LaneFrame[] = [];
    let { phase, current, next, weight, nextWeight } = this.#state;
    for (let index = 0; index < samples.length; index++) {
      const share = phase * samples[index];
      current += samples[index] - share;
      next += share;
      weight += 1 - phase;
      nextWeight += phase;
      phase += step;
      if (phase < 1) continue;
      const value = current / weight;
      this.#frame[this.#filled++] = value - (this.#previous ?? value);
      this.#previous = value;
      if (this.#filled === this.#frame.length) frames.push(this.#finishFrame());
      phase -= 1;
      current = next;
      weight = nextWeight;
      next = nextWeight = 0;
    }
    this.#state = { phase, current, next, weight, nextWeight };
    return frames;
  }

  #finishFrame(): LaneFrame {
    const samples = this.#frame;
    this.#frame = new Float64Array(samples.length);
    this.#filled = 0;
    const level = levelOf(samples);
    const move = Math.min(LARGEST_MOVE, Math.abs(level - (this.#level ?? level)));
    this.#level = level;
    return { samples, unrest: (this.#unrest += move ** 2) };
  }
}

/** In nepers of power. */
function levelOf(frame: Float64Array): number {
  let energy = 0;
  for (let index = 0; index < frame.length; index++) energy += frame[index] ** 2;
  return Math.log(energy / frame.length + SILENT_POWER);
}
