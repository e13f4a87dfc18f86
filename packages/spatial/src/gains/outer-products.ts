import type { Tensor } from "@fasst/tensor";
import { dot } from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";

/** X·Xᴴ / |X|² in the frames of one frequency at a time: the directions, whatever their level. */
export class OuterProducts {
  /** |X|² in each frame. */
  readonly energy: Float64Array;
  /** The entries in each frame, ordered as the planes of a "hermitian" covariance. */
  readonly #entries: Float64Array[];

  constructor(readonly spectrogram: Spectrogram) {
    const { channels, frames } = spectrogram;
    this.energy = new Float64Array(frames);
    this.#entries = Array.from({ length: channels ** 2 }, () => new Float64Array(frames));
  }

  /** Moves to the frequency `bin`. */
  select(bin: number): void {
    const { planes, channels, frames } = this.spectrogram;
    const { energy } = this;
    const first = bin * frames;
    energy.fill(0);
    for (const plane of planes) {
      for (let n = 0; n < frames; n++) energy[n] += plane[first + n] * plane[first + n];
    }
    // The last entry holds the scale until its own turn comes.
    const scale = this.#entries[channels ** 2 - 1];
    for (let n = 0; n < frames; n++) scale[n] = energy[n] > 1e-200 ? 1 / energy[n] : 0;
    for (let row = 0; row < channels; row++) {
      for (let column = row; column < channels; column++) {
        const aRe = planes[2 * row],
          aIm = planes[2 * row + 1];
        const bRe = planes[2 * column],
          bIm = planes[2 * column + 1];
        const real = this.#entries[row * channels + column];
        const imag = this.#entries[column * channels + row];
        for (let n = 0, at = first; n < frames; n++, at++) {
          if (row < column) imag[n] = scale[n] * (aIm[at] * bRe[at] - aRe[at] * bIm[at]);
          real[n] = scale[n] * (aRe[at] * bRe[at] + aIm[at] * bIm[at]);
        }
      }
    }
  }

  /** The weighted mean of the products, of trace 1, with `loading` added to its diagonal. */
  mean(weights: Float64Array, loading: number): Required<Tensor> {
    const { channels } = this.spectrogram;
    const data = new Float64Array(channels ** 2);
    const imag = new Float64Array(channels ** 2);
    let trace = 0;
    for (let row = 0; row < channels; row++) {
      trace += data[row * (channels + 1)] = dot(weights, this.#entries[row * (channels + 1)]);
    }
    const scale = trace > 1e-200 ? 1 / trace : 0;
    for (let row = 0; row < channels; row++) {
      data[row * (channels + 1)] = scale * data[row * (channels + 1)] + loading;
      for (let column = row + 1; column < channels; column++) {
        const upper = row * channels + column,
          lower = column * channels + row;
        data[upper] = data[lower] = scale * dot(weights, this.#entries[upper]);
        imag[upper] = scale * dot(weights, this.#entries[lower]);
        imag[lower] = -imag[upper];
      }
    }
    return { shape: [channels, channels], data, imag };
  }

  /** out = Xᴴ·matrix·X / |X|² in each frame, for a Hermitian matrix. */
  quadraticForms(out: Float64Array, { data, imag }: Required<Tensor>): void {
    const { channels } = this.spectrogram;
    out.fill(0);
    for (let row = 0; row < channels; row++) {
      const diagonal = row * (channels + 1);
      const weight = data[diagonal],
        entry = this.#entries[diagonal];
      for (let n = 0; n < out.length; n++) out[n] += weight * entry[n];
      for (let column = row + 1; column < channels; column++) {
        const upper = row * channels + column;
        const re = 2 * data[upper],
          im = 2 * imag[upper];
        const real = this.#entries[upper],
          imaginary = this.#entries[column * channels + row];
        for (let n = 0; n < out.length; n++) out[n] += re * real[n] + im * imaginary[n];
      }
    }
  }
}
