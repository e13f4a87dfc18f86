import { averageModels, type Estimate, estimate, type EstimateOptions } from "@fasst/estimator";
import { startModel, type StartOptions } from "@fasst/priors";
import type { MixtureModel, ModelTemplate } from "@fasst/schema";
import { fingerprintOf, initsOf, readTemplate, spatialIndex } from "@fasst/schema/internal";
import { separateSpatial } from "@fasst/separator";
import { type Audio, bestAssignment, type JobOptions } from "@fasst/tensor";
import { dot, sumOf } from "@fasst/tensor/arrays";
import { computeCovariance, type Covariance } from "@fasst/transforms";
import { warnOfAnotherRecording } from "./saved.js";

/** How to fit a template: the options of `startModel` and of `estimate`. */
export interface FitModelOptions extends StartOptions, Omit<EstimateOptions, "onProgress"> {
  /** The recording's covariance in the template's transform, if you have it already. */
  covariance?: Covariance;
  /** Called if the template is a model that was fitted to another recording. */
  onWarning?: (message: string) => void;
}

const SEARCH_SHARE = 0.5;

/**
 * Starts a template on a recording, and estimates it. With `starts` that is done so many times, with
 * consecutive seeds, and the result is their mean, with the log-likelihoods of the best.
 */
export async function fitModel(
  audio: Audio,
  template: ModelTemplate,
  options: FitModelOptions = {},
): Promise<Estimate> {
  const { model, logLikelihood } = await fitUnmarked(audio, template, options);
  return { model: { ...model, fingerprint: fingerprintOf(audio) }, logLikelihood };
}

/** {@link fitModel} without the fingerprint, which every recipe's model gets later. */
export async function fitUnmarked(
  audio: Audio,
  template: ModelTemplate,
  options: FitModelOptions,
): Promise<Estimate> {
  const { seed = 1, onProgress } = options;
  const checked = readTemplate(template, undefined, options);
  const { starts = 1, transform } = checked;
  const searching = initsOf(checked).some(({ init }) => init.type === "find") ? SEARCH_SHARE : 0;
  const covariance = options.covariance ?? (await computeCovariance(audio, transform, options));

  const fits: Estimate[] = [];
  for (let start = 0; start < starts; start++) {
    const own = { ...options, seed: start === 0 ? seed : (seed + start) >>> 0 };
    const report = (share: number): void => onProgress?.((start + share) / starts);
    const initial = await startModel(audio, checked, {
      ...own,
      onProgress: (fraction) => report(searching * fraction),
    });
    if (start === 0) warnOfAnotherRecording(checked, audio, options);
    fits.push(
      await estimate(covariance, initial, {
        ...own,
        onProgress: ({ iteration, iterations }) =>
          report(searching + ((1 - searching) * iteration) / iterations),
      }),
    );
  }
  return starts > 1 ? meanOf(fits, checked, audio, options) : fits[0];
}

async function meanOf(
  fits: Estimate[],
  template: ModelTemplate,
  audio: Audio,
  { threads, precision, signal }: JobOptions,
): Promise<Estimate> {
  const job = { threads, precision, signal };
  const last = ({ logLikelihood }: Estimate): number => logLikelihood.at(-1) ?? 0;
  const [best, ...others] = fits.toSorted((one, other) => last(other) - last(one));
  const wanted = await separateSpatial(audio, best.model, job);
  const roles = rolesOf(template);
  const models = [best.model];
  for (const { model } of others) {
    const images = await separateSpatial(audio, model, job);
    const scores = wanted.map((one, row) =>
      images.map((other, column) =>
        roles[row] === roles[column] ? cosine(one, other) : -2 * roles.length,
      ),
    );
    models.push(reordered(model, bestAssignment(scores)));
  }
  return { ...best, model: await averageModels(models, job) };
}

/** Text that is the same for sources of which the template says the same. Fits may swap those. */
function rolesOf(template: ModelTemplate): string[] {
  const hidden = (key: string, value: unknown): unknown => {
    if (value instanceof Float64Array) return fingerprintOf({ sampleRate: 1, channels: [value] });
    return key === "spatial" ? undefined : value;
  };
  return template.spatialComponents.map((spatial, source) => {
    const own = template.spectralComponents.filter(
      (part) => spatialIndex(template, part) === source,
    );
    return JSON.stringify(
      [spatial, ...own].map((part) => ({ ...part, name: undefined })),
      hidden,
    );
  });
}

function cosine(one: Audio, other: Audio): number {
  const inner = (a: Audio, b: Audio): number =>
    sumOf(a.channels.map((samples, channel) => dot(samples, b.channels[channel])));
  return inner(one, other) / (Math.sqrt(inner(one, one) * inner(other, other)) || 1);
}

/** `model` with the values of source `order[j]` in the place of source j. */
function reordered(model: MixtureModel, order: number[]): MixtureModel {
  const { spatialComponents, spectralComponents } = model;
  const queues = order.map((source) =>
    spectralComponents.filter((component) => spatialIndex(model, component) === source),
  );
  return {
    ...model,
    spatialComponents: spatialComponents.map((own, source) => ({
      ...own,
      value: spatialComponents[order[source]].value,
    })),
    spectralComponents: spectralComponents.map((own) => ({
      ...(queues[spatialIndex(model, own)].shift() ?? own),
      spatial: own.spatial,
    })),
  };
}
