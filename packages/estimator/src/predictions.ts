// Formulas: docs/model.md#predictions
import { withPredictors } from "@fasst/kernels/operations";
import { checkModel, type MixtureModel, type Prediction } from "@fasst/schema";
import { type Audio, checkAudio, FasstError, type JobOptions } from "@fasst/tensor";
import { addScaled } from "@fasst/tensor/arrays";
import { gridOf } from "@fasst/transforms";
import { interpolate } from "./interpolate.js";
import {
  type CreatePredictor,
  type LoadedPrediction,
  loadPrediction,
  render,
  updatePrediction,
} from "./steps/prediction.js";

/** What the predictions of a model make of a recording. */
export interface Predicted {
  /** The signal of each spectral component's prediction, if it has one. */
  signals: (Audio | undefined)[];
  /** The recording less all of them: what the components' powers describe. */
  rest: Audio;
}

/** How to predict. */
export interface PredictOptions extends JobOptions {
  /** The `signals` that this model gave for this recording, as far as you have them. They save work. @internal */
  rendered?: readonly (Audio | undefined)[];
}

/** Takes the predictions of `model`, as they are, out of a recording. */
export async function predict(
  audio: Audio,
  model: MixtureModel,
  { threads, signal, rendered }: PredictOptions = {},
): Promise<Predicted> {
  signal?.throwIfAborted();
  checkAudio(audio);
  checkModel(model, gridOf(audio, model.transform));
  for (const { channels } of rendered?.flatMap((own) => own ?? []) ?? []) {
    if (
      channels.length === audio.channels.length &&
      channels[0].length === audio.channels[0].length
    )
      continue;
    throw new FasstError(
      'A signal in "rendered" differs from the recording in its channels or its length. Give those of this recording, or none.',
    );
  }
  return withPredictors(threads, (create) =>
    new Predictions(audio, model, create, rendered).current(),
  );
}

/** Whether any spectral component has a prediction. */
export function hasPredictions({ spectralComponents }: MixtureModel): boolean {
  return spectralComponents.some(({ prediction }) => prediction);
}

/** Whether estimation may change anything of a prediction. */
export function isFree({ adapt, gains }: Prediction): boolean {
  return adapt === "free" || gains?.adapt === "free";
}

/** Loads the predictions of `model` for as long as `job` takes. */
export function withPredictions<Result>(
  audio: Audio,
  model: MixtureModel,
  threads: number | undefined,
  job: (predictions: Predictions) => Result | Promise<Result>,
): Promise<Result> {
  return withPredictors(threads, (create) => job(new Predictions(audio, model, create)));
}

interface Member extends LoadedPrediction {
  readonly component: number;
  /** Its signal. One without a filter has none. */
  samples?: Audio["channels"];
}

/** The predictions of a model on one recording. `update` changes the model's tensors. */
export class Predictions {
  readonly #audio: Audio;
  readonly #model: MixtureModel;
  /** Those from signals come first, since the recording predicts from what they leave. */
  readonly #members: Member[];
  #isLoaded = false;

  constructor(
    audio: Audio,
    model: MixtureModel,
    create: CreatePredictor,
    rendered: PredictOptions["rendered"] = [],
  ) {
    this.#audio = audio;
    this.#model = model;
    this.#members = model.spectralComponents
      .flatMap(({ prediction }, component) => (prediction ? [{ prediction, component }] : []))
      .sort((a, b) => Number(!a.prediction.signal) - Number(!b.prediction.signal))
      .map(({ prediction, component }) => ({
        ...loadPrediction(audio, prediction, create),
        ...{ component, samples: rendered[component]?.channels },
      }));
    for (const member of this.#members.filter(({ samples }) => !samples)) {
      if (!member.prediction.signal) member.predictor().setSource(this.#less(member));
      if (member.prediction.value) this.#render(member);
    }
  }

  current(): Predicted {
    const { sampleRate } = this.#audio;
    const signals = this.#model.spectralComponents.map((_, index) => {
      const channels = this.#members.find(({ component }) => component === index)?.samples;
      return channels && { sampleRate, channels };
    });
    return { signals, rest: { sampleRate, channels: this.#less() } };
  }

  /** Updates each free filter and then its gains, given the model's F × N power of what is left. */
  update(power: Float64Array): void {
    const grid = gridOf(this.#audio, this.#model.transform);
    const hasChanges = this.#members.length > 1;
    for (const member of this.#members) {
      const [{ prediction }, predictor] = [member, member.predictor()];
      const target = hasChanges || !this.#isLoaded ? this.#less(member) : undefined;
      if (target && hasChanges && !prediction.signal) predictor.setSource(target);
      if (isFree(prediction)) {
        const own = gridOf(this.#audio, { type: "stft", windowLength: prediction.windowLength });
        if (target) predictor.setTarget(target);
        predictor.weighByPower(interpolate(power, grid, own));
        updatePrediction(member);
      }
      if (prediction.value) this.#render(member);
    }
    this.#isLoaded = true;
  }

  #render(member: Member): void {
    member.samples = render(member, this.#audio);
  }

  /**
   * The recording less the predictions, but for `kept`. One from a signal is fitted to a recording that
   * still has its own past in it, as the signal's filter has.
   */
  #less(kept?: Member): Audio["channels"] {
    const others = this.#members.filter(
      (member) => member !== kept && (!kept || member.prediction.signal),
    );
    if (others.every(({ samples }) => !samples)) return this.#audio.channels;
    return this.#audio.channels.map((whole, channel) => {
      const rest = new Float64Array(whole);
      for (const { samples } of others) if (samples) addScaled(rest, -1, samples[channel]);
      return rest;
    });
  }
}
