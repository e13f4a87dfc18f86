import type { Plane } from "@fasst/kernels/operations";
import type { Song } from "./song.js";

/** Slopes are averaged over about ± this many bands and frames. */
const PATCH = { bands: 2.6, frames: 0.8 };

/**
 * The structure tensor of the spectrogram, whose level has been taken out. Partials make `ridges`, and
 * those of a voice that glides have a `slant`: their slopes over bands and over frames go together.
 */
export function measureSlopes({ space, magnitude }: Song): Record<"ridges" | "slant", Plane> {
  const inner = (count: number, value: number): Float64Array =>
    new Float64Array(count).fill(value, 1, -1);
  return space.keep(() => {
    const relief = magnitude.over(magnitude.blur(3, 1)).root().keep();
    const [squares, products] = space.keep(() => {
      const [upper, lower] = [1, -1].map((side) => relief.shifted(side));
      const across = upper
        .minus(lower)
        .times(space.column(inner(relief.rows, 0.5)))
        .times(space.row(inner(relief.columns, 1)));
      const along = relief.neighbour(1).minus(relief.neighbour(-1)).times(0.5);
      return [across.squared(), across.times(along)];
    });
    return {
      ridges: squares.blur(PATCH.bands, PATCH.frames),
      slant: products.blur(PATCH.bands, PATCH.frames).abs().blur(0, 2),
    };
  });
}
