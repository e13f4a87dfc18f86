import { createTensor, type Tensor } from "@fasst/tensor";
import type { Grid } from "@fasst/transforms";
import { type Bands, hopSeconds } from "@fasst/transforms/planes";
import type { Range, Region } from "../hints.js";

/** Boxes on a grid of bands and frames. */
export interface Marks {
  /** How much of each cell is marked, from 0 to 1. */
  area: Tensor;
  /** The mean share that is marked in it. */
  share: Tensor;
}

/** Each box counts in a cell by the area that it covers, so a brush's thin boxes add up. */
export function rasterise(
  boxes: readonly Region[],
  grid: Grid,
  bands: Bands,
  start: number,
): Marks {
  const { frames } = grid;
  const [area, share] = [0, 1].map(() => createTensor([bands.count, frames]));
  const hop = hopSeconds(grid);
  const covered = ([from, to]: Range, first: number, end: number): number =>
    Math.max(0, Math.min(to, end) - Math.max(from, first)) / (end - first);
  for (const { seconds, hertz = [0, Infinity], share: marked = 1 } of boxes) {
    const span = seconds.map((time) => (time - start) / hop) as Range;
    const [first, end] = [Math.max(0, Math.floor(span[0])), Math.min(frames, span[1])];
    const bins = hertz.map((value) => value / bands.spacing + 0.5) as Range;
    for (let band = 0; first < end && band < bands.count; band++) {
      const height = covered(bins, bands.edges[band], bands.edges[band + 1]);
      for (let frame = first; height > 0 && frame < end; frame++) {
        const part = height * covered(span, frame, frame + 1);
        area.data[band * frames + frame] += part;
        share.data[band * frames + frame] += part * marked;
      }
    }
  }
  for (let at = 0; at < area.data.length; at++) {
    if (area.data[at] === 0) continue;
    share.data[at] /= area.data[at];
    area.data[at] = Math.min(1, area.data[at]);
  }
  return { area, share };
}

/** Adds to each source's marks what those of the others imply: that it has no more than they leave. */
export function withImplied(all: readonly Marks[]): Marks[] {
  return all.map((own) => {
    const [area, share] = [own.area, own.share].map(({ shape, data }) => ({
      shape,
      data: data.slice(),
    }));
    const others = all.filter((marks) => marks !== own);
    for (let at = 0; at < area.data.length; at++) {
      let [claimed, marked] = [0, 0];
      for (const other of others) {
        claimed += other.area.data[at] * other.share.data[at];
        marked += other.area.data[at];
      }
      // Of two sources, either one's share fixes the other's. Of more, only a claim says anything.
      const implied = Math.min(1 - area.data[at], others.length === 1 ? marked : claimed);
      if (implied <= 0) continue;
      const left = Math.max(0, 1 - claimed / Math.min(1, marked)) / others.length;
      share.data[at] =
        (area.data[at] * share.data[at] + implied * left) / (area.data[at] + implied);
      area.data[at] += implied;
    }
    return { area, share };
  });
}
