import { type ResidualMode, separateSpectral } from "@fasst/separator";
import type { Audio } from "@fasst/tensor";
import { addScaled, peakOf, restOf } from "@fasst/tensor/arrays";
import { gridOf } from "@fasst/transforms";
import { cropModel } from "./crop.js";
import type { Fit, Recipe, RecipeOptions, Segment } from "./recipe.js";
import { leaveSome, restrain } from "./removal.js";
import { asLike, copyInto, silenceLike } from "./samples.js";
import { labelled, roundPlanes } from "./saved.js";
import { keptChannels, planStems, type Stem, type StemOptions } from "./stems.js";

// Beyond these peaks, the squared powers that estimation works with leave the range of its floors.
const SAFE_PEAKS = { least: 1e-12, most: 1e12 };

/** Fits one segment, at a length and a level that any recipe can take, and filters it. */
export async function separateSegment<Options extends RecipeOptions, Result extends Fit>(
  audio: Audio,
  recipe: Recipe<Options, Result>,
  options: Options & StemOptions,
  segment: Segment<Result>,
): Promise<{ stems: Stem[]; fit: Result }> {
  const { length } = audio.channels[0];
  const isAsItIs = recipe.segmentSeconds === Infinity;
  const gain = isAsItIs ? 1 : safeGain(audio);
  const levelled = gain === 1 ? audio : copyInto(silenceLike(audio, length), audio, { gain });
  const least = isAsItIs ? 0 : Math.ceil((recipe.minSeconds ?? 1) * audio.sampleRate);
  const padded = length < least ? copyInto(silenceLike(audio, least), levelled) : levelled;

  const fit = { ...(await recipe.fit(padded, options, segment)) };
  const covariance = length < least ? undefined : fit.covariance;
  const rendered = length < least ? undefined : fit.rendered;
  delete fit.covariance;
  delete fit.rendered;
  if (length < least) fit.model = cropModel(fit.model, gridOf(audio, fit.model.transform).frames);
  // Rounded before the filtering, so that a saved model gives the very same stems.
  if (!isAsItIs) roundPlanes(fit.model);
  fit.model = labelled(fit, audio, recipe.stemChannels?.(options));
  if (gain !== 1)
    fit.notes = [...(fit.notes ?? []), "The model is at a usual level, not the recording's."];

  const { residual, threads, precision, signal } = options;
  const plans = planStems(fit.stems, options);
  const groups = plans.map(({ components }) => components).filter((group) => group.length > 0);
  const hasNoise = !!fit.residual?.length;
  // The residual, and the sum of several stems, need every channel.
  const lists =
    hasNoise || options.twoStems !== undefined ? undefined : recipe.stemChannels?.(options);
  const images = await separateSpectral(levelled, fit.model, {
    groups,
    residual: hasNoise ? "drop" : residual,
    channels: lists?.filter((_, stem) => plans[stem].components.length > 0),
    covariance,
    rendered,
    threads,
    precision,
    signal,
  });
  if (hasNoise) addResidual(images, levelled, residual);
  const kept = keptChannels(recipe, options);
  const stems = plans.map(({ name, components, angle, othersShare, isNoise }, index) => {
    const isResidual = residual === "stem" && index === plans.length - 1;
    const image = components.length > 0 || isResidual ? images.shift() : undefined;
    const like = kept(audio, index);
    const samples = image
      ? asLike(lists ? image : kept(image, index), like)
      : silenceLike(like, length);
    if (lists && !isResidual && !isNoise)
      restrain(samples, kept(levelled, index), othersShare, options.reduce);
    if (gain !== 1) copyInto(samples, samples, { gain: 1 / gain });
    return { name, audio: samples, ...(angle !== undefined && { angle }) };
  });
  if (!lists && options.reduce !== undefined) leaveSome(stems, plans, options.reduce);
  return { stems, fit };
}

/** Spreads what `images` leave of `audio` over them, or makes it one more image, or drops it. */
function addResidual(images: Audio[], audio: Audio, mode: ResidualMode = "share"): void {
  if (mode === "drop") return;
  const channels = audio.channels.map((samples, channel) =>
    restOf(
      samples,
      images.map((image) => image.channels[channel]),
    ),
  );
  if (mode === "stem") images.push({ sampleRate: audio.sampleRate, channels });
  else {
    for (const image of images) {
      channels.forEach((rest, channel) =>
        addScaled(image.channels[channel], 1 / images.length, rest),
      );
    }
  }
}

function safeGain(audio: Audio): number {
  const peak = peakOf(audio);
  if (peak >= SAFE_PEAKS.least && peak <= SAFE_PEAKS.most) return 1;
  // A power of two loses no bit, and neither it nor its inverse may overflow.
  return 2 ** -Math.max(-1000, Math.min(1000, Math.round(Math.log2(peak))));
}
