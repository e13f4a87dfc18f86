import { modelNoise } from "@fasst/estimator";
import { suitsKernels, type Vectors, type Waveforms, withRuntime } from "@fasst/kernels/operations";
import type { MixtureModel } from "@fasst/schema";
import { type Audio, breathe, type JobOptions } from "@fasst/tensor";
import { peakOf, range } from "@fasst/tensor/arrays";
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
import { createPlanes, framingOf, isDeferred } from "@fasst/transforms/planes";
import { imagePart, loadFilter } from "./filter.js";
import type { Part } from "./parts.js";

type ImageOptions = JobOptions & { covariance?: Covariance };

// Images are made together, to share the work on the mixture, as far as this much memory allows.
const BATCH_BYTES = { stft: 2 ** 27, qerb: 2 ** 28 };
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
  // A single analysis errs no more than single samples do.
  const isSingle = precision === "single" && audio.channels[0] instanceof Float32Array;
  const imageBytes = (isDirect && precision === "single" ? 8 : 16) * grid.channels * length;
  const atOnce = Math.max(1, Math.floor(BATCH_BYTES.stft / imageBytes));
  return withRuntime({ ...grid, threads: options.threads }, async (runtime) => {
    const filter = loadFilter(runtime, model, grid.channels, await noiseOf(model, analyse));
    const write = filter(
      isDirect && (isSingle || !given || isDeferred(given))
        ? { framing, channels: audio.channels, precision: isSingle ? "single" : "double" }
        : analyse().planes,
    );
    const roomFor = (part: Part): Vectors | Waveforms => {
      const count = part.channels?.length ?? grid.channels;
      if (!isDirect) return createPlanes(grid, 2 * count);
      const Samples = isSingle ? Float32Array : Float64Array;
      return { framing, precision, channels: range(count).map(() => new Samples(length)) };
    };
    const audioOf = (out: Vectors | Waveforms): Audio =>
      "framing" in out
        ? { sampleRate: audio.sampleRate, channels: out.channels }
        : istft(
            { ...grid, transform, channels: out.length / 2, layout: "vector", planes: [...out] },
            length,
          );
    const images: Audio[] = [];
    for (let first = 0; first < parts.length; first += atOnce) {
      await breathe(options.signal);
      const batch = parts
        .slice(first, first + atOnce)
        .map((part) => ({ out: roomFor(part), part: imagePart(model, part) }));
      write(batch);
      images.push(...batch.map(({ out }) => audioOf(out)));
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
  const batch = Math.ceil(BATCH_BYTES.qerb / (16 * channels ** 2 * bins * frames));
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
      const own = parts
        .slice(first, first + batch)
        .map((part) => imagePart(model, { ...part, channels: undefined }));
      const filters = own.map((): Filter => writers.map(() => createPlanes(grid, 2 * channels)));
      writers.forEach((write, column) =>
        write(own.map((part, at) => ({ out: filters[at][column], part }))),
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
