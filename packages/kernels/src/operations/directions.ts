// The directions z = X / |X| of a spectrogram, in single precision. A matrix is its I × I real parts, then its
// imaginary ones. A covariance has a mean diagonal of 1, of which a share `spread` goes to all directions.
import type { Tensor } from "@fasst/tensor";
import { concatenate } from "@fasst/tensor/arrays";
import type { Kernels } from "../generated/kernels.js";
import { advance, type Operand } from "../runtime/operand.js";
import { withWorkspaceNow } from "../runtime/workspace.js";
import {
  type Clustering,
  cluster,
  divide,
  type Division,
  likelihoods,
  type Mixtures,
  shares,
} from "./angular.js";
import { chosen, type ComplexPlanes, DirectionRows } from "./direction-rows.js";
import type { BinChoice } from "./some-bins.js";

/** The directions of a spectrogram. */
export interface Directions {
  /** The F × N power, averaged over the channels. */
  power(): Float64Array;
  /** Gives them F × N weights, times a gain for each frame. Products below 10⁻¹⁸ count as 0. */
  weigh(weights: Float64Array, gains?: Float64Array): Weighted;
  /** For each of `covariances`, which have a matrix for each bin, its F × N share of their angular densities. */
  shares(covariances: readonly Float64Array[]): Float32Array[];
  /** Divides the sum of some F × N `powers` among them anew, in place. */
  divide(powers: readonly Float64Array[], division: Division): void;
}

/** Which frames are summed together. */
export interface Blocks {
  /** Default: all. */
  readonly blockFrames?: number;
  /** For each block, the weights of all blocks in it. Default: it has only its own sum. */
  readonly blends?: readonly Float64Array[];
}

/** Directions that count by their weights. */
export interface Weighted {
  /** Σ_n weights·z·zᴴ: a matrix for each bin, and in it for each block. */
  sums(blocks?: Blocks, bins?: BinChoice): Float64Array;
  /** The lower triangular roots of those sums as covariances: I × I × F, and × B for `blockFrames`. */
  mixing(spread: number, blocks?: Blocks): Required<Tensor>;
  /** A covariance for each bin. Iterations after the first approach the likeliest angular Gaussian. */
  covariances(spread: number, iterations?: number): Float64Array;
  /** Each source's F × N share. It is even as far as a weight falls short of 1. */
  cluster(clustering: Clustering): Float64Array[];
  /** For each mixture, its likelihood in each frame. A bin is the last source's as far as its weight falls short of 1. */
  likelihoods(mixtures: Mixtures): Float64Array[];
}

/** Lends `job` the directions of a spectrogram, on the threads of the latest job. */
export function withDirections<Result>(
  spectrogram: ComplexPlanes,
  job: (directions: Directions) => Result,
): Result {
  return withWorkspaceNow(undefined, (workspace) => {
    const rows = new DirectionRows(workspace, spectrogram);
    const { common } = rows;
    return job({
      power: () => rows.read(rows.power),
      shares: (covariances) => workspace.temporarily(() => shares(rows, covariances)),
      divide: (powers, division) => workspace.temporarily(() => divide(rows, powers, division)),
      weigh(plane, perFrame = new Float64Array(common.frames).fill(1)) {
        const out = rows.perBin(common.span);
        workspace.temporarily(() => {
          const [values, gains] = [rows.load([plane]), workspace.doubles(perFrame)];
          rows.run((kernels) => kernels.toWeightRow({ ...common, out, values, gains }));
        });
        return weighted(rows, out);
      },
    });
  });
}

function weighted(rows: DirectionRows, weights: Operand): Weighted {
  const { workspace } = rows;
  const all = { first: 0, step: 1, count: rows.bins };
  return {
    sums: (blocks = {}, bins = all) =>
      workspace.temporarily(() => {
        const { count, write } = blockSums(rows, weights, blocks, bins);
        const out = rows.perBin(count * rows.matrixBytes, bins.count);
        rows.run((kernels) => write(kernels, out), bins.count);
        return rows.read(out, 0, bins.count);
      }),
    mixing: (spread, blocks = {}) =>
      workspace.temporarily(() => mixing(rows, blockSums(rows, weights, blocks, all), spread)),
    covariances: (spread, iterations = 1) =>
      workspace.temporarily(() => covariances(rows, weights, spread, iterations)),
    cluster: (clustering) => workspace.temporarily(() => cluster(rows, weights, clustering)),
    likelihoods: (mixtures) => workspace.temporarily(() => likelihoods(rows, weights, mixtures)),
  };
}

/** The calls that write the sums of one bin, and how many matrices those are. */
interface BlockSums {
  readonly count: number;
  readonly isInBlocks: boolean;
  readonly write: (kernels: Kernels, out: Operand) => void;
}

function blockSums(
  { workspace, common, matrixBytes }: DirectionRows,
  all: Operand,
  { blockFrames, blends: table }: Blocks,
  bins: BinChoice,
): BlockSums {
  const count = Math.ceil(common.frames / (blockFrames ?? common.frames));
  const operands = {
    ...common,
    directions: chosen(common.directions, bins),
    weights: chosen(all, bins),
    blockFrames: blockFrames ?? common.frames,
  };
  const blends = table && workspace.doubles(concatenate(table));
  const matrices = workspace.scratch(count * matrixBytes);
  return {
    count,
    isInBlocks: blockFrames !== undefined,
    write(kernels, out) {
      kernels.sumDirections({ ...operands, out: blends ? matrices : out });
      if (blends) kernels.blendMatrices({ ...common, out, matrices, blends, blocks: count });
    },
  };
}

function mixing(
  rows: DirectionRows,
  { count, isInBlocks, write }: BlockSums,
  spread: number,
): Required<Tensor> {
  const { workspace, common, bins, matrixBytes } = rows;
  const { channels } = common;
  const size = channels ** 2 * bins * count;
  const matrices = workspace.scratch(count * matrixBytes);
  const roots = { ...workspace.shared(16 * size), stripStep: 8 * count };
  const operands = { ...common, matrices, count };
  rows.run((kernels) => {
    write(kernels, matrices);
    kernels.levelMatrices({ ...operands, spread });
    kernels.rootMatrices({ ...operands, roots, entryStep: 8 * bins * count, least: spread });
  });
  const [data, imag] = [0, 1].map((part) =>
    workspace.view(Float64Array, advance(roots, 8 * part * size), size).slice(),
  );
  return { shape: [channels, channels, bins, ...(isInBlocks ? [count] : [])], data, imag };
}

function covariances(
  rows: DirectionRows,
  weights: Operand,
  spread: number,
  iterations: number,
): Float64Array {
  const { span } = rows.common;
  const [matrices, ones] = [rows.perBin(rows.matrixBytes), rows.ones(1)];
  const out = rows.workspace.scratch(span);
  rows.run((kernels) => {
    rows.covariance(kernels, matrices, weights, spread);
    for (let iteration = 1; iteration < iterations; iteration++) {
      rows.forms(kernels, out, matrices, spread);
      kernels.angularWeights({ out, weights, shares: ones, forms: out, span });
      rows.covariance(kernels, matrices, out, spread);
    }
  });
  return rows.read(matrices);
}
