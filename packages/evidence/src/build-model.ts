import type { Spectrum } from "@fasst/estimator";
import type { Factor, MixtureModel, ModelStem } from "@fasst/schema";
import { spatialIndex } from "@fasst/schema/internal";
import { FasstError } from "@fasst/tensor";
import { quote } from "@fasst/tensor/wording";
import type { FitOptions } from "./cue.js";
import type { Evidence, Part, Place, SourceConstraint, SourceEvidence } from "./evidence.js";
import { estimateLows } from "./low-fit.js";
import { silentSources } from "./silent.js";

/**
 * The model of all that is known, with a stem for each source but the residual ones. It honours all
 * that it is given, or throws and names what it cannot.
 */
export function buildModel({
  covariance: { sampleRate, transform },
  sources,
  fitting,
}: Evidence): MixtureModel & Required<Pick<MixtureModel, "stems">> {
  const lists = sources.map(constrainedParts);
  // Two microphones on one source have the same parts, which must count only once.
  const parts = [...new Set(lists.flat())];
  const places = [...new Set(parts.map(({ place }) => place))];
  const nameOf = (isIt: (part: Part) => boolean): { name?: string } => {
    const owners = lists.filter((own) => own.some(isIt));
    const isOwn = owners.length === 1 && owners[0].every(isIt);
    return isOwn ? { name: sources[lists.indexOf(owners[0])].name } : {};
  };
  const stems = sources.flatMap(({ name, isResidual }, at): ModelStem[] =>
    isResidual ? [] : [{ name, components: lists[at].map((part) => parts.indexOf(part)) }],
  );
  return {
    formatVersion: 1,
    sampleRate,
    transform,
    ...fitting,
    stems,
    spatialComponents: places.map((place) => ({
      ...nameOf((part) => part.place === place),
      ...place,
    })),
    spectralComponents: parts.map((part) => ({
      ...nameOf((other) => other === part),
      spatial: places.indexOf(part.place),
      ...part.spectrum,
      ...(part.prediction && { prediction: part.prediction }),
    })),
  };
}

/** The evidence with its parts fitted to the recording, unless they have been. */
export async function fitEvidence(evidence: Evidence, options: FitOptions): Promise<Evidence> {
  if (evidence.logLikelihood) return evidence;
  if (evidence.sources.some(({ parts }) => parts.some(({ prediction }) => prediction)))
    throw new FasstError("The evidence has predictions. Fit it before they are added.");
  const { iterations, noise, seed, constraints, threads, precision, signal, onProgress } = options;
  const silent = silentSources(evidence.sources);
  const all = evidence.sources.map((source) => ({
    ...source,
    ...(silent.includes(source) && { parts: [] }),
    isResidual: false,
  }));
  const initial = buildModel({ ...evidence, sources: all });
  // The covariance is from before them already.
  delete initial.gains;
  const { model, logLikelihood } = await estimateLows(evidence, initial, {
    ...{ iterations, noise, seed, constraints, threads, precision, signal },
    onProgress: (done) => onProgress?.(done.iteration / done.iterations),
  });
  const parts = partsOf(model);
  const { noisePsd, demixing } = model;
  return {
    ...evidence,
    logLikelihood,
    fitting: { ...evidence.fitting, noisePsd, ...(demixing && { demixing }) },
    sources: evidence.sources.map((source, at) => ({
      ...source,
      // The fitted parts carry them now, with what they have learnt.
      constraints: undefined,
      parts: silent.includes(source)
        ? source.parts
        : initial.stems[at].components.map((component) => parts[component]),
    })),
  };
}

/** A part for each spectral component of a model. */
export function partsOf(model: MixtureModel): Part[] {
  const places = model.spatialComponents.map(({ name: _name, ...place }) => place);
  return model.spectralComponents.map(({ name: _name, spatial, prediction, ...spectrum }) => ({
    place: places[spatialIndex(model, { spatial })],
    spectrum,
    ...(prediction && { prediction }),
  }));
}

function constrainedParts(source: SourceEvidence): Part[] {
  const { name, parts, constraints = [] } = source;
  if ("heard" in source) {
    throw new FasstError(
      `The evidence on ${quote(name)} is still a draft. Pass it through combine first.`,
    );
  }
  return constraints.reduce((own, constraint) => constrain(own, constraint, name), parts);
}

function constrain(
  parts: Part[],
  { on = "timeWeights", ...constraint }: SourceConstraint,
  name: string,
): Part[] {
  const refuse = (reason: string): never => {
    throw new FasstError(
      `The constraint ${quote(constraint.type)} cannot act on the ${on} of ${quote(name)}: ${reason}`,
    );
  };
  const vacant = (holder: { constraint?: { type: string } }): void => {
    if (holder.constraint) refuse(`${quote(holder.constraint.type)} is there already. Keep one.`);
  };
  if (on === "mixing") {
    const moved = new Map<Place, Place>();
    for (const { place } of parts) {
      vacant(place);
      if (place.mixing === "diagonal")
        refuse("a jointly diagonal model has gains in its place. Constrain the spectra.");
      moved.set(place, { ...place, adapt: "free", constraint: { ...constraint } });
    }
    return parts.map((part) => ({ ...part, place: moved.get(part.place) ?? part.place }));
  }
  const onFactor = (factor: Factor): Factor => {
    const settings = { constraint: { ...constraint } };
    vacant(on === "timeWeights" ? factor : factor[on]);
    return on === "timeWeights"
      ? { ...factor, ...settings }
      : { ...factor, [on]: { ...factor[on], ...settings } };
  };
  const freeIn = ({ factors }: Spectrum): number =>
    factors.findIndex((factor) => factor[on].adapt === "free");
  if (parts.length > 0 && parts.every(({ spectrum }) => freeIn(spectrum) < 0))
    refuse("its spectra hold them fixed. Put it on something that is fitted.");
  return parts.map(({ spectrum, ...part }) => {
    const free = freeIn(spectrum);
    const factors = spectrum.factors.map((factor, at) => (at === free ? onFactor(factor) : factor));
    return { ...part, spectrum: { ...spectrum, factors } };
  });
}
