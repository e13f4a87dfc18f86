import { inPrecision, NeedsDouble, withRuntime } from "@fasst/kernels/operations";
import { checkModel, type MixtureModel } from "@fasst/schema";
import { type Audio, breathe, FasstError } from "@fasst/tensor";
import { type Covariance, istft, type Spectrogram, stft } from "@fasst/transforms";
import { applyChannelGains } from "./channel-gains.js";
import { findUses } from "./constraint-uses.js";
import { copy } from "./copy.js";
import { iterate } from "./iteration.js";
import { type EstimateOptions, resolveOptions, type Settings } from "./options.js";
import { hasPredictions, isFree, type Predicted, withPredictions } from "./predictions.js";
import { type FitState, loadState } from "./state.js";
import { matchScale, storeRescaled } from "./steps/scale.js";
import { modelledPower } from "./steps/weights.js";

/** What estimation found. */
export interface Estimate {
  /** The fitted model. It shares no memory with the initial one. */
  model: MixtureModel;
  /** The log-likelihood per bin at the start of each iteration, log-priors included. */
  logLikelihood: number[];
  /** If the model has predictions: what {@link predict} gives for all samples of the covariance's frames. @internal */
  predicted?: Predicted;
}

/** Fits the free parameters of `initial` to a recording's covariance. */
export async function estimate(
  covariance: Covariance,
  initial: MixtureModel,
  options: EstimateOptions = {},
): Promise<Estimate> {
  options.signal?.throwIfAborted();
  checkCovariance(covariance);
  checkModel(initial, covariance);
  const settings = resolveOptions(options, initial);
  return inPrecision(settings.precision, (precision) =>
    fitCopy(covariance, initial, { ...settings, precision }),
  );
}

async function fitCopy(
  covariance: Covariance,
  initial: MixtureModel,
  settings: Settings,
): Promise<Estimate> {
  const model = copy(initial);
  // It named the recording of an earlier fit.
  delete model.fingerprint;
  const fit: Fit = { model, settings, logLikelihood: [] };
  const { logLikelihood } = fit;
  if (hasPredictions(model))
    return { model, logLikelihood, predicted: await fitWithPredictions(fit, covariance) };
  await fitSources(fit, covariance, settings.iterations);
  return { model, logLikelihood };
}

/** An estimation, which predictions cut into legs. */
interface Fit extends Estimate {
  readonly settings: Settings;
}

/** The sources are fitted to what the predictions leave, and the predictions under the sources' powers. */
function fitWithPredictions(fit: Fit, covariance: Covariance): Promise<Predicted> {
  const { model, settings } = fit;
  const { iterations, threads } = settings;
  const { windowLength } = model.transform;
  const audio = recordingOf(covariance);
  const isFixed = model.spectralComponents.every(
    ({ prediction }) => !prediction || !isFree(prediction),
  );
  const updates = isFixed ? 0 : Math.min(iterations, model.estimation?.predictionUpdates ?? 4);
  return withPredictions(audio, model, threads, async (predictions) => {
    for (let leg = 0; leg <= updates; leg++) {
      const until = Math.ceil(((leg + 1) * iterations) / (updates + 1));
      if (leg > 0 && until === fit.logLikelihood.length) break;
      const { rest } = predictions.current();
      const heard =
        rest.channels === audio.channels ? (covariance as Spectrogram) : stft(rest, windowLength);
      let power: Float64Array | undefined;
      await fitSources(fit, heard, until, (state) => {
        if (leg < updates) power = modelledPower(state, heard);
      });
      if (power) predictions.update(power);
    }
    return predictions.current();
  });
}

/** Goes on up to the iteration `until`. */
async function fitSources(
  { model, settings, logLikelihood }: Fit,
  covariance: Covariance,
  until: number,
  look?: (state: FitState) => void,
): Promise<void> {
  const { iterations, tolerance, threads, precision, signal, onProgress } = settings;
  const uses = await findUses(model, settings.constraints);
  const { bins, frames } = covariance;
  const done = logLikelihood.length;
  const steady = model.gains
    ? stft(
        applyChannelGains(recordingOf(covariance), model.gains, -1),
        model.transform.windowLength,
      )
    : covariance;

  return withRuntime({ bins, frames, threads, precision }, async (runtime) => {
    const state = loadState(runtime, steady, model, uses, settings);
    if (done === 0 && settings.matchScale) matchScale(state);
    if (done > 0 && model.noisePsd && settings.noise === "learn")
      state.noise.current.set(model.noisePsd.data);

    for (let iteration = done + 1; iteration <= until; iteration++) {
      await breathe(signal);
      const value = iterate(state, iteration);
      if (!Number.isFinite(value))
        throw precision === "single" ? new NeedsDouble() : overflow(iteration);
      logLikelihood.push(value);
      onProgress?.({ iteration, iterations, logLikelihood: value });
      if (Math.abs(value - logLikelihood[iteration - 2]) < tolerance) break;
    }
    signal?.throwIfAborted();
    look?.(state);
    storeRescaled(state);
    model.noisePsd = { shape: [bins], data: state.noise.current };
  });
}

/** All the samples that the frames of an STFT stand for. */
function recordingOf(covariance: Covariance): Audio {
  const { layout, transform, frames } = covariance;
  if (layout === "vector")
    return istft(covariance as Spectrogram, (frames * transform.windowLength) / 2);
  throw new FasstError(
    'A model with a "prediction" or "gains" cannot be fitted to a covariance of layout "hermitian". Pass the STFT itself.',
  );
}

function checkCovariance({ planes, layout, channels, bins, frames }: Covariance): void {
  const count = layout === "vector" ? 2 * channels : channels ** 2;
  if (
    frames > 0 &&
    planes?.length === count &&
    planes.every(({ length }) => length === bins * frames)
  )
    return;
  throw new FasstError(
    "The covariance is empty, or its planes do not match its sizes. Pass what computeCovariance " +
      "returns for a recording of at least one sample.",
  );
}

function overflow(iteration: number): FasstError {
  return new FasstError(
    `The model's power left the range of floating-point numbers in iteration ${iteration}. ` +
      `Give the model values nearer the recording's scale, or turn scale matching on.`,
  );
}
