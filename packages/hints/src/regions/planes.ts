// Planes of bands and frames in single precision, since a cell has many features.
export type Plane = Float32Array;

export function minus(one: Plane, other: Plane): Plane {
  const out = new Float32Array(one.length);
  for (let at = 0; at < out.length; at++) out[at] = one[at] - other[at];
  return out;
}

export function sizes(plane: Plane): Plane {
  const out = new Float32Array(plane.length);
  for (let at = 0; at < out.length; at++) out[at] = Math.abs(plane[at]);
  return out;
}

/** values *= gains */
export function scale(values: Plane, gains: Plane): Plane {
  for (let at = 0; at < values.length; at++) values[at] *= gains[at];
  return values;
}

/** values /= divisors, which count as `least` at least. */
export function divide(values: Plane, divisors: Plane, least: number): Plane {
  for (let at = 0; at < values.length; at++) values[at] /= Math.max(divisors[at], least);
  return values;
}

/** The plane with `gain` times a value of its own added to each band. */
export function plusByBand(plane: Plane, gain: number, values: Plane): Plane {
  const [out, frames] = [plane.slice(), plane.length / values.length];
  values.forEach((value, band) => addTo(out, band * frames, frames, gain * value));
  return out;
}

function addTo(plane: Plane, first: number, count: number, value: number): void {
  for (let at = first; at < first + count; at++) plane[at] += value;
}

/** The natural logarithms, in place. */
export function toLogarithms(plane: Plane): Plane {
  for (let at = 0; at < plane.length; at++) plane[at] = Math.log(plane[at]);
  return plane;
}

/** Each cell gets the value of `delay` frames before it, or keeps its own at the edge. */
export function shifted(plane: Plane, frames: number, delay: 1 | -1): Plane {
  const out = plane.slice();
  const [from, to] = delay > 0 ? [0, 1] : [1, 0];
  for (let row = 0; row < plane.length; row += frames)
    out.set(plane.subarray(row + from, row + from + frames - 1), row + to);
  return out;
}

/** The mean within `radius` frames of each cell. */
export function blurFrames(plane: Plane, frames: number, radius: number): Plane {
  const out = new Float32Array(plane.length);
  for (let first = 0; first < plane.length; first += frames)
    blurRow(out, plane, first, frames, radius);
  return out;
}

function blurRow(out: Plane, plane: Plane, first: number, count: number, radius: number): void {
  let sum = 0;
  let size = 0;
  for (let index = -radius; index < count; index++) {
    if (index + radius < count) {
      sum += plane[first + index + radius];
      size++;
    }
    if (index > radius) {
      sum -= plane[first + index - radius - 1];
      size--;
    }
    if (index >= 0) out[first + index] = sum / size;
  }
}

/** The mean within `radius` bands of each cell. */
export function blurBands(plane: Plane, frames: number, radius: number): Plane {
  const out = new Float32Array(plane.length);
  const [bands, sums] = [plane.length / frames, new Float64Array(frames)];
  for (let band = -radius; band < bands; band++) {
    if (band + radius < bands) addRow(sums, 1, plane, (band + radius) * frames);
    if (band > radius) addRow(sums, -1, plane, (band - radius - 1) * frames);
    const size = Math.min(bands, band + radius + 1) - Math.max(0, band - radius);
    if (band >= 0) setRow(out, band * frames, 1 / size, sums);
  }
  return out;
}

function addRow(sums: Float64Array, gain: number, plane: Plane, first: number): void {
  for (let at = 0; at < sums.length; at++) sums[at] += gain * plane[first + at];
}

function setRow(plane: Plane, first: number, gain: number, values: Float64Array): void {
  for (let at = 0; at < values.length; at++) plane[first + at] = gain * values[at];
}
