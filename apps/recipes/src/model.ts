import type { EstimateOptions } from "@fasst/estimator";
import type {
  MixtureModel,
  ModelTemplate,
  Names,
  ParameterTemplate,
  ResolveOptions,
} from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { type Audio, checkChoice, type JobOptions } from "@fasst/tensor";
import { computeCovariance } from "@fasst/transforms";
import { fitUnmarked, type FitModelOptions } from "./fit-model.js";
import type { Fit, Recipe, StemPlan } from "./recipe.js";
import { warnOfAnotherRecording } from "./saved.js";
import { separate } from "./separate.js";
import type { Stem, StemOptions } from "./stems.js";

export { fitModel, type FitModelOptions } from "./fit-model.js";

/** How to run a model as a recipe. */
export interface ModelRecipeOptions
  extends
    Omit<ResolveOptions, "seed" | "modelName">,
    Pick<EstimateOptions, "noiseStart" | "noiseEnd" | "matchScale" | "warmStart" | "tolerance"> {
  /** The model's name, for messages. */
  name?: string;
  /** Your own constraints that the model names. */
  constraints?: EstimateOptions["constraints"];
  /** Makes each spatial or each spectral component a stem. Default: the model's `stems`, or `spatial`. */
  by?: "spatial" | "spectral";
  /** Called if the model was fitted to another recording. Default: that goes into the fit's notes. */
  onWarning?: FitModelOptions["onWarning"];
}

/** How to filter a recording by a fitted model. */
export interface ApplyOptions
  extends StemOptions, JobOptions, Names, Pick<ModelRecipeOptions, "by"> {
  /** Called if the model was fitted to another recording. */
  onWarning?: (message: string) => void;
}

const SEGMENT_SECONDS = 60;

/**
 * A recipe that fits your model. One that leaves the number of frames open takes long recordings in
 * segments, each starting from what the last learnt; any other is fitted to the whole recording.
 */
export function modelRecipe(template: ModelTemplate, settings: ModelRecipeOptions = {}): Recipe {
  const { name, by, onWarning, ...fitting } = settings;
  const plan = planOf(template, by);
  return {
    name: name ?? "model",
    summary: "Your own model",
    minChannels: 1,
    minSeconds: 0,
    segmentSeconds: hasItsOwnLength(template) ? Infinity : SEGMENT_SECONDS,
    stemNames: () => plan.stems.map((stem) => stem.name),
    stemChannels: () => (by === undefined ? channelsOf(template) : undefined),

    async fit(
      audio,
      { iterations, noise, seed, threads, precision, signal, onProgress },
      { previous },
    ) {
      const notes: string[] = [];
      const covariance = await computeCovariance(audio, template.transform, {
        threads,
        precision,
        signal,
      });
      const fit = await fitUnmarked(audio, template, {
        ...fitting,
        ...{ iterations, noise, seed, threads, precision, signal, onProgress, covariance },
        modelName: name,
        previous: previous?.model,
        onWarning: onWarning ?? ((message) => notes.push(message)),
      });
      return { ...fit, ...plan, covariance, ...(notes.length > 0 && { notes }) };
    },
  };
}

/** The stems that a fitted model gives as it is. A recipe's saved model gives the recipe's stems. */
export async function applyModel(
  audio: Audio,
  model: MixtureModel,
  { by, ...options }: ApplyOptions = {},
): Promise<Stem[]> {
  const asItIs: Recipe = {
    ...modelRecipe(model, { by }),
    segmentSeconds: Infinity,
    fit: () => Promise.resolve({ model, logLikelihood: [], ...planOf(model, by) }),
  };
  const { stems } = await separate(audio, asItIs, options);
  warnOfAnotherRecording(model, audio, options);
  return stems;
}

function planOf(
  template: ModelTemplate,
  by: ModelRecipeOptions["by"],
): Pick<Fit, "stems" | "residual"> {
  const { stems, spectralComponents } = template;
  if (by !== undefined || !stems) return { stems: stemsBy(by ?? "spatial", template) };
  // Stems with channels of their own never add up to the recording, so nothing is spread over them.
  if (channelsOf(template)) return { stems };
  const taken = new Set(stems.flatMap(({ components }) => components));
  return { stems, residual: [...spectralComponents.keys()].filter((index) => !taken.has(index)) };
}

function channelsOf({ stems = [] }: ModelTemplate): number[][] | undefined {
  const lists = stems.flatMap(({ channels }) => (channels ? [channels] : []));
  return lists.length > 0 ? lists : undefined;
}

function stemsBy(by: "spatial" | "spectral", template: ModelTemplate): StemPlan[] {
  checkChoice("by", by, ["spatial", "spectral"]);
  const { spatialComponents, spectralComponents } = template;
  return (by === "spatial" ? spatialComponents : spectralComponents).map(({ name }, index) => ({
    name: name ?? `${by}-${index}`,
    components: spectralComponents.flatMap((component, at) => {
      const owner = by === "spatial" ? spatialIndex(template, component) : at;
      return owner === index ? [at] : [];
    }),
  }));
}

/** Whether the model says something about particular frames. */
function hasItsOwnLength({ spatialComponents, spectralComponents }: ModelTemplate): boolean {
  const isGiven = ({ value, init }: Partial<ParameterTemplate> = {}): boolean =>
    value !== undefined || init?.type === "npy" || init?.type === "mask";
  return (
    spatialComponents.some((component) => component.blockFrames && isGiven(component)) ||
    spectralComponents.some(
      ({ factors, power, prior, prediction }) =>
        isGiven(prediction?.signal) ||
        isGiven(prediction?.gains) ||
        isGiven(power) ||
        isGiven({ value: prior?.power, init: prior?.init }) ||
        typeof prior?.weight === "object" ||
        factors.some(
          ({ timeWeights, timeBlobs, constraint }) =>
            isGiven(timeWeights) || isGiven(timeBlobs) || constraint?.stateGains,
        ),
    )
  );
}
