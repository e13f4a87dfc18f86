import type { Prediction } from "@fasst/schema";
import { createTensor, type JobOptions, type Tensor } from "@fasst/tensor";
import { meanNearby, multiplyInto, over, range, rowOf, times } from "@fasst/tensor/arrays";
import { type Grid, istft, stft } from "@fasst/transforms";
import { Bands, masked, regrid } from "@fasst/transforms/planes";
import { Axis } from "./axis.js";
import type { Evidence, Part, SourceEvidence } from "./evidence.js";
import { fixedPower, readPower } from "./powers.js";

const LEAST_ENERGY = 1e-40;

/** Planes on the bins of one grid or on its default {@link Bands}, by the name of their source. */
export interface Shares {
  /** Their bins and frames. */
  grid: Grid;
  /** From 0 to 1. */
  of: ReadonlyMap<string, Tensor>;
  /** The magnitudes that they are shares of, by which a longer window weighs them. */
  whole?: Tensor;
}

/**
 * Moves power between sources: `partsFor` says what part of each bin of a source goes to whom, itself
 * among them. The power at each place stays what it was, so the filter still knows all that was found,
 * and a source that gives nothing away comes out the same.
 */
export async function handOver(
  { covariance, sources, fitting, labels }: Evidence,
  partsFor: (source: SourceEvidence) => Shares | undefined | Promise<Shares | undefined>,
  job: JobOptions,
): Promise<Evidence> {
  const owned = new Map(sources.map(({ name }): [string, Part[]] => [name, []]));
  const give = (name: string, parts: Part[]): void =>
    void owned.set(name, [...(owned.get(name) ?? []), ...parts]);
  // Two microphones on one source have the same parts, which must move only once.
  const firstOf = (source: SourceEvidence): SourceEvidence =>
    sources.find(({ parts }) => parts.length > 0 && parts[0] === source.parts[0]) ?? source;

  for (const source of sources.filter((one) => firstOf(one) === one)) {
    const shares = source.isResidual ? undefined : await partsFor(source);
    if (!shares) {
      give(source.name, source.parts);
      continue;
    }
    for (const place of new Set(source.parts.map((part) => part.place))) {
      const there = source.parts.filter((part) => part.place === place);
      const power = await readPower(there, job);
      for (const [taker, share] of shares.of) {
        const spectrum = fixedPower(partOf(power, onGrid(share, shares, covariance), covariance));
        give(taker, [{ place, spectrum }]);
      }
    }
    for (const { place, prediction } of source.parts) {
      if (!prediction) continue;
      const spectrum = fixedPower(createTensor([covariance.bins, covariance.frames]));
      for (const [taker, own] of dividePrediction(prediction, source.name, shares))
        give(taker, [{ place, spectrum, prediction: own }]);
    }
  }
  return {
    covariance,
    labels,
    fitting,
    sources: [...owned].map(([name, parts]) => {
      const source = sources.find((one) => one.name === name);
      return { ...source, name, parts: (source && owned.get(firstOf(source).name)) ?? parts };
    }),
  };
}

/** A `share` of an F × N power. */
function partOf(power: Tensor, share: Tensor, grid: Grid): Tensor {
  const part = createTensor(power.shape);
  const shareIn = new Axis(new Bands(grid), "bins").rowsOf(share);
  for (let bin = 0; bin < grid.bins; bin++)
    multiplyInto(rowOf(part, bin), rowOf(power, bin), shareIn(bin));
  return part;
}

/** A prediction that passes its signal on is divided like a power. Any other stays with its `owner`. */
function dividePrediction(
  prediction: Prediction,
  owner: string,
  { grid, of }: Shares,
): [taker: string, prediction: Prediction][] {
  const { sampleRate, transform } = grid;
  const { signal, taps, delay } = prediction;
  if (!signal || taps !== 1 || delay !== 0) return [[owner, prediction]];
  const { shape } = signal.value;
  const channels = range(shape[0]).map((row) => rowOf(signal.value, row));
  const whole = stft({ sampleRate, channels }, transform.windowLength);
  return [...of].map(([taker, share]) => {
    const value = createTensor(shape);
    const part = istft(masked(whole, new Bands(grid).spread(share).data), shape[1]);
    part.channels.forEach((samples, row) => rowOf(value, row).set(samples));
    return [taker, { ...prediction, signal: { value } }];
  });
}

/** A pause and a syllable may lie in one long frame, whose sound is then all but the syllable's. */
function onGrid(share: Tensor, { grid, whole }: Shares, target: Grid): Tensor {
  const [from, to] = [grid.transform, target.transform];
  if (to.type === "stft" && to.windowLength === from.windowLength && target.frames === grid.frames)
    return share;
  const reach = Math.floor(target.transform.windowLength / grid.transform.windowLength / 2);
  const bands = new Bands(grid);
  if (!whole || reach === 0) return regrid(bands.spread(share), grid, target);
  const energy = { ...whole, data: whole.data.map((level) => level ** 2 + LEAST_ENERGY) };
  const [own, all] = [times(share, energy), energy].map((plane) => meanNearby(plane, 0, reach));
  return regrid(bands.spread(over(own, all)), grid, target);
}
