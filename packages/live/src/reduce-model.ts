import { startPatterns } from "@fasst/dictionaries/internal";
import { fitPower, spectralPower } from "@fasst/estimator";
import { NOISE } from "@fasst/evidence/cues";
import type { Factor, MixtureModel, ModelStem, SpectralComponent } from "@fasst/schema";
import { initsOf, readTemplate, spatialIndex } from "@fasst/schema/internal";
import { createRandom, createTensor, FasstError, type Tensor } from "@fasst/tensor";
import { quantiles, rootsOf, rowOf } from "@fasst/tensor/arrays";
import { count } from "@fasst/tensor/wording";
import type { LiveOptions } from "./options.js";
import { REVERBERATION } from "./source.js";

const LEARNT = { patterns: 24, iterations: 20 };
/** The median of a noise's power over its mean, for a power that follows the noise loosely. */
const MEDIAN_OF_NOISE = 0.7;
const JOB = { threads: 1 };

/**
 * What a fitted model knows that holds for other sound, as a model of one frame. A power for every bin
 * becomes a noise's spectrum, or patterns if its source shares its place, or else nothing.
 */
export async function reduceModel(
  fitted: MixtureModel,
  { channels, seed = 1 }: LiveOptions,
): Promise<MixtureModel> {
  const template = readTemplate(fitted, undefined, {});
  const open = initsOf(template).at(0);
  if (open) {
    throw new FasstError(
      `The model is not fitted: ${open.path} has an "init", which needs the whole recording. ` +
        `Fit it to a sound check, and give the saved fit.`,
    );
  }
  const model = template as MixtureModel;
  const own = model.spatialComponents[0].value.shape[0];
  if (own !== channels) {
    throw new FasstError(
      `The model is of ${count(own, "channel")}, and the input has ${channels}. ` +
        `Give the same channels as in the sound check.`,
    );
  }
  const { spectralComponents: all, formatVersion, sampleRate, transform, demixing } = model;
  const stems: ModelStem[] =
    model.stems ??
    all.map(({ name }, at) => ({ name: name ?? `spectral-${at}`, components: [at] }));
  const stemOf = (at: number): string | undefined =>
    stems.find(({ components }) => components.includes(at))?.name;
  const isBehind = (at: number): boolean =>
    [NOISE, undefined].includes(stemOf(at)) || !!all[at].prediction;
  const hasRival = (at: number): boolean =>
    all.some(
      (other, index) =>
        !isBehind(index) &&
        stemOf(index) !== stemOf(at) &&
        (channels === 1 || spatialIndex(model, other) === spatialIndex(model, all[at])),
    );
  const hasPlanes = all.some(({ power }) => power && power.value.shape[1] > 1);
  const isMagnitude = model.domain === "magnitude";

  const reduce = async (component: SpectralComponent, at: number): Promise<SpectralComponent> => {
    const { name, spatial, factors, power, prediction } = component;
    const kept = {
      name,
      spatial,
      ...(prediction && { prediction: withoutValues(prediction, stemOf(at)) }),
    };
    if (!hasPlanes) return { ...kept, power, factors: factors.map(timeless) };
    const plane = await spectralPower([{ factors, power }], JOB);
    const [bins] = plane.shape;
    if (isBehind(at) || !hasRival(at)) {
      const value = createTensor([bins, 1], (bin) =>
        stemOf(at) === NOISE
          ? quantiles(rowOf(plane, bin), 0.5)[0] ** (isMagnitude ? 2 : 1) / MEDIAN_OF_NOISE
          : 1,
      );
      return { ...kept, factors: [], power: { adapt: "fixed", value } };
    }
    const magnitudes: Tensor = isMagnitude ? plane : { ...plane, data: rootsOf(plane.data) };
    const start = { factors: [startPatterns(magnitudes, LEARNT.patterns, createRandom(seed))] };
    const settings = { ...JOB, iterations: LEARNT.iterations, divergence: "kl" } as const;
    const [learnt] = (await fitPower(magnitudes, [start], settings)).components;
    return { ...kept, factors: learnt.factors.map(timeless) };
  };
  const spectralComponents: SpectralComponent[] = [];
  for (const [at, component] of all.entries()) spectralComponents.push(await reduce(component, at));
  const hasPatterns = spectralComponents.some(({ factors }) => factors.length > 0);
  const { domain, sharpness } = model;
  return {
    ...{ formatVersion, sampleRate, transform, stems, spectralComponents },
    ...(demixing && { demixing }),
    ...(!hasPlanes && { domain, sharpness }),
    ...(hasPlanes && hasPatterns && { domain: "magnitude", sharpness: 1.5 }),
    spatialComponents: model.spatialComponents.map(({ blockFrames, value, ...place }) => ({
      ...place,
      value: blockFrames === undefined ? value : lastBlock(value),
    })),
  };
}

/** A factor with time weights for one frame. */
function timeless({ frequencyBlobs, frequencyWeights, timeWeights, constraint }: Factor): Factor {
  const { type, probabilities, options } = constraint ?? {};
  return {
    frequencyBlobs,
    ...(frequencyWeights && { frequencyWeights }),
    timeWeights: { adapt: "free", value: createTensor([timeWeights.value.shape[0], 1], 1) },
    ...(type !== undefined && { constraint: { type, probabilities, options } }),
  };
}

function withoutValues(
  prediction: NonNullable<SpectralComponent["prediction"]>,
  stem?: string,
): typeof prediction {
  const { windowLength, delay, taps, signal } = prediction;
  if (!signal || stem === REVERBERATION) return { adapt: "free", windowLength, delay, taps };
  throw new FasstError(
    "The model has a known track at the times of its own recording, so it cannot run live. " +
      "Save the sound check without it, and give the known track to the live job.",
  );
}

/** Where a source that moved ended. */
function lastBlock({ shape, data, imag }: Tensor): Tensor {
  const blocks = shape[shape.length - 1];
  const last = (values: Float64Array): Float64Array =>
    values.filter((_, at) => at % blocks === blocks - 1);
  return { shape: shape.slice(0, -1), data: last(data), ...(imag && { imag: last(imag) }) };
}
