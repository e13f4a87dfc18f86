// Mixtures of complex angular central Gaussians (Ito, Araki and Nakatani, 2016).
import type { Tensor } from "@fasst/tensor";
import { concatenate } from "@fasst/tensor/arrays";
import { advance, type Operand, pinned } from "../runtime/operand.js";
import { eachStrip } from "../runtime/program.js";
import type { DirectionRows } from "./direction-rows.js";

/** How each frequency is clustered. */
export interface Clustering {
  /** How active each source is at first, on any scale: F × N values, or N that all bins share. */
  readonly starts: readonly Float64Array[];
  readonly iterations: number;
  /** Whether the starts stay as the prior. Else that is a source's mean share. */
  readonly isPrior: boolean;
  /** The share of each covariance that goes to all directions. */
  readonly spread: number;
}

/** Mixtures of the same sources. */
export interface Mixtures {
  /** For each source, a matrix for each bin. */
  readonly covariances: readonly Float64Array[];
  /** For each mixture, the weight of each source. */
  readonly gains: readonly (readonly number[])[];
  /** What every bin's density is raised by, where those of the sources add up to 1. */
  readonly least: number;
}

/** How the F × N powers of some sources are divided anew, by the direction of each bin. */
export interface Division {
  /** For each source, a lower triangular I × I × F mixing, or one for each block of frames. */
  readonly places: readonly { value: Tensor; blockFrames?: number }[];
  /** A whole number. At I, directions count as their densities say, and below that less. */
  readonly exponent: number;
  /** The share of its power that each source keeps in any case. */
  readonly kept: number;
}

/** A pivot of a given covariance is at least this. */
const LEAST_PIVOT = 1e-9;

/** The shares of the sources after some iterations of EM. */
export function cluster(
  rows: DirectionRows,
  trust: Operand,
  { starts: planes, iterations, isPrior, spread }: Clustering,
): Float64Array[] {
  const { workspace, bins } = rows;
  const common = { ...rows.common, sources: planes.length };
  const { frames, span, sources } = common;
  const isShared = planes[0].length === frames;
  const starts = isShared ? workspace.doubles(concatenate(planes)) : rows.load(planes);
  // A bin's starts have been read when its shares are written.
  const out = isShared ? rows.perBin(8 * frames, sources * bins) : starts;
  const [shares, priors, forms] = [0, 1, 2].map(() => workspace.scratch(sources * span));
  const [weights, matrix] = [workspace.scratch(span), workspace.scratch(rows.matrixBytes)];
  const each = planes.map((_, source) => ({
    ...common,
    shares: advance(shares, source * span),
    prior: advance(priors, source * span),
    forms: advance(forms, source * span),
    out: advance(out, 8 * source * bins * frames),
  }));
  const all = { ...common, shares, priors, forms, exponent: common.channels };
  rows.run((kernels) => {
    kernels.startClusters({ ...all, starts, startStep: 8 * planes[0].length });
    for (let iteration = 0; iteration < iterations; iteration++) {
      for (const own of each) {
        if (!isPrior) kernels.evenPrior(own);
        kernels.angularWeights({ ...own, out: weights, weights: trust });
        rows.covariance(kernels, matrix, weights, spread);
        rows.forms(kernels, own.forms, matrix, spread);
      }
      kernels.angularShares(all);
    }
    for (const own of each) kernels.finishCluster({ ...own, trust });
  });
  return planes.map((_, source) => rows.read(out, source));
}

/** Divides the sum of `planes` among them, in place, with their shares so far as the prior. */
export function divide(
  rows: DirectionRows,
  planes: readonly Float64Array[],
  { places, exponent, kept }: Division,
): void {
  const { workspace, bins } = rows;
  const common = { ...rows.common, sources: planes.length };
  const { channels, frames, span, sources } = common;
  const [powers, step] = [rows.load(planes), 8 * bins * frames];
  const [shares, priors, forms] = [0, 1, 2].map(() => workspace.scratch(sources * span));
  const each = places.map(({ value: { data, imag }, blockFrames = frames }, source) => {
    const entryStep = (8 * data.length) / channels ** 2;
    const roots = { ...rows.load([data, imag ?? data.map(() => 0)]), stripStep: entryStep / bins };
    return { ...common, roots, entryStep, blockFrames, forms: advance(forms, source * span) };
  });
  const all = { ...common, shares, priors, forms };
  rows.run((kernels) => {
    kernels.startClusters({ ...all, starts: powers, startStep: step });
    for (const own of each) kernels.angularForms(own);
    kernels.angularShares({ ...all, exponent });
    kernels.shareOutPowers({ ...all, powers, powerStep: step, kept });
  });
  planes.forEach((plane, source) =>
    plane.set(workspace.view(Float64Array, advance(powers, source * step), plane.length)),
  );
}

/** For each bin, a row for each source: its share of their densities. */
function shareRows(rows: DirectionRows, covariances: readonly Float64Array[]): Operand {
  const { workspace, common, bins, matrixBytes } = rows;
  const [sources, { span }] = [covariances.length, common];
  const [matrices, priors] = [rows.load(covariances), rows.ones(sources)];
  const [out, forms] = [rows.perBin(sources * span), workspace.scratch(sources * span)];
  rows.run((kernels) => {
    for (let source = 0; source < sources; source++) {
      const matrix = advance(matrices, source * bins * matrixBytes);
      rows.forms(kernels, advance(forms, source * span), matrix, LEAST_PIVOT);
    }
    kernels.angularShares({
      ...common,
      shares: out,
      priors,
      forms,
      sources,
      exponent: common.channels,
    });
  });
  return out;
}

/** Each source's F × N share of their densities. */
export function shares(rows: DirectionRows, covariances: readonly Float64Array[]): Float32Array[] {
  const { workspace, common, bins } = rows;
  const [{ frames }, width] = [common, common.span / 4];
  const out = shareRows(rows, covariances);
  const all = workspace.view(Float32Array, out, bins * covariances.length * width);
  return covariances.map((_, source) => {
    const plane = new Float32Array(bins * frames);
    for (let bin = 0; bin < bins; bin++) {
      const first = (bin * covariances.length + source) * width;
      plane.set(all.subarray(first, first + frames), bin * frames);
    }
    return plane;
  });
}

/** For each mixture, the product over all bins of its density in each frame. */
export function likelihoods(
  rows: DirectionRows,
  salience: Operand,
  { covariances, gains, least }: Mixtures,
): Float64Array[] {
  const { workspace, common, bins } = rows;
  const [sources, bytes] = [covariances.length, 2 * common.span];
  const operands = {
    ...{ ...common, sources, bins, least },
    out: { ...workspace.spare(gains.length * bytes), stripStep: bytes },
    gains: { ...workspace.doubles(concatenate(gains)), stripStep: 8 * sources },
    shares: pinned(shareRows(rows, covariances)),
    salience: pinned(salience),
  };
  workspace.run(eachStrip(gains.length, (kernels) => kernels.mixtureLikelihood(operands)));
  return gains.map((_, at) =>
    workspace.view(Float64Array, advance(operands.out, at * bytes), common.frames).slice(),
  );
}
