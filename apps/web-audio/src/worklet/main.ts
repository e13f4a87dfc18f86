// Becomes processor.js. One script serves the audio thread and the worker that prepares its job.
import type { LiveOptions } from "@fasst/live";
import { prepareLive } from "@fasst/live/internal";
import { replyFor } from "../messages.js";
import { registerProcessors } from "./processors.js";

if ("registerProcessor" in globalThis) {
  registerProcessors();
} else {
  onmessage = ({ data }: MessageEvent<LiveOptions>) =>
    void replyFor(prepareLive(data)).then((reply) => postMessage(reply));
}
