import type { Kernels } from "../../generated/kernels.js";
import { type Body, inDouble } from "../../runtime/calls.js";
import { narrow, widen } from "../../runtime/halves.js";
import { Matrix } from "../../runtime/matrix.js";
import { COLUMN_BYTES, fromColumn } from "../../runtime/operand.js";
import type { Operation } from "../../runtime/queue.js";
import { Expectation } from "../expectation.js";
import { sharpenedPower } from "../filtering.js";
import { mixingGroup, MixingUpdate } from "../mixing-update.js";
import type { Planes } from "../planes.js";
import { SourcePower } from "../source-power.js";
import { Spatial } from "../spatial.js";
import type { MixtureValues } from "../types.js";
import { createUpdates } from "../updates.js";
import { Port } from "./port.js";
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

/** Fixed pans have the same covariances in every strip, so those are computed once for each frame. */
class PannedSpatial extends Spatial {
  readonly begin: Body = (kernels) => super.prepare(kernels, this.blocks[0]);

  override prepare(kernels: Kernels): void {
    narrow(kernels, this.noises, this.wide.noises, 1);
  }
}

/** Sources that each have a mixing matrix of their own. */
export function fullSpace(
  planes: Planes,
  { channels, sources }: MixtureValues,
  settings: OnlineSettings,
  { frame, learning }: { frame: Frame; learning: Learning },
): Space {
  const { workspace, bins, frames, queue } = planes;
  const sorted = sources.toSorted((a, b) => mixingGroup(a.spatial) - mixingGroup(b.spatial));
  const places = sources.map((source) => sorted.indexOf(source));
  const powers = sorted.map(({ spectra }) => SourcePower.of(spectra));
  const isPanned = sources.every(
    ({ spatial: { adapt, mixing } }) => adapt === "fixed" && mixing === "instantaneous",
  );
  const spatial = new (isPanned ? PannedSpatial : Spatial)(
    planes,
    channels,
    sorted.map((source) => source.spatial),
  );
  const mixing = new MixingUpdate(spatial);
  const expectation = new Expectation(spatial, powers, {
    ...{ layout: "vector", planes: [], update: settings.update, learnsNoise: false },
    magnitudes: settings.isMagnitude ? new Float64Array(bins * frames) : undefined,
  });
  const objectives = places.map((place) => expectation.objective(place));
  const updates = places.map((place, at) => createUpdates(powers[place], objectives[at]));

  const isVector = channels > 1;
  const frameColumns = isVector ? 2 * channels : 1;
  const block = new Matrix(workspace, bins, frames * frameColumns);
  const observation = { isVector, frameColumns, renew(): void {}, strip: () => block };
  const vectors = workspace.scratch(2 * channels * COLUMN_BYTES);
  const port = new Port(spatial.mixing);
  const { width } = spatial;
  const prepare = isPanned ? 0 : 0.012 * width * channels ** 2;
  const invert = 0.25 + 0.035 * channels ** 3;

  return {
    objectives,
    updates,
    noise: spatial.noise,
    begin: spatial instanceof PannedSpatial ? spatial.begin : undefined,
    arrive(kernels) {
      const newest = slide(kernels, block, frames, frameColumns);
      const out = isVector ? newest : vectors;
      if (spatial.marks) narrow(kernels, out, frame.vector, 2 * channels);
      else kernels.copyEntries({ out, source: frame.vector, columns: 2 * channels });
      for (let channel = 0; settings.isMagnitude && channel < channels; channel++) {
        const own = fromColumn(out, 2 * channel);
        kernels.scaleChannel({ vectors: own, gains: frame.gains, channels, frames: 1 });
      }
      if (isVector) return;
      kernels.clear({ out: newest, columns: 1 });
      kernels.addOuterProducts({ covariance: newest, vectors, channels, frames: 1 });
    },
    expect: expectation.pass(observation, { freeSources: 0, collect() {} }, false),
    filter: filterOf(spatial, powers, settings, frame),
    learning:
      mixing.freeSources > 0
        ? [mixingOf(mixing, expectation.pass(observation, mixing, false), settings, learning)]
        : [],
    costs: {
      expect: prepare + invert + 0.04 * channels * sources.length,
      filter: prepare + invert + 0.04 * channels * width,
      learn: mixing.freeSources > 0 ? prepare + invert + 0.04 * channels * width ** 2 : 0,
    },
    move(source) {
      const { data } = sources[source].spatial.value;
      const start = spatial.starts[places[source]];
      const rank = spatial.ranks[places[source]];
      for (let entry = 0; entry < data.length; entry++) {
        const column = Math.floor(entry / rank) * width + start + (entry % rank);
        port.write(2 * column, data, entry, 0);
      }
    },
    sourceEnergy(source) {
      const start = spatial.starts[places[source]];
      const rank = spatial.ranks[places[source]];
      const data = new Float64Array(rank * bins);
      for (let column = 0; column < rank; column++)
        data.set(mixing.energyOf(start + column), column * bins);
      return { shape: [rank, bins], data };
    },
    store(choose) {
      queue.finish();
      spatial.copyFree("toValue", choose);
    },
    reload(choose) {
      queue.finish();
      spatial.copyFree("toHeap", choose);
    },
  };
}

/** A step of `rate` towards where the block says that each source sits. */
function mixingOf(
  mixing: MixingUpdate,
  expect: Body,
  { loyalty }: OnlineSettings,
  { wideRate: rate, inverseRate }: Learning,
): Operation {
  const { spatial, statistics, freeSources } = mixing;
  const { planes, channels, width, scratch, ranks, blocks } = spatial;
  const start = snapshot(spatial.mixing);
  const settle: Body = (own) => {
    const kernels = inDouble(own);
    const free = 2 * spatial.starts[freeSources];
    for (let row = 0; row < channels; row++) {
      const [mean, fresh] = [spatial.mixing.at(2 * row * width), start.at(2 * row * width)];
      kernels.forget({ mean, fresh, rate, share: loyalty, columns: free });
    }
    for (let source = 0; source < freeSources; source++) {
      const place = { mixing: spatial.mixingOf(blocks[0], source), rank: ranks[source] };
      kernels.normaliseMixing({ ...place, width, channels, scratch });
    }
  };
  if (mixing.canClimb) {
    const slowed = planes.workspace.double.scratch(COLUMN_BYTES);
    const slow: Body = (kernels) =>
      inDouble(kernels).multiplyEntries({
        out: slowed,
        a: spatial.noise,
        b: inverseRate,
        columns: 1,
      });
    const before = [expect, slow].map((perFrequency) => ({ perFrequency }));
    return [...before, ...mixing.climb(slowed), { perFrequency: settle }];
  }

  // The last update left no mean residual, so only Rss has a past.
  const columns = 2 * spatial.starts[freeSources] ** 2;
  const past = new Matrix(planes.workspace, planes.bins, columns);
  const zeros = planes.constant(0);
  const remember: Body = (kernels) => {
    kernels.forget({ mean: past, fresh: statistics, rate, share: 1, columns });
    kernels.addEntries({ out: statistics, a: statistics, b: past, columns });
    kernels.combinePlanes({
      ...{ out: statistics, start: zeros, planes: statistics, planeStep: 0 },
      ...{ gains: inverseRate, gainStep: 0, count: 1, columns, scratch },
    });
  };
  const before = [expect, remember].map((perFrequency) => ({ perFrequency }));
  return [...before, ...mixing.stages(), { perFrequency: settle }];
}

/** In double, as the powers that cues give can make Σ close to singular. */
function filterOf(
  spatial: Spatial,
  sources: readonly SourcePower[],
  { images, sharpness }: OnlineSettings,
  frame: Frame,
): Body {
  const { planes, channels, width, ranks, scratch } = spatial;
  const [block] = spatial.blocks;
  const columns = 2 * channels;
  const [whitened, image, room] = [columns, columns, 1].map((count) =>
    planes.workspace.double.scratch(count * COLUMN_BYTES),
  );
  const [powers, part] = [
    planes.inDouble(spatial.powers, sources.length),
    planes.inDouble(planes.power),
  ];
  const [count, newest] = [planes.all.count, planes.frames - 1];
  return (own) => {
    const kernels = inDouble(own);
    sources.forEach((source, index) =>
      sharpenedPower(own, source, { out: spatial.powerOf(index), sharpness }),
    );
    widen(own, powers, spatial.powers, sources.length * count);
    const noises = sharpenedNoise(kernels, spatial.noise, room, sharpness);
    spatial.prepare(own, block);
    kernels.copyEntries({ out: whitened, source: frame.vector, columns });
    kernels.whiten({
      ...spatial.sigmaOf({ ...block, count: 1 }),
      ...{ covariances: spatial.wide.covariances, powers: fromColumn(powers, newest) },
      ...{ noises, vectors: whitened },
    });
    let entry = 0;
    for (const wanted of images) {
      kernels.setNoiseImage({ image, whitened, noises, share: wanted.noiseShare, columns });
      sources.forEach((source, index) => {
        const whole = fromColumn(powers, index * count);
        const rooms = { whole, room: planes.power, wideRoom: part, sharpness };
        const power = powerIn(own, wanted, source, rooms);
        if (!power) return;
        const place = { power, mixing: spatial.mixingOf(block, index), rank: ranks[index] };
        kernels.addImage({ ...place, image, whitened, width, channels, frames: 1, scratch });
      });
      for (const channel of wanted.channels) {
        const source = fromColumn(image, 2 * channel);
        kernels.copyEntries({ out: frame.images.at(2 * entry++), source, columns: 2 });
      }
    }
  };
}
