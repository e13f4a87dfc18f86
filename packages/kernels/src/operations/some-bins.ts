import type { Audio } from "@fasst/tensor";
import { peakOf, type Samples } from "@fasst/tensor/arrays";
import { advance, COLUMN_BYTES } from "../runtime/operand.js";
import { withWorkspaceNow } from "../runtime/workspace.js";
import { Fourier } from "./fourier.js";
import type { Framing } from "./types.js";

/** Every `step`-th bin from `first` on, `count` in all. */
export interface BinChoice {
  readonly first: number;
  readonly step: number;
  readonly count: number;
}

/** Between these peaks, singles hold all that can be heard beside the peak. */
const SINGLE_PEAKS = { least: 1e-15, most: 1e15 };

/**
 * Some bins of an STFT whose window suits the kernels: a real and an imaginary plane for each channel. They are
 * good for measuring, and not for a way back to samples, as they are in single precision at any ordinary level.
 */
export function analyseBins(
  audio: Audio,
  framing: Framing,
  { first, step, count }: BinChoice,
): Float64Array[] {
  const peak = peakOf(audio);
  const isSingle = peak > SINGLE_PEAKS.least && peak < SINGLE_PEAKS.most;
  const { frames } = framing;
  return withWorkspaceNow(
    undefined,
    (workspace) => {
      const { numberBytes, stripRows } = workspace;
      const fourier = new Fourier(workspace, framing);
      // An odd number of cache lines, so that rows do not share their place in the cache.
      const rowBytes = COLUMN_BYTES * (Math.ceil(frames / stripRows) | 1);
      // The other bins go to one spare row.
      const imagStep = (count + 1) * rowBytes;
      const spectra = workspace.spare(2 * imagStep);
      const rows = fourier.rows((bin) => {
        const row = (bin - first) / step;
        return rowBytes * (Number.isInteger(row) && row >= 0 && row < count ? row : count);
      });
      const Type = isSingle ? Float32Array : Float64Array;
      const all = workspace.view<Samples>(Type, spectra, (2 * imagStep) / numberBytes);
      return audio.channels.flatMap((samples) => {
        const at = (frame: number): typeof spectra => advance(spectra, frame * numberBytes);
        fourier.analyse(samples, { rows, frameStep: numberBytes, imagStep, at });
        return [0, imagStep].map((part) => {
          const plane = new Float64Array(count * frames);
          for (let row = 0; row < count; row++) {
            const start = (part + row * rowBytes) / numberBytes;
            plane.set(all.subarray(start, start + frames), row * frames);
          }
          return plane;
        });
      });
    },
    isSingle ? "single" : "double",
  );
}
