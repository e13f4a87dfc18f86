// What is heard at each direction of a panned mix, for hints that go on to tell its sources apart.
import type { Sound } from "@fasst/evidence/cues";
import { createTensor, type Tensor } from "@fasst/tensor";
import { addProducts, addScaled, identity, once, range, rowOf } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { Bands, createPlanes } from "@fasst/transforms/planes";
import { pannedPlace } from "./diffuse.js";
import { BandFilter, createRowMatrix, type RowMatrix } from "./gains-by-band.js";
import type { PannedImage } from "./images.js";

/** Adds one bin of something to `rows`, which are zeros: the real and the imaginary part of each channel. */
type BinWriter = (rows: Float64Array[], bin: number, band: number) => void;

/**
 * What comes from each direction in mono, and then the rest, if more `images` than those have been found.
 * Without images the mixing is inverted, which takes no more directions than channels.
 */
export function soundsAt(
  mixture: Spectrogram,
  directions: readonly Float64Array[],
  images?: readonly PannedImage[],
): Sound[] {
  const { channels, frames } = mixture;
  const bands = new Bands(mixture);
  const even = createTensor([1, frames], 1);
  const filter = new BandFilter(
    images?.map(({ pan }) => pan) ?? directions.map((gains) => pannedPlace(gains, 0)),
    images?.map(({ rough }) => rough) ?? directions.map(() => even),
  );
  // The last of the lower bins has lost its imaginary part.
  const lowBins = images ? images[0].lows.bins - 1 : 0;
  const rowIn = (band: number): number => (images ? band : 0);

  const sounds = directions.map((weights, source) => {
    const image = images?.[source];
    const filtered = filteredBy(mixture, 1, rowIn, ([gains], band) =>
      filter.add(gains, band, source, weights),
    );
    const write: BinWriter = (rows, bin, band) => {
      if (!image || bin >= lowBins) return filtered(rows, bin, band);
      addBin(rows, image.lows, bin, [image.lows.channels === 1 ? [1] : weights]);
    };
    // In mono, the part that comes from all sides would count too little.
    const isDiffuse = image && image.lows.channels > 1;
    return soundOf(
      { ...mixture, channels: 1 },
      bands,
      write,
      isDiffuse ? powerOf(image) : undefined,
    );
  });
  if (!images || images.length === directions.length) return sounds;

  const unit = range(channels).map((channel) => rowOf(identity(channels), channel));
  const filtered = filteredBy(mixture, channels, rowIn, (matrix, band) =>
    matrix.forEach((gains, channel) => {
      gains[channel].fill(1);
      const minus = unit[channel].map((one) => -one);
      directions.forEach((_, source) => filter.add(gains, band, source, minus));
    }),
  );
  const writeRest: BinWriter = (rows, bin, band) => {
    if (bin >= lowBins) return filtered(rows, bin, band);
    addBin(rows, mixture, bin, unit);
    directions.forEach((gains, source) => {
      const { lows } = images[source];
      const matrix = lows.channels === 1 ? [...gains].map((gain) => [gain]) : unit;
      addBin(rows, lows, bin, matrix, -1);
    });
  };
  return [...sounds, soundOf(mixture, bands, writeRest)];
}

/** Writes the mixture under gains that `fill` gives for each band. */
function filteredBy(
  mixture: Spectrogram,
  channels: number,
  rowIn: (band: number) => number,
  fill: (gains: RowMatrix, row: number) => void,
): BinWriter {
  const gains = createRowMatrix(channels, mixture.channels, mixture.frames);
  let filled = -1;
  return (rows, bin, band) => {
    if (filled !== rowIn(band)) {
      for (const gain of gains.flat()) gain.fill(0);
      fill(gains, (filled = rowIn(band)));
    }
    const input = rowsOf(mixture, bin);
    rows.forEach((row, part) =>
      gains[part >> 1].forEach((gain, from) =>
        addProducts(row, gain, input[2 * from + (part & 1)]),
      ),
    );
  };
}

/** Adds a bin of a spectrogram to `rows`, with its channels mixed by a real `matrix`. */
function addBin(
  rows: Float64Array[],
  spectrogram: Spectrogram,
  bin: number,
  matrix: readonly ArrayLike<number>[],
  gain = 1,
): void {
  rowsOf(spectrogram, bin).forEach((input, part) =>
    matrix.forEach((weights, to) =>
      addScaled(rows[2 * to + (part & 1)], gain * weights[part >> 1], input),
    ),
  );
}

function rowsOf({ planes, frames }: Spectrogram, bin: number): Float64Array[] {
  return planes.map((plane) => plane.subarray(bin * frames, (bin + 1) * frames));
}

/** Reads the power of an image in one bin. */
function powerOf({ lows: { bins, frames }, lowPower, rough }: PannedImage): PowerReader {
  return (bin, band) =>
    bin < bins ? lowPower.subarray(bin * frames, (bin + 1) * frames) : rowOf(rough, band);
}

type PowerReader = (bin: number, band: number) => Float64Array;

/** A sound that is made bin by bin. It keeps only its bands, until more is asked for. */
function soundOf(like: Spectrogram, bands: Bands, write: BinWriter, power?: PowerReader): Sound {
  const { channels, bins, frames } = like;
  const [squares, ...rows] = range(2 * channels + 1).map(() => new Float64Array(frames));
  const powerIn: PowerReader =
    power ??
    ((bin, band) => {
      for (const row of [squares, ...rows]) row.fill(0);
      write(rows, bin, band);
      for (const row of rows) addProducts(squares, row, row);
      return squares;
    });
  const pooled = createTensor([bands.count, frames]);
  bands.eachBin((band, bin, width) => addRoots(rowOf(pooled, band), 1 / width, powerIn(bin, band)));

  const spectrogram = once(() => {
    const made = { ...like, planes: createPlanes(like, 2 * channels) };
    bands.eachBin((band, bin) => write(rowsOf(made, bin), bin, band));
    return made;
  });
  const magnitude = once(() => {
    const made = createTensor([bins, frames]);
    bands.eachBin((band, bin) => addRoots(rowOf(made, bin), 1, powerIn(bin, band)));
    return made;
  });
  return {
    bands,
    pooled,
    get spectrogram(): Spectrogram {
      return spectrogram();
    },
    get magnitude(): Tensor {
      return magnitude();
    },
  };
}

function addRoots(sums: Float64Array, gain: number, values: Float64Array): void {
  for (let at = 0; at < sums.length; at++) sums[at] += gain * Math.sqrt(values[at]);
}
