import type { Prediction } from "@fasst/schema";
import { type Audio, createTensor } from "@fasst/tensor";
import { rowOf } from "@fasst/tensor/arrays";

/** The prediction passes its signal on as it is, so any window serves. */
const COPY_WINDOW = 256;

/** The prediction that is this sound itself. */
export function predictionOf({ channels }: Audio): Prediction {
  const count = channels.length;
  const signal = createTensor([count, channels[0].length]);
  channels.forEach((samples, channel) => rowOf(signal, channel).set(samples));
  const bins = COPY_WINDOW / 2 + 1;
  const filter = createTensor([count, 1, count, bins], (at) =>
    Number(Math.floor(at / bins) % (count + 1) === 0),
  );
  return {
    ...{ adapt: "fixed", windowLength: COPY_WINDOW, delay: 0, taps: 1 },
    value: { ...filter, imag: new Float64Array(filter.data.length) },
    signal: { value: signal },
  };
}
