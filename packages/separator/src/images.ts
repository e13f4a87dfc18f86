import { modelNoise } from "@fasst/estimator";
import { suitsKernels, withRuntime } from "@fasst/kernels/operations";
import type { MixtureModel } from "@fasst/schema";
import { type Audio, breathe, type JobOptions } from "@fasst/tensor";
import { peakOf } from "@fasst/tensor/arrays";
import {
  computeCovariance,
  type Covariance,
  type Filter,
  filterQerb,
  type Grid,
  istft,
  type QerbTransform,
  stft,
} from "@fasst/transforms";
import { createPlanes, framingOf } from "@fasst/transforms/planes";
import { imagePart, loadFilter } from "./filter.js";
import type { Part } from "./parts.js";

type ImageOptions = JobOptions & { covariance?: Covariance };

// QERB filters are applied together, to share the analysis, as far as this much memory allows.
const QERB_BATCH_BYTES = 2 ** 28;
const SINGLE_PEAKS = 1e12;

/** The Wiener image of each part. */
export async function wienerImages(
  audio: Audio,
  grid: Grid,
  model: MixtureModel,
  parts: readonly Part[],
  options: ImageOptions,
): Promise<Audio[]> {
  const { transform } = model;
  if (transform.type === "qerb") return qerbImages(audio, grid, model, transform, parts, options);
  const given = options.covariance?.layout === "vector" ? options.covariance : undefined;
  let spectrogram = given;
  const analyse = (): Covariance => (spectrogram ??= stft(audio, transform.windowLength));
  const { length } = audio.channels[0];
  const framing = framingOf(transform.windowLength, grid.frames);
  // Where they can, the kernels go from samples to samples, and no spectrum leaves their memory.
  const isDirect = suitsKernels(framing);
  const precision = options.precision === "single" && suitsSingle(audio) ? "single" : "double";
  const Samples =
    precision === "single" && audio.channels[0] instanceof Float32Array
      ? Float32Array
      : Float64Array;
  return withRuntime({ ...grid, threads: options.threads }, async (runtime) => {
    const filter = loadFilter(runtime, model, grid.channels, await noiseOf(model, analyse));
    const writeImage = filter(
      isDirect && !given ? { framing, channels: audio.channels } : analyse().planes,
    );
    const images: Audio[] = [];
    for (const part of parts) {
      await breathe(options.signal);
      const count = part.channels?.length ?? grid.channels;
      if (isDirect) {
        const channels = Array.from({ length: count }, () => new Samples(length));
        writeImage({ framing, channels, precision }, imagePart(model, part));
        images.push({ sampleRate: audio.sampleRate, channels });
      } else {
        const image = { ...grid, transform, channels: count };
        const planes = createPlanes(image, 2 * count);
        writeImage(planes, imagePart(model, part));
        images.push(istft({ ...image, layout: "vector", planes }, length));
      }
    }
    return images;
  });
}

/** The filter itself is always in double. Its output is rounded, unless the level is extreme. */
function suitsSingle(audio: Audio): boolean {
  const peak = peakOf(audio);
  return peak > 1 / SINGLE_PEAKS && peak < SINGLE_PEAKS;
}

async function qerbImages(
  audio: Audio,
  grid: Grid,
  model: MixtureModel,
  transform: QerbTransform,
  parts: readonly Part[],
  options: ImageOptions,
): Promise<Audio[]> {
  const { channels, bins, frames } = grid;
  const noise = await noiseOf(
    model,
    () => options.covariance ?? computeCovariance(audio, transform, options),
  );
  const batch = Math.ceil(QERB_BATCH_BYTES / (16 * channels ** 2 * bins * frames));
  return withRuntime({ ...grid, threads: options.threads }, async (runtime) => {
    const filter = loadFilter(runtime, model, channels, noise);
    const [zeros, ones] = [
      new Float64Array(bins * frames),
      new Float64Array(bins * frames).fill(1),
    ];
    // Column j of a filter is the image of the j-th unit vector.
    const writers = audio.channels.map((_, column) =>
      filter(
        Array.from({ length: 2 * channels }, (_, plane) => (plane === 2 * column ? ones : zeros)),
      ),
    );
    const images: Audio[] = [];
    for (let first = 0; first < parts.length; first += batch) {
      const filters = parts.slice(first, first + batch).map((part): Filter =>
        writers.map((writeImage) => {
          const column = createPlanes(grid, 2 * channels);
          writeImage(column, imagePart(model, { ...part, channels: undefined }));
          return column;
        }),
      );
      images.push(...(await filterQerb(audio, transform, filters, options)));
    }
    return images.map((image, index) => ({
      ...image,
      channels: parts[index].channels?.map((channel) => image.channels[channel]) ?? image.channels,
    }));
  });
}

/** The model's noise. Only one that is missing, or zero somewhere, needs the recording's power. */
async function noiseOf(
  model: MixtureModel,
  analyse: () => Covariance | Promise<Covariance>,
): Promise<Float64Array> {
  const { noisePsd } = model;
  if (noisePsd?.data.every((value) => value > 0)) return noisePsd.data;
  return modelNoise(model, await analyse());
}
