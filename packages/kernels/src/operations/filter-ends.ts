// The two ends of a filter: from a mixture to strips of spectra, and from those to images.
import { range } from "@fasst/tensor/arrays";
import type { Kernels } from "../generated/kernels.js";
import { Matrix } from "../runtime/matrix.js";
import { advance, COLUMN_BYTES, fromColumn, type Operand, STRIP_ROWS } from "../runtime/operand.js";
import { eachStrip } from "../runtime/program.js";
import { withWorkspaceNow } from "../runtime/workspace.js";
import { Fourier } from "./fourier.js";
import type { Planes } from "./planes.js";
import type { ImagePart, Vectors, Waveforms, WienerFilter } from "./types.js";

/** Works on the current strip of a spectrogram, which has the entries of a bin side by side. */
export type StripStep = (kernels: Kernels, vectors: Operand) => void;

/** What a kind of filter does in each strip. */
export interface FilterSteps {
  /** Turns the mixture, in place, into what all images share. */
  readonly whiten: StripStep;
  /** What writes the `wanted` channels of a part's image from that. */
  drawing(part: ImagePart, wanted: readonly number[], whitened: Operand): StripStep;
}

/** Takes the strips of an image, and at the end copies it out. */
interface Outlet {
  readonly take: StripStep;
  finish(): void;
}

const ENTRY_BYTES = 2 * COLUMN_BYTES;
/** The most frames that a synthesis takes together. */
const GROUP_FRAMES = 16;

/** The filter of a double job with so many channels. All images of one call are drawn while a strip is in the cache. */
export function filterOf(planes: Planes, channels: number, steps: FilterSteps): WienerFilter {
  const { workspace, frames, strips } = planes;
  const whitened = planes.scratch(2 * channels);
  const image = workspace.scratch(channels * (frames + GROUP_FRAMES) * ENTRY_BYTES);
  return (mixture) => {
    const load = loadMixture(planes, mixture);
    return (images) =>
      workspace.temporarily(() => {
        const jobs = images.map(({ out, part }) => {
          const wanted = part.channels ?? range(channels);
          const outlet =
            "framing" in out
              ? toSamples(planes, channels, wanted, out)
              : toPlanes(planes, channels, wanted, out);
          return { ...outlet, draw: steps.drawing(part, wanted, whitened) };
        });
        workspace.run(
          eachStrip(strips, (kernels) => {
            load(kernels, whitened);
            steps.whiten(kernels, whitened);
            for (const { draw, take } of jobs)
              for (const step of [draw, take]) step(kernels, image);
          }),
        );
        for (const job of jobs) job.finish();
      });
  };
}

/** Brings a mixture's spectra to the heap, and returns what writes a strip of them as doubles. */
function loadMixture(planes: Planes, mixture: Vectors | Waveforms): StripStep {
  const copying =
    (source: Operand, columns: number): StripStep =>
    (kernels, out) =>
      kernels.copyEntries({ out, source, columns });
  if (!("framing" in mixture))
    return copying(planes.interleave(mixture), mixture.length * planes.frames);

  const { framing, channels, precision } = mixture;
  const columns = 2 * channels.length * planes.frames;
  const isSingle = precision === "single";
  // Single strips have 8 rows here too, so that they only need widening.
  const columnBytes = isSingle ? COLUMN_BYTES / 2 : COLUMN_BYTES;
  const stripBytes = columns * columnBytes;
  const source = planes.workspace.shared(stripBytes, planes.strips);
  const analyse = (fourier: Fourier): void => {
    const { numberBytes } = fourier.workspace;
    const rows = fourier.rows(
      (bin) => Math.floor(bin / STRIP_ROWS) * stripBytes + (bin % STRIP_ROWS) * numberBytes,
    );
    channels.forEach((samples, channel) =>
      fourier.analyse(samples, {
        ...{ rows, frameStep: 2 * channels.length * columnBytes, imagStep: columnBytes },
        at: (first) => advance(source, 2 * (first * channels.length + channel) * columnBytes),
      }),
    );
  };
  withWorkspaceNow(
    planes.workspace.threads,
    (own) => analyse(new Fourier(own, framing)),
    precision,
  );
  if (!isSingle) return copying(source, columns);
  return (kernels, out) => kernels.widenSamples({ out, source, count: columns * STRIP_ROWS });
}

function toPlanes(
  { workspace, bins, frames }: Planes,
  channels: number,
  wanted: readonly number[],
  out: Vectors,
): Outlet {
  const step = 2 * channels;
  const image = new Matrix(workspace, bins, step * frames);
  return {
    take: (kernels, source) => kernels.copyEntries({ out: image, source, columns: image.columns }),
    finish: () =>
      out.forEach((plane, index) =>
        image.read(plane, { first: 2 * wanted[index >> 1] + (index & 1), step, count: frames }),
      ),
  };
}

function toSamples(
  { workspace, frames, strips }: Planes,
  channels: number,
  wanted: readonly number[],
  out: Waveforms,
): Outlet {
  const isSingle = out.precision === "single";
  const groupFrames = isSingle ? GROUP_FRAMES : GROUP_FRAMES / 2;
  const stripStep = STRIP_ROWS * ENTRY_BYTES;
  const groupStep = strips * stripStep;
  const rooms = wanted.map(() => workspace.spare(groupStep * Math.ceil(frames / groupFrames)));
  const synthesise = (fourier: Fourier): void => {
    const rows = fourier.rows((bin) => bin * ENTRY_BYTES);
    out.channels.forEach((samples, index) =>
      fourier.synthesise(samples, {
        ...{ rows, groupStep, frameStep: fourier.workspace.numberBytes, imagStep: COLUMN_BYTES },
        at: (first) => advance(rooms[index], (first / groupFrames) * groupStep),
      }),
    );
  };
  return {
    take: (kernels, image) =>
      wanted.forEach((channel, index) =>
        kernels.groupFrames({
          groups: { ...rooms[index], stripStep },
          image: fromColumn(image, 2 * channel),
          frameStep: channels * ENTRY_BYTES,
          ...{ isSingle, groupStep, frames },
        }),
      ),
    finish: () =>
      withWorkspaceNow(
        workspace.threads,
        (own) => synthesise(new Fourier(own, out.framing)),
        out.precision,
      ),
  };
}
