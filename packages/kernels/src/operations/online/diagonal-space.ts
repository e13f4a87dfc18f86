import { type Body, inDouble } from "../../runtime/calls.js";
import { narrow, widen } from "../../runtime/halves.js";
import { Matrix } from "../../runtime/matrix.js";
import { COLUMN_BYTES, fromColumn, type Operand } from "../../runtime/operand.js";
import { eachStrip } from "../../runtime/program.js";
import { DiagonalMixture } from "../diagonal-mixture.js";
import { sharpenedPower } from "../filtering.js";
import type { Planes } from "../planes.js";
import { SourcePower } from "../source-power.js";
import type { MixtureValues, Values } from "../types.js";
import { Dials, inPrecisionOf } from "./port.js";
import {
  type Frame,
  type Learning,
  powerIn,
  sharpenedNoise,
  slide,
  snapshot,
  type Space,
} from "./space.js";
import type { OnlineSettings } from "./types.js";

/** A fitted demixing starts as if the other channels had been this much louder than each own. */
const FITTED_CONTRAST = 30;
/** So much of the start stays in the statistics, or Q would grow without end along a dead channel. */
const STEADYING = 0.01;

/** The sources of a jointly diagonal model. */
export function diagonalSpace(
  planes: Planes,
  { channels, sources, demixing }: MixtureValues & { demixing: Values },
  settings: OnlineSettings,
  { frame, learning }: { frame: Frame; learning: Learning },
): Space {
  const { workspace, bins, frames, strips } = planes;
  const silence = new Array<Float64Array>(2 * channels).fill(new Float64Array(bins * frames));
  // Q moves when it is learnt, and not in each iteration.
  const mixture = new DiagonalMixture(
    planes,
    { channels, sources },
    { ...demixing, adapt: "fixed" },
    { layout: "vector", planes: silence, level: 1, update: "mm", learnsNoise: false },
  );
  const { diagonal, vectors, objectives, updates, pass } = mixture;
  const noise =
    workspace.precision === "double" ? diagonal.noise : planes.createNoise(1, workspace.double);
  const rounded = {
    demixing: inPrecisionOf(workspace, diagonal.demixing),
    inverse: inPrecisionOf(workspace, diagonal.inverse),
  };
  const round: Body = (kernels) => {
    for (const name of ["demixing", "inverse"] as const)
      narrow(kernels, rounded[name], diagonal[name], 2 * channels ** 2);
  };
  workspace.run(eachStrip(strips, round));
  const learners = [
    gainsOf(mixture, settings, learning),
    ...(demixing.adapt === "free" ? [demixingOf(mixture, settings, learning), round] : []),
  ];
  const powers = sources.map(({ spectra }) => SourcePower.of(spectra));
  const expect = 0.15 * channels + 0.04 * channels * sources.length;
  return {
    objectives,
    updates,
    noise,
    arrive(kernels) {
      narrow(kernels, diagonal.noise, noise, 1);
      const out = slide(inDouble(kernels), vectors, frames, 2 * channels);
      inDouble(kernels).copyEntries({ out, source: frame.vector, columns: 2 * channels });
      mixture.demix(kernels);
    },
    expect: pass,
    filter: filterOf(mixture, powers, settings, { ...frame, ...rounded }),
    learning: [[pass, ...learners].map((perFrequency) => ({ perFrequency }))],
    costs: {
      expect,
      filter: 0.05 * channels * (2 + settings.images.length),
      learn: expect + 0.2 * channels ** 3,
    },
    move() {},
    sourceEnergy: () => mixture.sourceEnergy(),
    store: (choose) => mixture.store(choose),
    reload: () => mixture.reload(),
  };
}

/** Each frequency's gains, from running halves of their update. */
function gainsOf(
  { planes, diagonal, gainGradients }: DiagonalMixture,
  { loyalty }: OnlineSettings,
  { rate }: Learning,
): Body {
  const { gains, components, channels: columns } = diagonal;
  const past = new Matrix(planes.workspace, planes.bins, gains.columns);
  const start = snapshot(gains);
  return (kernels) =>
    components.forEach(({ adapt }, source) => {
      if (adapt === "fixed") return;
      const first = source * columns;
      const [gradient, matrix] = [gainGradients.at(2 * first), gains.at(first)];
      kernels.forgetGradient({ gradient, past: past.at(first), rate, columns });
      kernels.applyGradient({ matrix, gradient, takesRoot: true, columns });
      kernels.forget({ mean: matrix, fresh: start.at(first), rate, share: loyalty, columns });
    });
}

/** Iterative projection, with running means of the weighted covariances. */
function demixingOf(
  mixture: DiagonalMixture,
  { isFitted }: OnlineSettings,
  { wideRate: rate }: Learning,
): Body {
  const { planes, diagonal, vectors, down } = mixture;
  const { bins, frames, step, strips, all } = planes;
  const workspace = planes.workspace.double;
  const { demixing, inverse, channels, scratch } = diagonal;
  const columns = channels ** 3;
  const moments = new Matrix(workspace, bins, columns);
  const fresh = workspace.scratch((channels + 1) * channels ** 2 * COLUMN_BYTES);
  const shared = { channels, frames, scratch };

  // U_m = A·C·Aᴴ, with C diagonal and 1 at m, leaves Q where it is.
  const scaled = workspace.scratch(2 * channels ** 2 * COLUMN_BYTES);
  const contrasts = new Dials(workspace, 2);
  contrasts.values.set([1, isFitted ? FITTED_CONTRAST : 1].map((own) => Math.sqrt(own * frames)));
  contrasts.send();
  const begin: Body = (own) => {
    const kernels = inDouble(own);
    for (let m = 0; m < channels; m++) {
      kernels.copyEntries({ out: scaled, source: inverse, columns: 2 * channels ** 2 });
      for (let entry = 0; entry < channels ** 2; entry++) {
        const gains = contrasts.at(entry % channels === m ? 0 : 1);
        kernels.scaleChannel({
          vectors: fromColumn(scaled, 2 * entry),
          gains,
          channels,
          frames: 1,
        });
      }
      kernels.spatialCovariance({
        ...{ covariance: moments.at(m * channels ** 2), traceWeights: fresh, mixing: scaled },
        ...{ width: channels, rank: channels, channels, scratch },
      });
    }
  };
  planes.workspace.run(eachStrip(strips, begin));
  const start = snapshot(moments);

  const weights = planes.inDouble(down, channels);

  return (own) => {
    const kernels = inDouble(own);
    widen(own, weights, down, channels * all.count);
    kernels.weightedCovariances({ ...shared, moments: fresh, weights, planeStep: step, vectors });
    kernels.forget({ mean: moments, fresh, rate, share: 1, columns });
    kernels.forget({ mean: moments, fresh: start, rate, share: STEADYING, columns });
    kernels.projectDemixing({ ...shared, moments, demixing, inverse });
    diagonal.invert(own);
  };
}

/** An image is A·(its variances / all variances ⊙ Q·X). `frame` has Q and A in the job's precision. */
function filterOf(
  { planes, diagonal }: DiagonalMixture,
  sources: readonly SourcePower[],
  { images, sharpness }: OnlineSettings,
  frame: Frame & Record<"demixing" | "inverse", Matrix>,
): Body {
  const { workspace, step, frames } = planes;
  const { channels, scratch, gains } = diagonal;
  const columns = 2 * channels;
  const [whitened, image, variances, noiseRoom, ownNoise] = [columns, columns, channels, 1, 1].map(
    (count) => workspace.scratch(count * COLUMN_BYTES),
  );
  const [vector, out] = [frame.vector, frame.images].map((wide) => inPrecisionOf(workspace, wide));
  const shares = images.map(({ noiseShare }) => planes.constant(noiseShare));
  const rooms = planes.scratch(sources.length);
  const one = { channels, frames: 1 };
  // With the channels in the place of frames, one call gives the variances of all.
  const mixed = { out: variances, planeStep: channels * COLUMN_BYTES, gainStep: step, scratch };

  return (kernels) => {
    const wholes = sources.map((source, index) => {
      const whole = diagonal.plane(diagonal.powers, index);
      sharpenedPower(kernels, source, { out: whole, sharpness });
      return whole;
    });
    const noise = sharpenedNoise(kernels, diagonal.noise, noiseRoom, sharpness);
    narrow(kernels, vector, frame.vector, columns);
    const demixed = { out: whitened, matrix: frame.demixing, rows: channels };
    kernels.transformVectors({ ...one, ...demixed, vectors: vector });
    kernels.combinePlanes({
      ...{ ...mixed, start: noise, planes: gains, count: sources.length, columns: channels },
      gains: fromColumn(diagonal.powers, frames - 1),
    });
    const weighed = { vector: whitened, gains: variances, channels };
    kernels.weighVector({ ...weighed, out: whitened, divides: true });

    let entry = 0;
    images.forEach((wanted, index) => {
      const powers = sources.map((source, at) => {
        const room = diagonal.plane(rooms, at);
        return powerIn(kernels, wanted, source, { whole: wholes[at], room, sharpness });
      });
      const first = Math.max(0, powers.findIndex(Boolean));
      const count = powers.findLastIndex(Boolean) + 1 - first;
      const placeOf = (source: number): Operand =>
        fromColumn(diagonal.plane(rooms, source), frames - 1);
      for (let source = first; count > 1 && source < first + count; source++) {
        const [place, power] = [{ out: placeOf(source), columns: 1 }, powers[source]];
        if (power) kernels.copyEntries({ ...place, source: power });
        else kernels.clear(place);
      }
      kernels.multiplyEntries({ out: ownNoise, a: noise, b: shares[index], columns: 1 });
      kernels.combinePlanes({
        ...{ ...mixed, start: ownNoise, planes: gains.at(first * channels), count },
        ...{ gains: (count === 1 && powers[first]) || placeOf(first), columns: channels },
      });
      kernels.weighVector({ ...weighed, out: image, divides: false });
      for (const channel of wanted.channels) {
        const row = { out: out.at(2 * entry++), matrix: frame.inverse.at(columns * channel) };
        kernels.transformVectors({ ...one, ...row, vectors: image, rows: 1 });
      }
    });
    widen(kernels, frame.images, out, 2 * entry);
  };
}
