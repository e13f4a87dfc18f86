import type { Kernels } from "../generated/kernels.js";
import { Matrix } from "../runtime/matrix.js";
import { advance, COLUMN_BYTES, fromColumn, type Operand, STRIP_ROWS } from "../runtime/operand.js";
import { eachStrip } from "../runtime/program.js";
import { withWorkspaceNow, type Workspace } from "../runtime/workspace.js";
import { Fourier } from "./fourier.js";
import type { Planes } from "./planes.js";
import type { Vectors, Waveforms } from "./types.js";

/** Writes the current strip of an image, with the entries of a bin side by side. */
type Draw = (kernels: Kernels, image: Operand) => void;

/** Copies to `out` the channels of an image that lie at `places` among the I of each frame. Call it `temporarily`. */
export type ImageWriter = (out: Vectors | Waveforms, places: readonly number[], draw: Draw) => void;

const ENTRY_BYTES = 2 * COLUMN_BYTES;
/** The most frames that a synthesis takes together. */
const GROUP_FRAMES = 16;

/** For the images of a double job with so many channels. */
export function imageWriter(planes: Planes, channels: number): ImageWriter {
  const { workspace, bins, frames, strips } = planes;
  const step = 2 * channels;
  const strip = workspace.scratch(step * (frames + GROUP_FRAMES) * COLUMN_BYTES);

  const synthesise = (
    own: Workspace,
    out: Waveforms,
    places: readonly number[],
    draw: Draw,
  ): void => {
    const groupStep = strips * STRIP_ROWS * ENTRY_BYTES;
    const rooms = places.map(() => own.spare(groupStep * Math.ceil(frames / own.stripRows)));
    workspace.run(
      eachStrip(strips, (kernels) => {
        draw(kernels, strip);
        places.forEach((place, index) =>
          kernels.groupFrames({
            groups: { ...rooms[index], stripStep: STRIP_ROWS * ENTRY_BYTES },
            isSingle: own.precision === "single",
            image: fromColumn(strip, 2 * place),
            frameStep: step * COLUMN_BYTES,
            ...{ groupStep, frames },
          }),
        );
      }),
    );
    const fourier = new Fourier(own, out.framing);
    const rows = fourier.rows((bin) => bin * ENTRY_BYTES);
    out.channels.forEach((samples, index) =>
      fourier.synthesise(samples, {
        ...{ rows, groupStep, frameStep: own.numberBytes, imagStep: COLUMN_BYTES },
        at: (first) => advance(rooms[index], (first / own.stripRows) * groupStep),
      }),
    );
  };

  return (out, places, draw) => {
    if ("framing" in out) {
      const job = (own: Workspace): void => synthesise(own, out, places, draw);
      return withWorkspaceNow(workspace.threads, job, out.precision);
    }
    const image = new Matrix(workspace, bins, step * frames);
    workspace.run(eachStrip(strips, (kernels) => draw(kernels, image)));
    out.forEach((plane, index) =>
      image.read(plane, { first: 2 * places[index >> 1] + (index & 1), step, count: frames }),
    );
  };
}
