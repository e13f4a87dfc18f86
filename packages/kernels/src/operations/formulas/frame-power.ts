import type { Samples } from "@fasst/tensor/arrays";
import { withWorkspaceNow } from "../../runtime/workspace.js";
import type { Framing } from "../types.js";
import { PlaneSpace } from "./space.js";
import { analysePlanes } from "./spectra.js";

/** The F × N mean power of some channels' windowed frames. Their spectra never leave the heap. */
export function analysePower(channels: readonly Samples[], framing: Framing): Float64Array {
  return withWorkspaceNow(undefined, (workspace) => {
    const space = new PlaneSpace(workspace);
    try {
      const powers = channels.map((samples) =>
        space.keep(() => {
          const [re, im] = analysePlanes(space, samples, framing);
          return re.times(re).plusProduct(im, im);
        }),
      );
      return space.read([powers.reduce((sum, own) => sum.plus(own))], 1 / channels.length)[0].data;
    } finally {
      space.release();
    }
  });
}
