import type { Weighted } from "@fasst/kernels/operations";
import type { Tensor } from "@fasst/tensor";
import { concatenate, range } from "@fasst/tensor/arrays";

/**
 * How sound from one place reaches the microphones: for each frequency, the I × I matrix of a
 * complex angular central Gaussian (Ito, Araki and Nakatani, 2016).
 */
export type Seat = readonly Required<Tensor>[];

const LOADING = 1e-4;
const ITERATIONS = 2;

/** The seat that explains some weighted directions best. */
export function fitSeat(weighted: Weighted, channels: number): Seat {
  const matrices = weighted.covariances(channels * LOADING, ITERATIONS);
  const [shape, size] = [[channels, channels], channels ** 2];
  const part = (at: number): Float64Array => matrices.subarray(at * size, (at + 1) * size);
  return range(matrices.length / (2 * size)).map((bin) => ({
    shape,
    data: part(2 * bin),
    imag: part(2 * bin + 1),
  }));
}

/** The matrices of a seat, as the kernels take them. */
export function matricesOf(seat: Seat): Float64Array {
  return concatenate(seat.flatMap(({ data, imag }) => [data, imag]));
}
