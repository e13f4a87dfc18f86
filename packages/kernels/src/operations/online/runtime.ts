import type { Precision } from "@fasst/tensor";
import { Workspace } from "../../runtime/workspace.js";
import { Planes } from "../planes.js";
import { SourcePower } from "../source-power.js";
import { RunningFilter } from "./filter.js";
import { RunningMixture } from "./mixture.js";
import { Dials } from "./port.js";
import type { OnlineRuntime } from "./types.js";

/** A runtime for a block of `bins` × `frames` that slides on. Its strips take `turns` turns to learn. */
export function openOnlineRuntime({
  bins,
  frames,
  turns,
  precisions = {},
}: Record<"bins" | "frames" | "turns", number> & {
  /** A single mixture must have one frame, and no patterns. Default: double. */
  precisions?: Partial<Record<"mixture" | "filters", Precision>>;
}): OnlineRuntime {
  const [planes, ofFilters] = [precisions.mixture, precisions.filters].map(
    (precision) => new Planes(new Workspace(1, precision), bins, frames),
  );
  const { workspace } = planes;
  const pace = { count: turns, current: 0, rate: 0.5 };
  const [own, wide] = [new Dials(workspace, 1), new Dials(workspace.double, 2)];
  const learning = { turns: pace, rate: own.at(0), wideRate: wide.at(0), inverseRate: wide.at(1) };
  return {
    pace,
    setPace() {
      own.values[0] = wide.values[0] = pace.rate;
      wide.values[1] = 1 / pace.rate;
      own.send();
      wide.send();
    },
    loadSpectra: (components, constrained) => new SourcePower(planes, components, constrained),
    followMixture: (mixture, settings) => new RunningMixture(planes, mixture, settings, learning),
    followFilter: (shape) => new RunningFilter(ofFilters, shape, pace),
    finish: () => planes.queue.finish(),
    close() {
      workspace.release();
      ofFilters.workspace.release();
    },
  };
}
