// Short-time Fourier transforms whose spectra stay on the heap. Windows must suit the kernels.
import type { Samples } from "@fasst/tensor/arrays";
import { advance } from "../../runtime/operand.js";
import { Fourier, type Layout } from "../fourier.js";
import type { Framing } from "../types.js";
import { Plane } from "./plane.js";
import type { Sheet } from "./sheet.js";
import type { PlaneSpace } from "./space.js";

/** The real and the imaginary F × N plane of the DFTs of one channel's windowed frames. */
export function analysePlanes(space: PlaneSpace, samples: Samples, framing: Framing): Plane[] {
  const size = { rows: framing.window.length / 2 + 1, columns: framing.frames };
  const parts = [space.create(size), space.create(size)];
  space.workspace.temporarily(() => {
    const fourier = new Fourier(space.workspace, framing);
    fourier.analyse(samples, layoutOf(fourier, parts));
  });
  return parts.map((sheet) => new Plane(space, sheet));
}

/** The inverse of {@link analysePlanes}. */
export function synthesisePlanes(
  out: Float64Array,
  parts: readonly Plane[],
  framing: Framing,
): void {
  const [{ space }] = parts;
  space.measure(() => {
    const sheets = space.store(parts.map(({ term }) => term));
    space.workspace.temporarily(() => {
      const fourier = new Fourier(space.workspace, framing);
      fourier.synthesise(out, layoutOf(fourier, sheets));
    });
  });
}

function layoutOf(fourier: Fourier, [real, imaginary]: Sheet[]): Layout {
  const frameStep = fourier.workspace.numberBytes;
  return {
    rows: fourier.rows((bin) => bin * real.stripStep),
    frameStep,
    imagStep: imaginary.address - real.address,
    at: (first) => advance(real, first * frameStep),
  };
}
