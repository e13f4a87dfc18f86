import { estimate, fitPower, meanPower, type Spectrum } from "@fasst/estimator";
import { buildModel, type Part } from "@fasst/evidence";
import { evidenceOfParts } from "@fasst/evidence/cues";
import type { Factor, MixtureModel } from "@fasst/schema";
import { createTensor, type JobOptions, type Random } from "@fasst/tensor";
import { addScaled, range, rowSums, soften } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { powerOf } from "@fasst/transforms/planes";
import { noDemixing } from "../../demixing.js";

const PATTERNS = 16;
const ITERATIONS = { shared: 30, patterns: 30, describing: 15, demixing: 10, guided: 20 };
const LEAST_POWER = 1e-4;
const SOFTENING = 0.3;
// The gain of a source in the demixed channels that are not its own.
const LEAK = { blind: 0.01, guided: 0.05 };

/**
 * Fits the jointly diagonal model (Sekiguchi and others, 2020) with no knowledge of the sources:
 * first with one level for all frequencies of a source, as in independent vector analysis, and then
 * with spectral patterns.
 */
export async function fitBlindly(
  spectrogram: Spectrogram,
  count: number,
  random: Random,
  job: JobOptions,
): Promise<MixtureModel> {
  const { bins, frames } = spectrogram;
  const levels = range(count).map(() => ({
    factors: [
      {
        frequencyBlobs: {
          adapt: "fixed",
          value: { shape: [bins, 1], data: meanPower(spectrogram) },
        },
        timeWeights: {
          adapt: "free",
          value: createTensor([1, frames], () => 0.5 + 0.5 * random.uniform()),
        },
      } satisfies Factor,
    ],
  }));
  const initial = diagonalModel(spectrogram, levels, LEAK.blind);
  const { model } = await estimate(spectrogram, initial, { ...job, iterations: ITERATIONS.shared });
  const spectralComponents = model.spectralComponents.map(({ spatial, factors }) => ({
    spatial,
    factors: [
      splitPattern(factors[0].frequencyBlobs.value.data, factors[0].timeWeights.value.data, random),
    ],
  }));
  const options = { ...job, iterations: ITERATIONS.patterns };
  return (await estimate(spectrogram, { ...model, spectralComponents }, options)).model;
}

/** Fits the jointly diagonal model from the images of an earlier separation. */
export async function fitFromImages(
  spectrogram: Spectrogram,
  images: readonly Spectrogram[],
  random: Random,
  job: JobOptions,
): Promise<MixtureModel> {
  const { bins, frames } = spectrogram;
  const floors = new Float64Array(bins * frames);
  meanPower(spectrogram).forEach((power, bin) =>
    floors.fill(power, bin * frames, (bin + 1) * frames),
  );
  const powers = images.map((image) => {
    const data = soften(powerOf(image), frames, SOFTENING);
    addScaled(data, LEAST_POWER, floors);
    return { shape: [bins, frames], data };
  });
  const known = powers.map((value) => ({ factors: [], power: { adapt: "fixed" as const, value } }));
  const initial = diagonalModel(spectrogram, known, LEAK.guided);
  const { model } = await estimate(spectrogram, initial, {
    ...job,
    iterations: ITERATIONS.demixing,
  });
  const spectralComponents = [];
  for (const [spatial, power] of powers.entries()) {
    const factor = splitPattern(
      rowSums(power.data, power.shape[0]).map((sum) => sum / frames),
      new Float64Array(frames).fill(1),
      random,
    );
    const options = { ...job, iterations: ITERATIONS.describing };
    spectralComponents.push(
      ...(await fitPower(power, [{ spatial, factors: [factor] }], options)).components,
    );
  }
  const options = { ...job, iterations: ITERATIONS.guided };
  return (await estimate(spectrogram, { ...model, spectralComponents }, options)).model;
}

/** The model whose demixing is the identity, and whose sources take the channels in turn. */
function diagonalModel(
  spectrogram: Spectrogram,
  spectra: readonly Spectrum[],
  leak: number,
): MixtureModel {
  const { channels } = spectrogram;
  const parts = spectra.map((spectrum, source): Part => {
    const value = createTensor([channels], (channel) =>
      channel % spectra.length === source % channels ? 1 : leak,
    );
    return { spectrum, place: { mixing: "diagonal", adapt: "free", value } };
  });
  const evidence = evidenceOfParts(spectrogram, parts);
  return buildModel({
    ...evidence,
    fitting: { ...evidence.fitting, demixing: noDemixing(spectrogram) },
  });
}

/** Free patterns that differ at random and add up to about `spectrum` × `levels`. */
function splitPattern(spectrum: Float64Array, levels: Float64Array, random: Random): Factor {
  const vary = (value: number): number => value * (0.1 + 1.8 * random.uniform());
  const blobs = createTensor([spectrum.length, PATTERNS], (at) =>
    vary(spectrum[Math.floor(at / PATTERNS)]),
  );
  const weights = createTensor(
    [PATTERNS, levels.length],
    (at) => vary(levels[at % levels.length]) / PATTERNS,
  );
  return {
    frequencyBlobs: { adapt: "free", value: blobs },
    timeWeights: { adapt: "free", value: weights },
  };
}
