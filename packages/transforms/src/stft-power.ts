import { analysePower, suitsKernels } from "@fasst/kernels/operations";
import type { Audio } from "@fasst/tensor";
import { framingOf } from "./framing.js";
import { gridOf } from "./grid.js";
import { powerOf } from "./power.js";
import { stft } from "./stft.js";

/** The {@link powerOf} an {@link stft} of finite samples, which spares the memory of the spectra. */
export function stftPower(audio: Audio, windowLength: number): Float64Array {
  const framing = framingOf(windowLength, gridOf(audio, { type: "stft", windowLength }).frames);
  return suitsKernels(framing)
    ? analysePower(audio.channels, framing)
    : powerOf(stft(audio, windowLength));
}
