import { resampleSpectra } from "@fasst/dictionaries/internal";
import type { Place } from "@fasst/evidence";
import { NOISE } from "@fasst/evidence/cues";
import type {
  Factor,
  MixtureModel,
  ModelStem,
  SpatialComponent,
  SpectralComponent,
} from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { cholesky, createTensor, type Tensor } from "@fasst/tensor";
import { identity, range, sumOf } from "@fasst/tensor/arrays";
import type { Grid } from "@fasst/transforms";
import {
  adjoint,
  type Complex,
  covariancesOf,
  gainsOf,
  inverse,
  overBins,
  product,
} from "./covariances.js";
import type { LiveJob, LiveSource } from "./source.js";

/** White noise has half the power under a saved model's sine window that it has in a live frame. */
export const POWER_PER_STFT = 2;
const DEMIXING_RIDGE = 1e-4;
/** The balance of tracks is measured up to here. */
const BALANCE = { sampleRate: 8000, windowLength: 256 };

/** The job that goes on from a model of one frame, as `reduceModel` makes it. */
export function savedJob(model: MixtureModel, channels: number): LiveJob {
  const { stems = [], spatialComponents, spectralComponents, domain, sharpness } = model;
  if (stems.some((stem) => stem.channels)) return tracksJob(model, stems, channels);
  const places = spatialComponents.map((place) => placeOf(model, place));
  const sources = stems.flatMap(({ name, components }): LiveSource[] => {
    const all = components.map((at) => spectralComponents[at]);
    if (all.length === 0) return [{ name, plays: [] }];
    if (all.some(({ prediction }) => prediction)) return [{ name, follows: "room" }];
    return [...new Set(all.map((own) => spatialIndex(model, own)))].map((index) => {
      const here = all.filter((own) => spatialIndex(model, own) === index);
      return { name, ...places[index], ...soundOf(model, name, spatialComponents[index], here) };
    });
  });
  return {
    sources,
    ...(sources.some(({ spectra }) => spectra) && { fitting: { domain, sharpness } }),
  };
}

/** A pan if it is one, which a cue then follows. Otherwise its covariances, from which learning goes on. */
function placeOf(model: MixtureModel, place: SpatialComponent): Pick<LiveSource, "pan" | "place"> {
  const { mixing, value, constraint } = place;
  const [left, right] = value.data;
  if (
    mixing === "instantaneous" &&
    !constraint &&
    value.shape.join() === "2,1" &&
    left * right >= 0
  )
    return { pan: (180 / Math.PI) * Math.atan2(Math.abs(right), Math.abs(left)) - 45 };
  return {
    place(grid): Place {
      if (mixing !== "instantaneous") {
        const own = overBins(covariancesOf(model, place, grid).map(cholesky));
        return { mixing: "convolutive", adapt: "free", value: own, constraint };
      }
      const size = Math.sqrt(gainsOf(model, place)[0]) || 1;
      return { ...place, value: { ...value, data: value.data.map((gain) => gain / size) } };
    },
  };
}

/** Live places have a gain of 1, so that of the saved one goes into the spectra. */
function soundOf(
  model: MixtureModel,
  name: string,
  place: SpatialComponent,
  components: readonly SpectralComponent[],
): Pick<LiveSource, "kind" | "floor" | "spectra"> {
  const regrid = (rows: Tensor, grid: Grid, isScaled: boolean): Tensor => {
    const gains = isScaled ? gainsOf(model, place) : undefined;
    const data = rows.data.map((own, at) => own * (gains?.[Math.floor(at / rows.shape[1])] ?? 1));
    return resampleSpectra({ ...rows, data }, model, grid);
  };
  const lists = components.map(({ factors }) => factors).filter(({ length }) => length > 0);
  if (lists.length > 0) {
    const adapt = (factor: Factor, grid: Grid, isFirst: boolean): Factor => {
      const value = regrid(factor.frequencyBlobs.value, grid, isFirst);
      return { ...factor, frequencyBlobs: { ...factor.frequencyBlobs, value } };
    };
    return {
      spectra: (grid) => lists.map((own) => own.map((one, at) => adapt(one, grid, at === 0))),
    };
  }
  const { power } = components[0];
  if (name !== NOISE || !power) return {};
  return {
    kind: "noise",
    floor: (grid) => regrid(power.value, grid, true).data.map((own) => POWER_PER_STFT * own),
  };
}

/** Tracks are demixed by the inverse of how each channel's source reaches the others. */
function tracksJob(model: MixtureModel, stems: readonly ModelStem[], channels: number): LiveJob {
  const microphones = stems.map((stem) => stem.channels ?? range(channels));
  const covariancesOn = (grid: Grid): (Complex[] | undefined)[] =>
    stems.map(({ components }) => {
      const first = model.spectralComponents.at(components.at(0) ?? Infinity);
      return (
        first && covariancesOf(model, model.spatialComponents[spatialIndex(model, first)], grid)
      );
    });
  let made: { covariances: (Complex[] | undefined)[]; demixing: Complex[] } | undefined;
  const on = (grid: Grid): NonNullable<typeof made> => {
    if (made) return made;
    const covariances = covariancesOn(grid);
    const demixing = range(grid.bins).map((bin) => {
      const mixing = { ...identity(channels), imag: new Float64Array(channels ** 2) };
      microphones.forEach(([own], source) => {
        const covariance = covariances[source]?.[bin];
        for (let at = own; covariance && at < channels ** 2; at += channels) {
          mixing.data[at] = covariance.data[at] / covariance.data[own * (channels + 1)];
          mixing.imag[at] = covariance.imag[at] / covariance.data[own * (channels + 1)];
        }
      });
      return inverse(mixing, DEMIXING_RIDGE);
    });
    return (made = { covariances, demixing });
  };
  const placeOn = (grid: Grid, source: number): Place => {
    const { covariances, demixing } = on(grid);
    const demixed = demixing.map((own, bin) =>
      product(product(own, covariances[source]?.[bin] ?? own), adjoint(own)),
    );
    const value = createTensor([channels, grid.bins], (at) => {
      return demixed[at % grid.bins].data[Math.floor(at / grid.bins) * (channels + 1)];
    });
    return { mixing: "diagonal", adapt: "free", value };
  };

  const { sampleRate, windowLength } = BALANCE;
  const transform = { type: "stft", windowLength } as const;
  const coarse = covariancesOn({
    sampleRate,
    transform,
    channels,
    bins: windowLength / 2 + 1,
    frames: 1,
  });
  /** The logarithm of how much louder a source is in its own track than in another's. */
  const leadOf = (source: number, other: number): number => {
    const [own, theirs] = [source, other].map((at) => microphones[at][0] * (channels + 1));
    const ratios = coarse[source]?.map(({ data }) => Math.log(data[own] / data[theirs]));
    return ratios ? sumOf(ratios) / ratios.length : NaN;
  };
  const balance = Float64Array.from(stems, (_, one) => {
    const middles = stems.map((_, other) => (leadOf(one, other) - leadOf(other, one)) / 2 || 0);
    return sumOf(middles) / stems.length;
  });
  return {
    sources: stems.map(({ name, components }, at) => ({
      name,
      microphone: microphones[at],
      isTrack: true,
      ...(components.length > 0 && { place: (grid: Grid) => placeOn(grid, at) }),
    })),
    tracks: {
      balance,
      demixing: (grid) => ({ adapt: "free", value: overBins(on(grid).demixing) }),
    },
  };
}
