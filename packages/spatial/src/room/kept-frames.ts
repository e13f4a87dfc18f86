import type { Draft } from "@fasst/evidence";
import {
  addProducts,
  columnOf,
  energyOf,
  fromColumns,
  range,
  rowOf,
  sideBySide,
} from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";

/** A frame kept from an earlier segment, because it shows a source well. */
export interface KeptFrame {
  /** The sources that are marked in it. */
  names: string[];
  /** Its F values in each plane of the spectrogram. */
  columns: Float64Array[];
}

const FRAMES_PER_SOURCE = 100;

/** The spectrogram with the examples as further frames. */
export function withKeptFrames(
  spectrogram: Spectrogram,
  examples: readonly KeptFrame[],
): Spectrogram {
  if (examples.length === 0) return spectrogram;
  const shape = [spectrogram.bins, spectrogram.frames];
  const planes = spectrogram.planes.map((data, plane) => {
    const kept = fromColumns(examples.map(({ columns }) => columns[plane]));
    return sideBySide([{ shape, data }, kept]).data;
  });
  return { ...spectrogram, frames: spectrogram.frames + examples.length, planes };
}

/** For each source, of the `earlier` frames and those in which it may sound, the loudest with least company. */
export function keepFrames(
  { bins, frames, planes }: Spectrogram,
  sources: readonly Draft[],
  earlier: readonly KeptFrame[],
): KeptFrame[] {
  const shape = [bins, frames];
  const energies = new Float64Array(frames);
  for (const data of planes) {
    for (let bin = 0; bin < bins; bin++) {
      const row = rowOf({ shape, data }, bin);
      addProducts(energies, row, row);
    }
  }
  // Only the frames that are chosen are copied.
  const recent = range(frames).map((frame) => ({
    names: sources.filter(({ activity }) => activity[frame] > 0).map(({ name }) => name),
    energy: energies[frame],
    read: () => planes.map((data) => columnOf({ shape, data }, frame)),
  }));
  const old = earlier.map(({ names, columns }) => ({
    names,
    energy: energyOf({ channels: columns }),
    read: () => columns,
  }));
  const ranked = [...old, ...recent]
    .filter(({ energy }) => energy > 0)
    .sort((a, b) => a.names.length - b.names.length || b.energy - a.energy);
  const chosen = [...new Set(ranked.flatMap(({ names }) => names))].flatMap((name) =>
    ranked.filter(({ names }) => names.includes(name)).slice(0, FRAMES_PER_SOURCE),
  );
  return [...new Set(chosen)].map(({ names, read }) => ({ names, columns: read() }));
}
