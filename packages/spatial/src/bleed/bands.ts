import { analysePlanes, type Plane, type PlaneSpace, withPlanes } from "@fasst/kernels/operations";
import type { Audio, JobOptions } from "@fasst/tensor";
import { sumOf } from "@fasst/tensor/arrays";
import type { Covariance, Spectrogram } from "@fasst/transforms";
import { deferredStft, framingOf, lowBand } from "@fasst/transforms/planes";
import { searchedBins } from "./tracks.js";

/** Wide bands leave about twice the error of single bins, which shows beside the rest from this share on. */
const TREBLE = { hertz: 8000, share: 0.02 };
/** Of a wide band's frequency. */
const WIDTH = 0.01;

/** A take in the bins that are worth a fit of their own, and above them in wide bands. */
export interface Banded {
  /** All bins, which are computed only if someone reads them. */
  readonly whole: Spectrogram;
  readonly fine: Spectrogram;
  /** The first bin of each wide band, and then the number of bins. */
  readonly edges: readonly number[];
  /** The mean of X·Xᴴ over each of those, if there are any. */
  readonly wide?: Covariance;
}

/** The real and the imaginary plane of each channel. */
type Spectra = readonly (readonly Plane[])[];

/** Single bins go up to 4 kHz, or to 8 kHz if a track has much there. The others never leave the heap. */
export function analyseInBands(
  audio: Audio,
  windowLength: number,
  { threads }: JobOptions,
): Promise<Banded> {
  const whole = deferredStft(audio, windowLength);
  const { sampleRate, transform, channels, bins, frames } = whole;
  const framing = framingOf(windowLength, frames);
  return withPlanes({ threads }, (space) => {
    const spectra = audio.channels.map((samples) => analysePlanes(space, samples, framing));
    const low = searchedBins(windowLength, audio);
    const high = searchedBins(windowLength, audio, TREBLE.hertz);
    const count = high > low && hasTreble(space, spectra, low, high) ? high : low;
    const planes = spectra.flat().map((part) => part.slice(0, count).read().data);
    const grid = { sampleRate, transform, channels, bins, frames };
    const fine = lowBand({ ...grid, layout: "vector", planes }, count);
    const edges = wideEdges(count, bins);
    if (edges.length < 2) return { whole, fine, edges };
    const bands = edges.length - 1;
    const wide: Covariance = {
      ...{ ...grid, transform: { type: "qerb", windowLength, bins: bands }, bins: bands },
      ...{ layout: "hermitian", planes: poolProducts(space, spectra, edges) },
    };
    return { whole, fine, edges, wide };
  });
}

function hasTreble(space: PlaneSpace, spectra: Spectra, low: number, high: number): boolean {
  return spectra.some((parts) => {
    const [re, im] = parts.map((part) => part.slice(0, high));
    const [energies] = space.rowSums([re.times(re).plusProduct(im, im)]);
    return sumOf(energies.subarray(low)) > TREBLE.share * sumOf(energies.subarray(0, low));
  });
}

/** The first bin of each band from the bin `first` on, and then `end`. */
function wideEdges(first: number, end: number): number[] {
  const edges = [first];
  for (let edge = first; edge < end; edges.push(edge))
    edge = Math.min(end, edge + Math.ceil(WIDTH * edge));
  return edges;
}

/** The planes of a Hermitian covariance: real parts on and above the diagonal, and imaginary ones below it. */
function poolProducts(
  space: PlaneSpace,
  spectra: Spectra,
  edges: readonly number[],
): Float64Array[] {
  const [first, end] = [edges[0], edges[edges.length - 1]];
  const upper = spectra.map((parts) => parts.map((part) => part.slice(first, end)));
  const widths = space.column(edges.slice(1).map((edge, band) => edge - edges[band]));
  const rows = edges.map((edge) => edge - first);
  return upper.flatMap(([aRe, aIm], row) =>
    upper.map(([bRe, bIm], column) =>
      space.measure(() => {
        const product =
          row <= column
            ? aRe.times(bRe).plusProduct(aIm, bIm)
            : bIm.times(aRe).minus(bRe.times(aIm));
        return product.pooled(rows).over(widths).read().data;
      }),
    ),
  );
}
