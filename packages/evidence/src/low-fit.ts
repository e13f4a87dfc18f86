import { type Estimate, estimate, type EstimateOptions, modelNoise } from "@fasst/estimator";
import type { Factor, MixtureModel, SpectralComponent } from "@fasst/schema";
import type { Tensor } from "@fasst/tensor";
import { range, rowOf, sumOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { lowBand } from "@fasst/transforms/planes";
import type { Evidence } from "./evidence.js";

/** `estimate` on the bins that the evidence wants fitted, if its model can be cut there, and else on all. */
export async function estimateLows(
  { covariance, fitsUpToHertz = Infinity }: Evidence,
  initial: MixtureModel,
  options: EstimateOptions,
): Promise<Estimate> {
  const { sampleRate, transform } = covariance;
  // A window is a multiple of 4.
  const bins = 2 * Math.ceil((fitsUpToHertz * transform.windowLength) / sampleRate / 2) + 1;
  if (bins >= covariance.bins || !canBeCut(initial)) return estimate(covariance, initial, options);

  const lows = lowBand(covariance as Spectrogram, bins);
  const cut = <Matrix extends { value: Tensor }>(matrix: Matrix): Matrix => {
    const { shape, data } = matrix.value;
    return {
      ...matrix,
      value: { shape: [bins, shape[1]], data: data.subarray(0, bins * shape[1]) },
    };
  };
  const spectralComponents = initial.spectralComponents.map(({ factors, power, ...rest }) => ({
    ...rest,
    factors: factors.map((factor) => ({ ...factor, frequencyBlobs: cut(factor.frequencyBlobs) })),
    ...(power && { power: cut(power) }),
  }));
  const { model, logLikelihood } = await estimate(
    lows,
    { ...initial, sampleRate: lows.sampleRate, transform: lows.transform, spectralComponents },
    options,
  );
  const noise = modelNoise(initial, covariance);
  noise.set(model.noisePsd?.data ?? []);
  const whole = initial.spectralComponents.map((own, at) => ({
    ...own,
    factors: [rejoin(own.factors[0], model.spectralComponents[at].factors[0])],
  }));
  const noisePsd = { shape: [covariance.bins], data: noise };
  return { model: { ...initial, spectralComponents: whole, noisePsd }, logLikelihood };
}

/** Whether nothing but plain patterns is fitted. A constraint may want to see all of a matrix. */
function canBeCut({ spatialComponents, spectralComponents, noisePsd }: MixtureModel): boolean {
  const isPlain = ({ factors, power, prior }: SpectralComponent): boolean =>
    !prior &&
    power?.adapt === "fixed" &&
    factors.length === 1 &&
    factors.every(
      ({ frequencyBlobs, frequencyWeights, timeBlobs, constraint }) =>
        !(frequencyWeights ?? timeBlobs ?? constraint ?? frequencyBlobs.constraint),
    );
  return (
    !noisePsd &&
    spatialComponents.every(
      ({ mixing, adapt }) => mixing === "instantaneous" && adapt === "fixed",
    ) &&
    spectralComponents.every(isPlain)
  );
}

/** The `fitted` patterns with their upper bins again, where each keeps the energy that it had. */
function rejoin(whole: Factor, fitted: Factor): Factor {
  const { shape, data: before } = whole.frequencyBlobs.value;
  const gains = range(shape[1]).map((pattern) => {
    const [was, is] = [whole, fitted].map(({ timeWeights }) =>
      sumOf(rowOf(timeWeights.value, pattern)),
    );
    return is > 0 ? was / is : 1;
  });
  const data = before.map((value, at) => value * gains[at % gains.length]);
  data.set(fitted.frequencyBlobs.value.data);
  return { ...fitted, frequencyBlobs: { ...whole.frequencyBlobs, value: { shape, data } } };
}
