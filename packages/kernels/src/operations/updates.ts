import { once } from "@fasst/tensor/arrays";
import type { Body } from "../runtime/calls.js";
import type { Matrix } from "../runtime/matrix.js";
import { eachStrip } from "../runtime/program.js";
import type { Operation, Stage } from "../runtime/queue.js";
import type { Leaf } from "./factor-tree.js";
import { createGradient, gradientStages, readGradient, refreshStages } from "./gradient.js";
import { createSmoother } from "./smoother.js";
import type { SourcePower } from "./source-power.js";
import { statePass } from "./state-pass.js";
import { FactorTerm, type LocalTerm } from "./terms.js";
import type { Gradient, Update, Updates, Values } from "./types.js";
import { backwardFrom, type Objective, type Site, weigh } from "./weights.js";

const LEAST_DENOMINATOR = 1e-50;

/** The updates of every free parameter of `source`. */
export function createUpdates(source: SourcePower, objective: Objective): Updates {
  source.prepareFit();
  const updates = new Map<Values, Update>();
  for (const component of source.components) {
    for (const term of component.terms) {
      const site = { source, component, objective };
      if (term instanceof FactorTerm) {
        for (const leaf of term.leaves) {
          if (leaf.parameter.adapt === "free")
            updates.set(leaf.parameter, matrixUpdate({ ...site, term }, leaf));
        }
      } else if (term.values.adapt === "free")
        updates.set(term.values, localUpdate({ ...site, term }));
    }
  }
  return updates;
}

function cacheStages({ source, term }: Site): Stage[] {
  return source.isCached(term)
    ? [{ perFrequency: (kernels) => source.refresh(kernels, term) }]
    : [];
}

function matrixUpdate(site: Site<FactorTerm>, leaf: Leaf): Update {
  const { source, term, objective } = site;
  const { queue } = source.planes;
  const { matrix, parameter } = leaf;
  const refresh = [...refreshStages(term.tree, leaf), ...cacheStages(site)];
  const back = backwardFrom(site);
  const takesRoot = objective.slope !== undefined;
  const step = once(() => [...gradientStages(term.tree, back, leaf, { takesRoot }), ...refresh]);

  const sums = once(() => createGradient(matrix));
  const commit = (): void => {
    queue.finish();
    matrix.write(parameter.value.data);
    queue.add(source, refresh);
  };
  /** Each kind of question has its own arrays, which its next answer overwrites. */
  const reader = (operation: () => Operation, result: () => Matrix): (() => Gradient) => {
    const [compiled, halves] = [once(operation), once(() => createHalves(matrix))];
    return () => {
      queue.add(source, compiled());
      queue.finish();
      return readGradient(result(), matrix, halves());
    };
  };
  const readPlain = reader(() => gradientStages(term.tree, back, leaf, { keepIn: sums() }), sums);
  const states = once(() => statePass(site, matrix));
  const stateSums = (): Matrix => states().sums;
  const readStateGradient = reader(() => states().gradient, stateSums);
  const readStateCosts = reader(() => states().costs, stateSums);

  return {
    step: () => queue.add(source, step()),
    manual: {
      commit,
      gradient() {
        commit();
        // Only the Kullback-Leibler divergence grows with v.
        const unit = matrix.unit / (objective.divergence === "kl" ? source.unit : 1);
        return floored(readPlain(), unit * (objective.unit ?? 1));
      },
      stateGradient(gains) {
        states().setGains(gains);
        return floored(readStateGradient(), matrix.unit);
      },
      stateCosts(gains) {
        states().setGains(gains);
        const { numerator: costs, denominator: mantissas } = readStateCosts();
        for (let index = 0; index < costs.length; index++)
          costs[index] -= Math.log1p(mantissas[index]);
        return costs;
      },
    },
  };
}

function localUpdate(site: Site<LocalTerm>): Update {
  const { source, term, objective } = site;
  const { planes } = source;
  const { all, queue, strips, weights } = planes;
  const { matrix, values } = term;
  const takesRoot = objective.slope !== undefined;
  const apply: Body = (kernels) =>
    kernels.applyGradient({ matrix, gradient: weights, takesRoot, columns: all.count });

  const step = once((): Operation => {
    if (!values.smoothing) {
      const perFrequency: Body = (kernels) => {
        weigh(kernels, site, weights, all);
        apply(kernels);
      };
      return [{ perFrequency }];
    }
    const unsmoothed = createGradient(matrix);
    const smooth = createSmoother(planes, unsmoothed, values.smoothing, { holdsPairs: true });
    return [
      { perFrequency: (kernels) => weigh(kernels, site, unsmoothed, all) },
      {
        tasks: eachStrip(strips, (kernels) => {
          smooth(kernels, weights);
          apply(kernels);
        }),
      },
      ...cacheStages(site),
    ];
  });
  return { step: () => queue.add(source, step()) };
}

function createHalves({ rows, columns }: Matrix): Gradient {
  return {
    numerator: new Float64Array(rows * columns),
    denominator: new Float64Array(rows * columns),
  };
}

function floored(halves: Gradient, unit: number): Gradient {
  const { numerator, denominator } = halves;
  for (let index = 0; index < numerator.length; index++) {
    numerator[index] /= unit;
    denominator[index] = Math.max(denominator[index] / unit, LEAST_DENOMINATOR);
  }
  return halves;
}
