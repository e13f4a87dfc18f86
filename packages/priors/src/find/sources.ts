import { matricesOf } from "@fasst/dictionaries/internal";
import type {
  Init,
  MixtureModel,
  ModelTemplate,
  ParameterTemplate,
  SpatialComponent,
  SpectralComponent,
} from "@fasst/schema";
import { initsOf, readTemplate, spatialIndex } from "@fasst/schema/internal";
import type { Grid } from "@fasst/transforms";

/** A spatial component and its spectral components, with what their template left open. */
export interface Source {
  spatial: SpatialComponent;
  components: SpectralComponent[];
  findsPosition: boolean;
  /** The rank that a `find` asked for. */
  rank?: number;
  /** What the mixing says: nothing, a direction without its room, or all that there is to know. */
  position: "unknown" | "direction" | "known";
  /** The matrices, powers and priors with a `find`. */
  sought: Set<object>;
  /** The matrices and powers that say nothing yet: those with a `find`, or a free random start. */
  blank: Set<object>;
}

const BLANK_INITS = ["find", "random", "constant"];

/** A copy of `template` that `resolveModel` can size and fill, without the recording. */
export function withStandIns(template: ModelTemplate): ModelTemplate {
  const copy = readTemplate(template, undefined, {});
  for (const { part, init } of initsOf(copy)) {
    if (init.type === "mask") init.type = "npy";
    if (init.type === "find") init.type = standInFor(part);
  }
  return copy;
}

function standInFor(part: object): Init["type"] {
  return "mixing" in part && part.mixing === "diagonal" ? "identity" : "random";
}

/** The sources of a `model` that was made from `template`, and maybe carried over from `previous`. */
export function sourcesOf(
  model: MixtureModel,
  template: ModelTemplate,
  { channels }: Grid,
  previous?: MixtureModel,
): Source[] {
  // Gains say where a source is only once the demixing has been fitted.
  const isUnfitted = !previous && template.demixing?.init !== undefined;
  const sources = model.spatialComponents.map((spatial, index): Source => {
    const { type, columns } = (!previous && template.spatialComponents[index].init) || {};
    const isUnknown = type === "find" || type === "random" || isUnfitted;
    return {
      spatial,
      components: [],
      findsPosition: type === "find",
      rank: columns,
      position: isUnknown ? "unknown" : type === "steering" ? "direction" : "known",
      sought: new Set(),
      blank: new Set(),
    };
  });
  model.spectralComponents.forEach((component, index) => {
    const { components, sought, blank } = sources[spatialIndex(model, component)];
    const written = template.spectralComponents[index];
    const writtenMatrices: ParameterTemplate[] = matricesOf(written as SpectralComponent);
    // In mono only their spectra keep the sources of one stretch in the stems of the last.
    const learnt = new Set<unknown>(
      channels === 1 && previous?.spectralComponents[index].factors.length
        ? component.factors.flatMap((factor) => [factor.frequencyBlobs, factor.frequencyWeights])
        : [],
    );
    components.push(component);
    matricesOf(component).forEach((matrix, position) => {
      const type = learnt.has(matrix) ? "" : (writtenMatrices[position].init?.type ?? "");
      if (type === "find") sought.add(matrix);
      if (type === "find" || (matrix.adapt === "free" && BLANK_INITS.includes(type)))
        blank.add(matrix);
    });
    if (component.prior && written.prior?.init?.type === "find") sought.add(component.prior);
  });
  return sources;
}

/** Whether the model says anything of what a source sounds like, or when. */
export function isDescribed({ components, blank }: Source): boolean {
  return components.flatMap(matricesOf).some((matrix) => !blank.has(matrix));
}
