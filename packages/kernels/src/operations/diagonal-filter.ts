import { COLUMN_BYTES, fromColumn } from "../runtime/operand.js";
import { Diagonal } from "./diagonal.js";
import { type FilterSettings, sharpenedPower } from "./filtering.js";
import { filterOf } from "./filter-ends.js";
import type { Planes } from "./planes.js";
import { SourcePower } from "./source-power.js";
import type { MixtureValues, Values, WienerFilter } from "./types.js";

/** Demixes, gives each demixed channel the part's share of its variance λ, and mixes again. */
export function diagonalFilter(
  planes: Planes,
  { channels, sources }: MixtureValues,
  demixing: Values,
  { noise, sharpness }: FilterSettings,
): WienerFilter {
  const { workspace, frames, power, all } = planes;
  const diagonal = new Diagonal(
    planes,
    channels,
    sources.map(({ spatial }) => spatial),
    demixing,
  );
  const { scratch } = diagonal;
  const powers = sources.map(({ spectra }) => SourcePower.of(spectra));
  const everyChannel = [...Array(channels).keys()];
  const vectors = planes.scratch(2 * channels);
  const spare = workspace.scratch(COLUMN_BYTES);
  const operands = { vectors, channels, frames };
  const columns = 2 * channels * frames;
  diagonal.noise.setColumn(0, noise);

  return filterOf(planes, channels, {
    // Q·X / λ
    whiten(kernels, whitened) {
      powers.forEach((source, index) =>
        sharpenedPower(kernels, source, { out: diagonal.plane(diagonal.powers, index), sharpness }),
      );
      kernels.copyEntries({ out: vectors, source: whitened, columns });
      kernels.transformVectors({
        ...operands,
        out: whitened,
        matrix: diagonal.demixing,
        rows: channels,
      });
      for (const channel of everyChannel) {
        diagonal.mix(kernels, { out: power, start: diagonal.noise, channel });
        kernels.invertVariances({ fit: spare, variances: power, observed: power, frames, scratch });
        kernels.scaleChannel({
          ...operands,
          vectors: fromColumn(whitened, 2 * channel),
          gains: power,
        });
      }
    },
    drawing(part, wanted, whitened) {
      const noiseShare = planes.createNoise();
      noiseShare.setColumn(
        0,
        noise.map((value) => part.noiseShare * value),
      );
      const members = powers.map((source, index) =>
        part.components[index].map((values) => source.componentFor(values)),
      );
      return (kernels, image) => {
        members.forEach((components, index) => {
          const out = diagonal.plane(diagonal.powers, index);
          if (components.length === 0) kernels.clear({ out, columns: all.count });
          else sharpenedPower(kernels, powers[index], { out, sharpness, components });
        });
        kernels.copyEntries({ out: vectors, source: whitened, columns });
        for (const channel of everyChannel) {
          diagonal.mix(kernels, { out: power, start: noiseShare, channel });
          kernels.scaleChannel({
            ...operands,
            vectors: fromColumn(vectors, 2 * channel),
            gains: power,
          });
        }
        for (const channel of wanted) {
          kernels.transformVectors({
            ...operands,
            out: fromColumn(image, 2 * channel),
            matrix: diagonal.inverse.at(2 * channels * channel),
            rows: 1,
          });
        }
      };
    },
  });
}
