// The I × I × F mixing of a source that may come from any direction.
import type { Place } from "@fasst/evidence";
import { createTensor, invertHermitian, type Tensor } from "@fasst/tensor";
import { addScaled } from "@fasst/tensor/arrays";

/** Every direction starts with this share of a source's largest gain, or it could never grow. */
const LEAST_GAIN = 1e-4;

/** A free place that reaches each channel by itself, with these F amplitudes. */
export function diffusePlace(amplitudes: readonly Float64Array[]): Place {
  const [channels, bins] = [amplitudes.length, amplitudes[0].length];
  const value = createComplex([channels, channels, bins]);
  amplitudes.forEach((own, channel) => value.data.set(own, channel * (channels + 1) * bins));
  return { mixing: "convolutive", adapt: "free", value };
}

/** The amplitudes of a source that has these gains in power. */
export function amplitudesOf(gains: Float64Array): Float64Array {
  const least = LEAST_GAIN * Math.max(...gains);
  return gains.map((gain) => Math.sqrt(gain > 0 ? Math.max(gain, least) : 0));
}

/** The mean gain in power of a mixing in some channels, in each bin. */
export function gainsIn(
  { shape: [, rank, bins], data, imag }: Tensor,
  channels: readonly number[],
): Float64Array {
  const gains = new Float64Array(bins);
  for (const channel of channels)
    for (let row = channel * rank; row < (channel + 1) * rank; row++)
      for (const part of imag ? [data, imag] : [data])
        addSquares(gains, part, row * bins, 1 / channels.length);
  return gains;
}

function addSquares(sums: Float64Array, values: Float64Array, first: number, gain: number): void {
  for (let at = 0; at < sums.length; at++)
    sums[at] += gain * values[first + at] * values[first + at];
}

/** The mixing of single bins, and above them that of bands with these `edges`, for every bin. */
export function spreadMixing(fine: Tensor, wide: Tensor, edges: readonly number[]): Tensor {
  const [[rows, columns, low], bands, bins] = [fine.shape, edges.length - 1, Math.max(...edges)];
  const all = createComplex([rows, columns, bins]);
  for (const part of ["data", "imag"] as const) {
    for (let entry = 0; entry < rows * columns; entry++) {
      const row = all[part].subarray(entry * bins, (entry + 1) * bins);
      row.set(fine[part]?.subarray(entry * low, (entry + 1) * low) ?? []);
      const values = wide[part];
      if (values) fillBands(row, values, entry * bands, edges);
    }
  }
  return all;
}

function fillBands(
  row: Float64Array,
  values: Float64Array,
  first: number,
  edges: readonly number[],
): void {
  for (let band = 0; band + 1 < edges.length; band++)
    for (let bin = edges[band]; bin < edges[band + 1]; bin++) row[bin] = values[first + band];
}

function createComplex(shape: readonly number[]): Required<Tensor> {
  return { ...createTensor(shape), imag: createTensor(shape).data };
}

/** A = Q⁻¹·√diag(gains) */
export function mixingOf({ shape, data, imag }: Required<Tensor>, gains: Float64Array): Place {
  const [channels, , bins] = shape;
  const roots = amplitudesOf(gains);
  const scale = (values: Float64Array): Float64Array => {
    const scaled = new Float64Array(values.length);
    for (let entry = 0; entry < channels * channels; entry++) {
      const [to, from] = [scaled, values].map((all) =>
        all.subarray(entry * bins, (entry + 1) * bins),
      );
      addScaled(to, roots[entry % channels], from);
    }
    return scaled;
  };
  return {
    mixing: "convolutive",
    adapt: "free",
    value: { shape, data: scale(data), imag: scale(imag) },
  };
}

/** Q⁻¹ = Qᴴ·(Q·Qᴴ)⁻¹ in each bin. */
export function invertEachBin({
  shape,
  data,
  imag = new Float64Array(data.length),
}: Tensor): Required<Tensor> {
  const [size, , bins] = shape;
  const out = createComplex(shape);
  const [adjoint, product] = [0, 1].map(() => createComplex([size, size]));
  const matrix = createComplex([size, size]);
  for (let bin = 0; bin < bins; bin++) {
    for (let entry = 0; entry < size * size; entry++) {
      const mirrored = (entry % size) * size + Math.floor(entry / size);
      adjoint.data[mirrored] = matrix.data[entry] = data[entry * bins + bin];
      adjoint.imag[mirrored] = -(matrix.imag[entry] = imag[entry * bins + bin]);
    }
    multiply(product, matrix, adjoint);
    multiply(product, adjoint, invertHermitian(product).inverse);
    for (let entry = 0; entry < size * size; entry++) {
      out.data[entry * bins + bin] = product.data[entry];
      out.imag[entry * bins + bin] = product.imag[entry];
    }
  }
  return out;
}

/** out = a·b, for square matrices. */
function multiply(out: Required<Tensor>, a: Required<Tensor>, b: Required<Tensor>): void {
  const size = out.shape[0];
  for (let row = 0; row < size * size; row += size) {
    for (let column = 0; column < size; column++) {
      let re = 0,
        im = 0;
      for (let left = row, right = column; left < row + size; left++, right += size) {
        re += a.data[left] * b.data[right] - a.imag[left] * b.imag[right];
        im += a.data[left] * b.imag[right] + a.imag[left] * b.data[right];
      }
      out.data[row + column] = re;
      out.imag[row + column] = im;
    }
  }
}
