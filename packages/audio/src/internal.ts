// What the other @fasst packages share. It is no part of the public API.
export { isAudioFileName } from "./extensions.js";
export { Resampler } from "./resampler.js";
export { openWavStream } from "./wav/stream.js";
export { createWavEncoder, wavHeader } from "./wav/write.js";
export { createPassingWriter, type PeakWriter } from "./write.js";
