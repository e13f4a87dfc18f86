import { range, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";

/** What one image holds at one frequency. It is one source's, but it is not known whose. */
export interface Strand {
  /** One for each frame. Their squares add up to 1. */
  magnitudes: Float64Array;
  /** Its share of the frequency's energy. */
  share: number;
}

/** The strands in the F × N powers of some images, frequency by frequency and image by image. */
export function strandsOf(powers: readonly Float64Array[], frames: number): Strand[] {
  const planes = powers.map(({ length }) => new Float64Array(length));
  return range(powers[0].length / frames).flatMap((bin) => {
    const rowOf = (plane: Float64Array): Float64Array =>
      plane.subarray(bin * frames, (bin + 1) * frames);
    const levels = powers.map((power) => sumOf(rowOf(power)));
    return levels.map((level, image) => {
      const magnitudes = rowOf(planes[image]);
      setRoots(magnitudes, rowOf(powers[image]), level || 1);
      return { magnitudes, share: level / sumOf(levels) || 0 };
    });
  });
}

function setRoots(out: Float64Array, powers: Float64Array, level: number): void {
  for (let n = 0; n < out.length; n++) out[n] = Math.sqrt(powers[n] / level);
}

/** New images, of which each takes its share of every strand: `beliefs` has one for each strand and image. */
export function blendStrands(images: readonly Spectrogram[], beliefs: Float64Array): Spectrogram[] {
  const [{ bins, frames }, count] = [images[0], images.length];
  return images.map((image, source) => ({
    ...image,
    planes: image.planes.map((_, plane) => {
      const sorted = new Float64Array(bins * frames);
      images.forEach(({ planes }, from) =>
        addRows(sorted, planes[plane], beliefs.subarray(from * count + source), count ** 2, frames),
      );
      return sorted;
    }),
  }));
}

/** Adds each row of a plane under its gain. Those are `step` apart. */
function addRows(
  out: Float64Array,
  plane: Float64Array,
  gains: Float64Array,
  step: number,
  frames: number,
): void {
  for (let at = 0, row = 0; at < out.length; row += step) {
    const gain = gains[row];
    for (const end = at + frames; at < end; at++) out[at] += gain * plane[at];
  }
}
