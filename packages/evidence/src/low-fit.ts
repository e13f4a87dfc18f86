// The treble has most of the bins and little to teach, so a fit may leave it as it is.
import { type Estimate, estimate, type EstimateOptions, modelNoise } from "@fasst/estimator";
import type { Factor, MixtureModel, SpatialComponent, SpectralComponent } from "@fasst/schema";
import { cloneTensor, type Tensor } from "@fasst/tensor";
import { columnOf, firstColumns, fromColumns, range, rowOf, sumOf } from "@fasst/tensor/arrays";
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
  const isCut = transform.type === "stft" && bins < covariance.bins && canBeCut(initial, bins);
  if (!isCut) return estimate(covariance, initial, options);

  const lows = lowBand(covariance as Spectrogram, bins);
  const { noisePsd: _noisePsd, spatialComponents, spectralComponents, ...settings } = initial;
  const cut: MixtureModel = {
    ...{ ...settings, sampleRate: lows.sampleRate, transform: lows.transform },
    spatialComponents: spatialComponents.map((own) => cutPlace(own, bins)),
    spectralComponents: spectralComponents.map((own) => cutSpectrum(own, bins)),
  };
  const { model: fitted, logLikelihood } = await estimate(lows, cut, options);
  const noise = { shape: [covariance.bins], data: modelNoise(initial, covariance) };
  const model = {
    ...settings,
    noisePsd: withFirstRows(noise, fitted.noisePsd ?? noise),
    spatialComponents: spatialComponents.map((own, at) =>
      rejoinPlace(own, fitted.spatialComponents[at]),
    ),
    spectralComponents: spectralComponents.map((own, at) =>
      rejoinSpectrum(own, fitted.spectralComponents[at]),
    ),
  };
  return { model, logLikelihood };
}

/**
 * Whether the upper bins keep their meaning whatever becomes of the lower ones. The estimator moves
 * scale between free matrices, and a constraint may want to see all of one.
 */
function canBeCut({ spatialComponents, spectralComponents }: MixtureModel, bins: number): boolean {
  const isPlain = ({ frequencyBlobs: blobs, timeWeights, ...rest }: Factor): boolean =>
    !(rest.frequencyWeights ?? rest.timeBlobs ?? rest.constraint) &&
    !(blobs.constraint ?? blobs.freeColumns) &&
    (blobs.adapt === timeWeights.adapt || endsInOneBand(blobs.value, bins));
  const isSteady = ({ mixing, adapt, constraint, blockFrames }: SpatialComponent): boolean =>
    !constraint &&
    (!blockFrames || (mixing === "convolutive" && adapt === "fixed")) &&
    (mixing === "convolutive" || (mixing === "instantaneous" && adapt === "fixed"));
  return (
    spatialComponents.every(isSteady) &&
    spectralComponents.every(({ factors }) => factors.every(isPlain))
  );
}

/** Whether one pattern at most reaches above `bins`, and it starts below. Its weights then serve all of it. */
function endsInOneBand(blobs: Tensor, bins: number): boolean {
  const { shape, data } = blobs;
  const last = rowOf(blobs, bins - 1).findIndex((value) => value > 0);
  return data.subarray(bins * shape[1]).every((value, at) => !value || at % shape[1] === last);
}

function cutPlace(place: SpatialComponent, bins: number): SpatialComponent {
  if (place.mixing !== "convolutive") return place;
  const { shape, data, imag } = place.value;
  const blocks = shape.at(3) ?? 1;
  const cut = (part: Float64Array): Float64Array =>
    firstColumns({ shape: [shape[0] * shape[1], shape[2] * blocks], data: part }, bins * blocks)
      .data;
  const value = { shape: shape.toSpliced(2, 1, bins), data: cut(data), imag: imag && cut(imag) };
  return { ...place, value };
}

function rejoinPlace(whole: SpatialComponent, { value: low }: SpatialComponent): SpatialComponent {
  if (whole.adapt === "fixed") return whole;
  const { shape, data, imag = new Float64Array(data.length) } = whole.value;
  const join = (all: Float64Array, part?: Float64Array): Float64Array => {
    const joined = all.slice();
    for (let entry = 0; part && entry < shape[0] * shape[1]; entry++)
      joined.set(part.subarray(entry * low.shape[2], (entry + 1) * low.shape[2]), entry * shape[2]);
    return joined;
  };
  return { ...whole, value: { shape, data: join(data, low.data), imag: join(imag, low.imag) } };
}

function cutSpectrum(
  { factors, power, prior, ...rest }: SpectralComponent,
  bins: number,
): SpectralComponent {
  const cut = ({ shape: [, columns], data }: Tensor): Tensor => ({
    shape: [bins, columns],
    data: data.subarray(0, bins * columns),
  });
  const weight = typeof prior?.weight === "object" ? cut(prior.weight) : (prior?.weight as number);
  return {
    ...rest,
    factors: factors.map(({ frequencyBlobs: blobs, ...factor }) => ({
      ...factor,
      frequencyBlobs: { ...blobs, value: cut(blobs.value) },
    })),
    ...(power && { power: { ...power, value: cut(power.value) } }),
    ...(prior && { prior: { power: cut(prior.power), weight } }),
  };
}

function rejoinSpectrum(whole: SpectralComponent, low: SpectralComponent): SpectralComponent {
  const { factors, power } = whole;
  const value = power?.adapt === "free" && low.power && withFirstRows(power.value, low.power.value);
  return {
    ...whole,
    factors: factors.map((factor, at) => rejoinFactor(factor, low.factors[at])),
    ...(value && { power: { ...power, value } }),
  };
}

/**
 * The fitted patterns with their upper bins again, where each keeps the energy that it had. A free one
 * that lies mostly up there stays as it was, since the lower bins cannot tell when it sounds.
 */
function rejoinFactor(whole: Factor, low: Factor): Factor {
  if (whole.frequencyBlobs.adapt === "fixed")
    return { ...low, frequencyBlobs: whole.frequencyBlobs };
  const [blobs, weights] = [whole.frequencyBlobs.value, whole.timeWeights.value];
  const [lowBins, count] = low.frequencyBlobs.value.shape;
  const fitted = cloneTensor(low.timeWeights.value);
  const columns = range(count).map((pattern) => {
    const column = columnOf(blobs, pattern);
    const isHigh = sumOf(column.subarray(0, lowBins)) < sumOf(column.subarray(lowBins));
    if (isHigh) {
      rowOf(fitted, pattern).set(rowOf(weights, pattern));
      return column;
    }
    const [was, is] = [weights, fitted].map((own) => sumOf(rowOf(own, pattern)));
    const joined = column.map((value) => (is > 0 ? value * (was / is) : value));
    joined.set(columnOf(low.frequencyBlobs.value, pattern));
    return joined;
  });
  return {
    frequencyBlobs: { ...whole.frequencyBlobs, value: fromColumns(columns) },
    timeWeights: { ...low.timeWeights, value: fitted },
  };
}

function withFirstRows({ shape, data }: Tensor, first: Tensor): Tensor {
  const joined = data.slice();
  joined.set(first.data);
  return { shape, data: joined };
}
