import { type FileHandle, open, rename, rm } from "node:fs/promises";
import { dirname, join } from "node:path";
import type { Audio } from "@fasst/tensor";
import { type AudioWriter, createPassingWriter, type EncodeOptions } from "../write.js";
import { explained } from "./failure.js";

/** Writes a file on disk, which appears under its name when `close` succeeds and not before. */
export interface AudioFileWriter extends AudioWriter {
  /** Deletes what was written, unless the file is complete. A failed call has done so already. */
  abort(): Promise<void>;
}

let draftCount = 0;

/**
 * Starts a file that is written in blocks, to a hidden draft beside `path`. On `close` it replaces
 * any file at `path`. The format defaults to FLAC or MP3 if the name ends so.
 */
export async function createAudioFile(
  path: string,
  options: EncodeOptions = {},
): Promise<AudioFileWriter> {
  const {
    format = (["flac", "mp3"] as const).find((name) => path.toLowerCase().endsWith(`.${name}`)),
  } = options;
  const writer = createPassingWriter((bytes, position) => writeRange(file, bytes, position), {
    ...options,
    format,
  });
  const draft = join(dirname(path), `.fasst-${process.pid}-${Date.now()}-${draftCount++}.partial`);
  const file = await explained(`write ${path}`, open(draft, "wx"));
  const abort = async (): Promise<void> => {
    await Promise.allSettled([file.close()]);
    await rm(draft, { force: true });
  };
  const orAbort = async (operation: Promise<void>): Promise<void> => {
    try {
      await explained(`write ${path}`, operation);
    } catch (error) {
      await abort();
      throw error;
    }
  };
  const complete = async (): Promise<void> => {
    await writer.close();
    await file.close();
    await rename(draft, path);
  };
  let completion: Promise<void> | undefined;
  return {
    write: (block) => orAbort(writer.write(block)),
    close: () => (completion ??= orAbort(complete())),
    abort,
  };
}

/** Writes `audio` to `path`, whole or not at all, as {@link createAudioFile} does. */
export async function writeAudioFile(
  path: string,
  audio: Audio,
  options: EncodeOptions = {},
): Promise<void> {
  const writer = await createAudioFile(path, options);
  await writer.write(audio);
  await writer.close();
}

// A disk that fills up first takes part of a write without complaint.
async function writeRange(file: FileHandle, bytes: Uint8Array, position: number): Promise<void> {
  for (let done = 0; done < bytes.length;) {
    done += (await file.write(bytes, done, bytes.length - done, position + done)).bytesWritten;
  }
}
