import { createLiveSeparator, type LiveOptions, type LiveSeparator } from "@fasst/live";
import { type Created, replyFor, SEPARATOR, SETUP, type Start } from "../messages.js";
import { Input } from "./input.js";
import { Load } from "./load.js";

declare const sampleRate: number;
declare const AudioWorkletProcessor: new () => { readonly port: MessagePort };
declare function registerProcessor(name: string, processor: unknown): void;

const USUAL_LENGTH = 128;

/** The separators that wait for their node. */
const waiting = new Map<number, LiveSeparator>();
let lastId = 0;

async function create(options: LiveOptions): Promise<Created> {
  const separator = await createLiveSeparator(options);
  waiting.set(++lastId, separator);
  return { id: lastId, stems: separator.stems, latency: separator.latencySamples };
}

// A port with nothing connected may have no channels. Plain loops leave no garbage on this thread.
function lengthOf(ports: readonly Float32Array[][]): number {
  for (let port = 0; port < ports.length; port++)
    if (ports[port].length > 0) return ports[port][0].length;
  return 0;
}

function copy(stems: readonly Float32Array[][], outputs: readonly Float32Array[][]): void {
  for (let stem = 0; stem < outputs.length; stem++) {
    for (let channel = 0; channel < outputs[stem].length; channel++)
      outputs[stem][channel].set(stems[stem][channel]);
  }
}

/** Registers both processors. Their base class exists only in an audio worklet. */
export function registerProcessors(): void {
  class Setup extends AudioWorkletProcessor {
    constructor() {
      super();
      this.port.onmessage = ({ data }: MessageEvent<LiveOptions>) =>
        void replyFor(create(data)).then((reply) => this.port.postMessage(reply));
    }

    process(): boolean {
      return false;
    }
  }

  class Separator extends AudioWorkletProcessor {
    #separator?: LiveSeparator;
    readonly #heard: Input;
    readonly #known?: Input;
    /** An offline context has time, and gives the same stems on any machine. */
    readonly #load?: Load;

    constructor({ processorOptions: start }: { processorOptions: Start }) {
      super();
      this.#separator = waiting.get(start.id);
      waiting.delete(start.id);
      this.#heard = new Input(start.channels);
      if (start.knownChannels > 0) this.#known = new Input(start.knownChannels);
      if (start.isRealTime) this.#load = new Load();
      this.port.onmessage = () => {
        this.#separator?.close();
        this.#separator = undefined;
      };
    }

    process(inputs: Float32Array[][], outputs: Float32Array[][]): boolean {
      const separator = this.#separator;
      if (!separator) return false;
      const length = lengthOf(inputs) || lengthOf(outputs) || USUAL_LENGTH;
      // The one clock of this thread counts whole milliseconds, which evens out over many blocks.
      const began = Date.now();
      const heard = this.#heard.fit(inputs[0], length);
      copy(separator.process(heard, this.#known?.fit(inputs[1], length)), outputs);
      this.#load?.add(length / sampleRate, (Date.now() - began) / 1000);
      if (this.#load && this.#load.effort !== separator.effort)
        this.port.postMessage((separator.effort = this.#load.effort));
      return true;
    }
  }

  registerProcessor(SETUP, Setup);
  registerProcessor(SEPARATOR, Separator);
}
