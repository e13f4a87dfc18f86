import { startSpectra } from "@fasst/dictionaries";
import { fitPower, type Spectrum } from "@fasst/estimator";
import {
  buildModel,
  type Evidence,
  fitEvidence,
  type Part,
  type Place,
  type SearchOptions,
} from "@fasst/evidence";
import { evidenceOfParts, freeFactor } from "@fasst/evidence/cues";
import { separateSpatial } from "@fasst/separator";
import type { Audio, JobOptions, Random, Tensor } from "@fasst/tensor";
import { addScaled, soften } from "@fasst/tensor/arrays";
import { type Spectrogram, stft } from "@fasst/transforms";
import { powerOf } from "@fasst/transforms/planes";
import { locateImages } from "./diffuse.js";
import { windowLasting } from "./power-plane.js";
import { project } from "./zones.js";

const PATTERNS = 16;
const SOFTENING = 0.1;
const DRY = { windowsMs: [64, 128], start: 8, iterations: 10 };
/** A window that holds most of the reverberation sees a source and its echoes as one direction. */
const DIFFUSE = { windowsMs: [128, 256, 512, 256], start: 14, iterations: 8 };

interface RefitJob extends SearchOptions {
  /** The share of each source that comes from all sides. */
  diffuse: number;
  random: Random;
}

/**
 * Each source as the mean of the separations by `rough` and by NMF models with several windows, whose
 * errors differ. Each model starts from the mean so far. A dry source comes in mono.
 */
export async function refit(
  audio: Audio,
  rough: Evidence,
  { diffuse, random, onProgress, ...job }: RefitJob,
): Promise<Audio[]> {
  const pans = rough.sources.map(({ parts }) => parts[0].place);
  const separate = async (evidence: Evidence): Promise<Audio[]> => {
    const images = await separateSpatial(audio, buildModel(evidence), { ...job, residual: "drop" });
    return diffuse > 0
      ? images
      : images.map((image, at) => ({ ...image, channels: [project(image, pans[at].value.data)] }));
  };
  const { windowsMs } = diffuse > 0 ? DIFFUSE : DRY;
  const means = await separate(rough);
  for (const [stage, milliseconds] of windowsMs.entries()) {
    onProgress?.((stage + 1) / (windowsMs.length + 1));
    const windowLength = windowLasting(milliseconds, audio.sampleRate);
    const [mixture, ...images] = [audio, ...means].map((one) => stft(one, windowLength));
    const start = await (diffuse > 0 ? startDiffuse : startDry)(mixture, images, pans, random, job);
    // Places that are being learnt improve from fit to fit, so the earlier fits then count less.
    const weight = diffuse > 0 ? 1 / 2 : 1 / (stage + 2);
    (await separate(await fitEvidence(start, job))).forEach(({ channels }, source) =>
      means[source].channels.forEach((mean, channel) => {
        addScaled(mean, -weight, mean);
        addScaled(mean, weight, channels[channel]);
      }),
    );
  }
  onProgress?.(1);
  return means;
}

/** Patterns that are fitted to the magnitudes of each image, at its pan. */
async function startDry(
  mixture: Spectrogram,
  images: Spectrogram[],
  pans: Place[],
  random: Random,
  job: JobOptions,
): Promise<Evidence> {
  const parts: Part[] = [];
  for (const [source, image] of images.entries()) {
    const options = { ...job, iterations: DRY.start };
    const [spectrum] = await startSpectra(...freshPatterns(image, random), options);
    parts.push({ place: pans[source], spectrum });
  }
  return evidenceOfParts(mixture, parts, DRY.iterations);
}

/** Patterns at a free place for each frequency. Places follow the loudest bins, so powers are fitted. */
async function startDiffuse(
  mixture: Spectrogram,
  images: Spectrogram[],
  pans: Place[],
  random: Random,
  job: JobOptions,
): Promise<Evidence> {
  const parts: Part[] = [];
  for (const [source, value] of locateImages(images, pans).entries()) {
    const options = { ...job, iterations: DIFFUSE.start, divergence: "kl" } as const;
    const { components } = await fitPower(...freshPatterns(images[source], random), options);
    parts.push({ place: { mixing: "convolutive", adapt: "free", value }, spectrum: components[0] });
  }
  const evidence = evidenceOfParts(mixture, parts, DIFFUSE.iterations);
  const estimation = { ...evidence.fitting?.estimation, update: "mm" } as const;
  return { ...evidence, fitting: { ...evidence.fitting, estimation } };
}

/** The power of an image, and random patterns to fit to it. */
function freshPatterns(image: Spectrogram, random: Random): [Tensor, Spectrum[]] {
  const factor = freeFactor(image, PATTERNS, () => 0.2 + random.uniform());
  return [{ shape: [image.bins, image.frames], data: softPower(image) }, [{ factors: [factor] }]];
}

/** The summed power of the channels in each bin, with a little of its neighbours'. */
export function softPower(image: Spectrogram): Float64Array {
  const power = soften(powerOf(image), image.frames, SOFTENING);
  if (image.channels > 1) addScaled(power, image.channels - 1, power);
  return power;
}
