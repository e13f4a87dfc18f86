import type { Factor, MixtureModel, SpectralComponent } from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { checkInteger, FasstError } from "@fasst/tensor";

/** Some patterns (columns of FB·FW) of one factor of a spectral component. */
export interface PatternChoice {
  /** The spectral component, by index from 0 or by name. */
  component: number | string;
  /** The factor, from 0. Default: 0. */
  factor?: number;
  /** The patterns, from 0. */
  patterns: readonly number[];
}

/** What makes up one image: spectral components, by index from 0 or by name, or their patterns. */
export type Group = readonly (number | string | PatternChoice)[];

/** What one image holds. */
export interface Part {
  readonly components: readonly SpectralComponent[];
  /** Its share of the noise, from 0 to 1. */
  readonly noiseShare: number;
  /** The channels that are wanted of it. Default: all. */
  readonly channels?: readonly number[];
}

/** For each spatial component, those of `components` that are attached to it. */
export function bySource(
  model: MixtureModel,
  components: readonly SpectralComponent[] = model.spectralComponents,
): SpectralComponent[][] {
  return model.spatialComponents.map((_, index) =>
    components.filter((component) => spatialIndex(model, component) === index),
  );
}

/** The spectral components of a group. A choice of patterns becomes a component of its own. */
export function resolveGroup(
  model: MixtureModel,
  group: Group,
  index: number,
): SpectralComponent[] {
  if (!(group?.length > 0) || typeof group === "string") {
    throw new FasstError(
      `Group ${index} is no list of spectral components. Give at least one, as in [[0], [1, 2]].`,
    );
  }
  const components = group.map((member) =>
    typeof member === "object"
      ? choosePatterns(findComponent(model, member.component), member)
      : findComponent(model, member),
  );
  if (new Set(components).size < components.length) {
    throw new FasstError(`Group ${index} lists a spectral component twice. List each once.`);
  }
  return components;
}

function findComponent(
  { spectralComponents }: MixtureModel,
  key: number | string,
): SpectralComponent {
  const found = spectralComponents.find(
    ({ name }, index) => key === index || (key === name && name !== undefined),
  );
  if (found) return found;
  const names = spectralComponents.flatMap(({ name }) =>
    name === undefined ? [] : JSON.stringify(name),
  );
  throw new FasstError(
    `The model has no spectral component ${JSON.stringify(key)}. Give an index from 0 to ` +
      `${spectralComponents.length - 1}${names.length > 0 ? `, or one of ${names.join(", ")}` : ""}.`,
  );
}

function choosePatterns(
  component: SpectralComponent,
  { factor = 0, patterns }: PatternChoice,
): SpectralComponent {
  if (component.factors.length === 0)
    throw new FasstError("The spectral component is a power without patterns. Take it whole.");
  checkInteger("The chosen factor", factor, 0, component.factors.length - 1);
  const { shape, data } = component.factors[factor].timeWeights.value;
  const kept = new Float64Array(data.length);
  for (const pattern of patterns) {
    checkInteger("A chosen pattern", pattern, 0, shape[0] - 1);
    kept.set(data.subarray(pattern * shape[1], (pattern + 1) * shape[1]), pattern * shape[1]);
  }
  const chosen: Factor = {
    ...component.factors[factor],
    timeWeights: { adapt: "fixed", value: { shape, data: kept } },
  };
  return { ...component, factors: component.factors.with(factor, chosen) };
}
