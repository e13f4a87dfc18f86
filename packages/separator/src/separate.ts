import { predict, type PredictOptions } from "@fasst/estimator";
import { applyChannelGains } from "@fasst/estimator/operations";
import { checkModel, type MixtureModel, type SpectralComponent } from "@fasst/schema";
import {
  type Audio,
  checkAudio,
  checkChoice,
  checkInteger,
  FasstError,
  PRECISIONS,
} from "@fasst/tensor";
import { addScaled, range, restOf, type Samples } from "@fasst/tensor/arrays";
import { type Covariance, type Grid, gridOf } from "@fasst/transforms";
import { wienerImages } from "./images.js";
import { bySource, type Group, type Part, resolveGroup } from "./parts.js";

/** The things that can be done with the noise's image. */
export const RESIDUAL_MODES = ["share", "stem", "drop"] as const;

/**
 * - `share`: is spread evenly over the images, so that those of a whole model add up to the input.
 * - `stem`: comes as one more image, the last.
 * - `drop`: is left out, which gives the plain Wiener images.
 */
export type ResidualMode = (typeof RESIDUAL_MODES)[number];

/** How to separate. */
export interface SeparateOptions extends PredictOptions {
  /** What becomes of the noise's image. Default: `share`. */
  residual?: ResidualMode;
  /** This recording's covariance in the model's transform, if you have it. It saves an analysis. */
  covariance?: Covariance;
  /** For each image, the only channels to compute, from 0. Default, and where one is missing: all. */
  channels?: readonly (readonly number[] | undefined)[];
}

/** How to separate by spectral components. */
export interface SeparateSpectralOptions extends SeparateOptions {
  /** What makes up each image. Default: one image for each spectral component. */
  groups?: readonly Group[];
}

/** The image of each spatial component, at the recording's rate, channel count and length. */
export function separateSpatial(
  audio: Audio,
  model: MixtureModel,
  options: SeparateOptions = {},
): Promise<Audio[]> {
  return separate(audio, model, options, () => bySource(model));
}

/**
 * The image of each group of spectral components. The filter always knows the whole model, so an
 * image does not depend on which others are asked for, but for its share of the residual.
 */
export function separateSpectral(
  audio: Audio,
  model: MixtureModel,
  options: SeparateSpectralOptions = {},
): Promise<Audio[]> {
  return separate(audio, model, options, () =>
    (options.groups ?? model.spectralComponents.map((_, index) => [index])).map((group, index) =>
      resolveGroup(model, group, index),
    ),
  );
}

async function separate(
  audio: Audio,
  model: MixtureModel,
  options: SeparateOptions,
  listGroups: () => SpectralComponent[][],
): Promise<Audio[]> {
  checkChoice("residual", options.residual ?? "share", RESIDUAL_MODES);
  checkChoice("precision", options.precision ?? "double", PRECISIONS);
  options.signal?.throwIfAborted();
  checkAudio(audio);
  const grid = gridOf(audio, model.transform);
  checkModel(model, grid);
  if (options.covariance) checkAnalysis(options.covariance, grid);
  const groups = listGroups();
  const { spectralComponents } = model;
  if (!spectralComponents.some(({ prediction }) => prediction))
    return filterGroups(audio, grid, model, groups, options);

  const { signals, rest } = await predict(audio, model, options);
  const images = await filterGroups(rest, grid, model, groups, {
    ...options,
    covariance: undefined,
  });
  groups.forEach((components, index) => {
    const wanted = options.channels?.[index] ?? range(grid.channels);
    // A choice of patterns is not among the model's components, and so gets no prediction.
    for (const signal of components.flatMap(
      (own) => signals[spectralComponents.indexOf(own)] ?? [],
    ))
      wanted.forEach((channel, at) =>
        addScaled(images[index].channels[at], 1, signal.channels[channel]),
      );
  });
  return images;
}

/** The Wiener images of `groups`, and the residual as the options ask. */
async function filterGroups(
  audio: Audio,
  grid: Grid,
  model: MixtureModel,
  groups: readonly SpectralComponent[][],
  options: SeparateOptions,
): Promise<Audio[]> {
  const { gains, ...steady } = model;
  if (gains) {
    const before = applyChannelGains(audio, gains, -1);
    const images = await filterGroups(before, grid, steady, groups, {
      ...options,
      covariance: undefined,
    });
    return images.map((image, at) => applyChannelGains(image, gains, 1, options.channels?.[at]));
  }
  const { residual: mode = "share" } = options;
  const noiseShare = mode === "share" ? 1 / groups.length : 0;
  const wholes = groups.map((components) => ({ components, noiseShare }));
  if (mode === "stem") wholes.push({ components: [], noiseShare: 1 });
  const parts = wholes.map((part, index): Part => ({
    ...part,
    channels: options.channels?.[index],
  }));
  for (const { channels } of parts) if (channels) checkChannels(channels, grid);

  const members = groups.flat();
  const addsUp =
    mode !== "drop" &&
    members.length === model.spectralComponents.length &&
    model.spectralComponents.every((component) => members.includes(component));
  if (!addsUp) return wienerImages(audio, grid, model, parts, options);

  // The last image is what the others leave: that saves a synthesis, and makes the sum exact.
  // The others are computed in its channels too, so no sample depends on which channels are asked for.
  const wanted = parts.map(({ channels }) => channels ?? range(grid.channels));
  const last = wanted[wanted.length - 1];
  const others = parts
    .slice(0, -1)
    .map((part, index) => ({ ...part, channels: [...new Set([...wanted[index], ...last])] }));
  const images = await wienerImages(audio, grid, model, others, options);
  const samplesOf = (image: number, channel: number): Samples =>
    images[image].channels[others[image].channels.indexOf(channel)];
  const restIn = (channel: number): Samples =>
    restOf(
      audio.channels[channel],
      images.map((_, image) => samplesOf(image, channel)),
    );
  return wanted.map((channels, image) => ({
    sampleRate: audio.sampleRate,
    channels: channels.map((channel) =>
      image < images.length ? samplesOf(image, channel) : restIn(channel),
    ),
  }));
}

function checkChannels(channels: readonly number[], grid: Grid): void {
  checkInteger("The number of channels of an image", channels.length, 1, grid.channels);
  for (const channel of channels)
    checkInteger("A channel of an image", channel, 0, grid.channels - 1);
}

function checkAnalysis(covariance: Covariance, grid: Grid): void {
  const sizes = ({ transform, channels, bins, frames }: Grid): string =>
    `${transform.type} of ${channels} channels, ${bins} bins and ${frames} frames`;
  if (sizes(covariance) === sizes(grid)) return;
  throw new FasstError(
    `The covariance is a ${sizes(covariance)}, but the recording needs a ${sizes(grid)}. ` +
      `Give that of this recording, or none.`,
  );
}
