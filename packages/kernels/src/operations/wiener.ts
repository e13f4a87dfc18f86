import type { Kernels } from "../generated/kernels.js";
import { fromColumn, type Operand } from "../runtime/operand.js";
import { type FilterSettings, sharpenedPower } from "./filtering.js";
import { filterOf } from "./filter-ends.js";
import type { Planes } from "./planes.js";
import { SourcePower } from "./source-power.js";
import { Spatial } from "./spatial.js";
import type { MixtureValues, WienerFilter } from "./types.js";

/** Applies C·Σ⁻¹, where C is the covariance of a part and Σ that of the model. */
export function wienerFilter(
  planes: Planes,
  { channels, sources }: MixtureValues,
  { noise, sharpness }: FilterSettings,
): WienerFilter {
  const { frames, power } = planes;
  const spatial = new Spatial(
    planes,
    channels,
    sources.map((source) => source.spatial),
  );
  const { blocks } = spatial;
  const powers = sources.map(({ spectra }) => SourcePower.of(spectra));
  spatial.noise.setColumn(0, noise);

  return filterOf(planes, channels, {
    // Σ⁻¹·X
    whiten(kernels, vectors) {
      powers.forEach((source, index) =>
        sharpenedPower(kernels, source, { out: spatial.powerOf(index), sharpness }),
      );
      for (const block of blocks) {
        spatial.prepare(kernels, block);
        kernels.whiten({
          ...spatial.sigmaOf(block),
          vectors: fromColumn(vectors, 2 * channels * block.first),
        });
      }
    },
    drawing(part, wanted, whitened) {
      const members = powers.map((source, index) =>
        part.components[index].map((values) => source.componentFor(values)),
      );
      return (kernels, image) => {
        kernels.setNoiseImage({
          ...{ image, whitened, noises: spatial.noise, share: part.noiseShare },
          columns: 2 * channels * frames,
        });
        members.forEach((components, source) => {
          if (components.length === 0) return;
          sharpenedPower(kernels, powers[source], { out: power, sharpness, components });
          addImage(kernels, spatial, { image, whitened, source, wanted });
        });
      };
    },
  });
}

/** Adds to the `wanted` channels of `image` that of a source whose power lies in the planes' scratch. */
function addImage(
  kernels: Kernels,
  spatial: Spatial,
  own: { image: Operand; whitened: Operand; source: number; wanted: readonly number[] },
): void {
  const { planes, channels, width, scratch, covariances, traceWeights } = spatial;
  const rank = spatial.ranks[own.source];
  for (const block of spatial.blocks) {
    const mixing = spatial.mixingOf(block, own.source);
    const operands = {
      image: fromColumn(own.image, 2 * channels * block.first),
      whitened: fromColumn(own.whitened, 2 * channels * block.first),
      power: fromColumn(planes.power, block.first),
      frames: block.count,
      ...{ channels, scratch, mixing, width, rank, covariance: covariances },
    };
    if (2 * rank < channels) {
      kernels.addImage(operands);
      continue;
    }
    kernels.spatialCovariance({ ...operands, traceWeights });
    for (const channel of new Set(own.wanted)) kernels.addImageChannel({ ...operands, channel });
  }
}
