// Formulas: docs/model.md#online-estimation
import {
  type FrameSpectrum,
  onlyIf,
  openOnlineRuntime,
  type Step,
} from "@fasst/kernels/operations";
import type { MixtureModel, Prediction, SpatialComponent } from "@fasst/schema";
import { findUses } from "../constraint-uses.js";
import { Block, widen } from "./block.js";
import { addPower, createFrame, createSpectra, type Frame, meanOf } from "./frame.js";
import { fitFrames, learnFromFrames } from "./iteration.js";
import type { OnlineOptions } from "./options.js";
import { type Pace, turnsFor } from "./pace.js";
import { OnlinePrediction } from "./prediction.js";
import { loadOnlineState, type OnlineState } from "./state.js";

/** The frames of the block, if a constraint needs to see the time weights over time. Otherwise one. */
const CONSTRAINED_FRAMES = 8;
/** A frame of less power is digital silence. */
const SILENCE = 1e-30;
/** σ is this share of a bin's level, and at least the second share of the frame's mean level. */
const NOISE = { ofBin: 1e-4, ofFrame: 1e-10 };

/**
 * Fits a model of one frame to each frame as it arrives. Write `frame.spectra` and run `predict`, let
 * cues write the model's powers, fixed pans and delays, then run `fit` and `learn`.
 */
export class OnlineEstimator {
  /** The newest frame. */
  readonly frame: Frame;
  /** The model's predictions, in the order in which they are taken out. */
  readonly predictions: ReadonlyMap<Prediction, OnlinePrediction>;
  /** For each stem, the spectrum of each of its channels, once `fit` has run. */
  readonly images: readonly (readonly FrameSpectrum[])[];
  /** Take the predictions out of the frame, and measure it. */
  readonly predict: readonly Step[];
  /** Fit the frame's own parameters, and filter it. */
  readonly fit: readonly Step[];
  /** Update the mixing, the spectra and the filters. */
  readonly learn: readonly Step[];
  /** How much is done for each frame. */
  readonly pace: Pace;
  /** Whether the frame is digital silence. Its images are then silent. */
  isSilent = false;
  readonly #state: OnlineState;
  readonly #block: Block;
  /** What brings each bin into the model's domain. */
  readonly #gains: Float64Array;
  readonly #mean = new Float64Array(1);

  /** Checks the model's constraints, and loads it. The cues go on writing to `model`. */
  static async create(model: MixtureModel, options: OnlineOptions): Promise<OnlineEstimator> {
    const seesTime = model.spectralComponents.some(({ factors }) =>
      factors.some(({ constraint }) => constraint && constraint.type !== "nmf"),
    );
    const frames = seesTime ? CONSTRAINED_FRAMES : 1;
    const block = widen(model, frames);
    const uses = await findUses(block, options.constraints ?? []);
    const bins = model.transform.windowLength / 2 + 1;
    const turns = turnsFor(options.hop / model.sampleRate);
    const { precision = "double" } = options;
    const mixture = gainsFromSingle(model, options.channels) ? precision : "double";
    const precisions = { mixture, filters: precision };
    const runtime = openOnlineRuntime({ bins, frames, turns, precisions });
    try {
      const state = loadOnlineState(runtime, { block, frames, uses }, options);
      return new OnlineEstimator(model, options, state);
    } catch (error) {
      runtime.close();
      throw error;
    }
  }

  private constructor(
    readonly model: MixtureModel,
    readonly options: OnlineOptions,
    state: OnlineState,
  ) {
    const { runtime, block, mixture, sources, pace } = state;
    const { channels, stems } = options;
    const { bins, frames } = sources.size;
    const { sampleRate, domain, spectralComponents } = model;
    this.#state = state;
    this.#block = new Block(model, block, mixture, frames);
    this.#gains = new Float64Array(bins);
    this.pace = pace;
    this.frame = createFrame(bins, channels, domain === "magnitude");
    this.images = stems.map((stem) => createSpectra(bins, stem.channels.length));
    const predictions = spectralComponents
      .flatMap(({ prediction }) => prediction ?? [])
      .toSorted((one, other) => Number(!one.signal) - Number(!other.signal))
      .map((own) => new OnlinePrediction(runtime, own, this.frame, { ...options, sampleRate }));
    this.predictions = new Map(predictions.map((own) => [own.prediction, own]));

    const cost = 0.003 * bins * channels;
    this.predict = [
      { cost, run: () => this.#begin() },
      ...predictions.flatMap((own) => own.predict),
      { cost, run: () => this.#measure() },
    ];
    this.fit = [
      ...onlyIf(
        () => !this.isSilent,
        [
          ...mixture.slide,
          { cost: cost * (2 + sources.list.length), run: () => this.#enter() },
          ...mixture.arrive,
          ...fitFrames(state),
          ...mixture.filter,
        ],
      ),
      { cost: cost * (1 + stems.length), run: () => this.#leave() },
    ];
    this.learn = onlyIf(
      () => pace.learns,
      [...learnFromFrames(state), ...predictions.flatMap((own) => own.learn)],
    );
  }

  /** Frees its memory. */
  close(): void {
    this.#state.runtime.close();
  }

  #begin(): void {
    const { power, spectra } = this.frame;
    addPower(power.fill(0), spectra);
    meanOf(power, this.#mean, 0);
    this.isSilent = this.#mean[0] < SILENCE;
    this.pace.advance(this.isSilent);
  }

  #measure(): void {
    const { power, level, spectra } = this.frame;
    if (this.predictions.size > 0) addPower(power.fill(0), spectra);
    if (level === power) return;
    const gains = this.#gains;
    for (let bin = 0; bin < power.length; bin++) {
      const magnitude = Math.sqrt(spectra.length * power[bin]);
      level[bin] = magnitude / spectra.length;
      gains[bin] = magnitude > 0 ? 1 / Math.sqrt(magnitude) : 0;
    }
  }

  /** σ follows each frame, so that no jump of the level matters. */
  #enter(): void {
    const { level, spectra } = this.frame;
    const { runtime, mixture, noise, level: lately } = this.#state;
    meanOf(level, this.#mean, 0);
    const mean = (this.#mean[0] += SILENCE);
    lately[0] += (lately[0] > 0 ? runtime.pace.rate : 1) * (mean - lately[0]);
    for (let bin = 0; bin < level.length; bin++)
      noise.current[bin] = NOISE.ofBin * level[bin] + NOISE.ofFrame * mean;
    mixture.observe(spectra, noise.current, this.#gains, this.#mean);
    this.#block.enter(this.frame);
  }

  /** Reads the images, and adds each prediction to the one that holds its component. */
  #leave(): void {
    const { images, model } = this;
    if (!this.isSilent) this.#block.leave();
    for (let stem = 0; stem < images.length; stem++) {
      const { components, channels } = this.options.stems[stem];
      if (this.isSilent) {
        for (let at = 0; at < channels.length; at++) images[stem][at].fill(0);
        continue;
      }
      this.#state.mixture.readImage(stem, images[stem]);
      for (let own = 0; own < components.length; own++) {
        const { prediction } = model.spectralComponents[components[own]];
        const predicted = prediction && this.predictions.get(prediction);
        for (let at = 0; predicted && at < channels.length; at++) {
          const image = images[stem][at];
          const part = predicted.spectra[channels[at]];
          for (let entry = 0; entry < image.length; entry++) image[entry] += part[entry];
        }
      }
    }
  }
}

/**
 * Single precision speeds up the fit of free powers. It brings each frame to one level, so all that is
 * learnt must be blind to the level, which patterns and an EM of the mixing are not.
 */
function gainsFromSingle(model: MixtureModel, channels: number): boolean {
  const { spatialComponents, spectralComponents, domain, sharpness = 1 } = model;
  const isBlind = ({ adapt, mixing, value, constraint }: SpatialComponent): boolean =>
    !constraint &&
    (adapt === "fixed" ||
      mixing === "diagonal" ||
      (mixing === "convolutive" && value.shape[1] === channels));
  return (
    domain !== "magnitude" &&
    sharpness === 1 &&
    spatialComponents.every(isBlind) &&
    spectralComponents.every(({ factors }) => factors.length === 0) &&
    spectralComponents.some(({ power }) => power?.adapt === "free")
  );
}
