import { closeSync, openSync, renameSync, writeSync } from "node:fs";
import { basename } from "node:path";
import type { EncodeOptions } from "@fasst/audio";
import { createPassingWriter, type PeakWriter } from "@fasst/audio/internal";
import type { Audio } from "@fasst/tensor";
import type { OnProgress } from "../progress.js";
import { withRecording } from "./recording.js";

/**
 * One stem in a staging folder. It is written as floats first, because the gain that integers need
 * is known only when every stem is complete.
 */
export class StemFile {
  /** The file's name. */
  readonly name: string;
  readonly #path: string;
  readonly #metadata: EncodeOptions["metadata"];
  readonly #writer: PeakWriter;
  #descriptor?: number;

  constructor(path: string, encoding: EncodeOptions = {}) {
    this.name = basename(path);
    this.#path = path;
    this.#metadata = encoding.metadata;
    this.#writer = createPassingWriter((bytes, position) => {
      this.#descriptor ??= openSync(path, "wx");
      // A disk that fills up takes part of a write without complaint, and refuses the rest.
      for (let done = 0; done < bytes.length;) {
        done += writeSync(this.#descriptor, bytes, done, bytes.length - done, position + done);
      }
    }, encoding);
  }

  /** The largest magnitude so far. */
  get peak(): number {
    return this.#writer.peak();
  }

  /** Appends a block. */
  async write(block: Audio): Promise<void> {
    if (block.channels[0].length === 0) return;
    await this.#writer.write(block);
  }

  /** Completes the file. */
  async close(): Promise<void> {
    await this.#writer.close();
    this.#release();
  }

  /** Lets go of a file that will not be completed. */
  abandon(): void {
    try {
      this.#release();
    } catch {
      // The failure that led here is the one to report.
    }
  }

  /** Replaces the completed file by its samples in another encoding. */
  async convert(encoding: EncodeOptions, onProgress: OnProgress): Promise<void> {
    const converted = new StemFile(`${this.#path}.converted`, {
      ...encoding,
      metadata: this.#metadata,
    });
    try {
      await withRecording(this.#path, async (reader) => {
        let done = 0;
        for await (const block of reader.blocks()) {
          await converted.write(block);
          done += block.channels[0].length;
          onProgress(done / reader.expectedLength);
        }
      });
      await converted.close();
    } finally {
      converted.abandon();
    }
    renameSync(converted.#path, this.#path);
  }

  #release(): void {
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
