import type { Parameter } from "@fasst/schema";
import { createTensor } from "@fasst/tensor";
import type { Grid } from "@fasst/transforms";

/** A free demixing that starts as the identity in every bin. */
export function noDemixing({ channels, bins }: Grid): Parameter {
  const { shape, data } = createTensor([channels, channels, bins]);
  for (let at = 0; at < data.length; at += (channels + 1) * bins) data.fill(1, at, at + bins);
  return { adapt: "free", value: { shape, data, imag: new Float64Array(data.length) } };
}
