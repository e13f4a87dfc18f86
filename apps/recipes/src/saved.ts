// What makes a fit's model worth saving.
import type { MixtureModel, ModelTemplate, Names } from "@fasst/schema";
import { fingerprintOf, isOfAnotherRecording, spatialIndex } from "@fasst/schema/internal";
import type { Audio } from "@fasst/tensor";
import type { Fit } from "./recipe.js";

// Times this, less itself, a double keeps 9 significant bits (Veltkamp's split).
const SPLITTER = 2 ** 44 + 1;

/** A fit's model with its stems, their names on the components, and the recording's fingerprint. */
export function labelled(
  { model, stems }: Fit,
  audio: Audio,
  stemChannels?: readonly (readonly number[])[],
): MixtureModel {
  const nameOf = (parts: { name?: string }[], components: number[]): { name?: string } => {
    const { name } = stems.find((stem) => stem.components.join() === components.join()) ?? {};
    return name === undefined || parts.some((part) => part.name === name) ? {} : { name };
  };
  const { spatialComponents, spectralComponents } = model;
  const attachedTo = (source: number): number[] =>
    spectralComponents.flatMap((own, index) =>
      spatialIndex(model, own) === source ? [index] : [],
    );
  return {
    ...model,
    fingerprint: fingerprintOf(audio),
    stems: stems.map(({ name, components, othersShare }, stem) => ({
      name,
      components,
      ...(Number.isFinite(othersShare) && { othersShare }),
      ...(stemChannels?.[stem] && { channels: [...stemChannels[stem]] }),
    })),
    spatialComponents: spatialComponents.map((own, source) => ({
      ...nameOf(spatialComponents, attachedTo(source)),
      ...own,
    })),
    spectralComponents: spectralComponents.map((own, index) => ({
      ...nameOf(spectralComponents, [index]),
      ...own,
    })),
  };
}

/**
 * Rounds every value that `model` has for each bin to 0.2 %, in place. No estimate of a power is that
 * good, and the values then pack into a quarter of the bytes.
 */
export function roundPlanes({ spectralComponents }: MixtureModel): void {
  for (const { power, prior } of spectralComponents) {
    for (const plane of [power?.value, prior?.power, prior?.weight])
      if (typeof plane === "object") round(plane.data);
  }
}

function round(values: Float64Array): void {
  for (let at = 0; at < values.length; at++) {
    const split = SPLITTER * values[at];
    if (split < Infinity) values[at] = split - (split - values[at]);
  }
}

/** What to tell a user if `model` was fitted to another recording than `audio`. */
export function anotherRecordingWarning(
  model: ModelTemplate,
  audio: Audio,
  { modelName = "The model", recordingName = "this one" }: Names = {},
): string | undefined {
  if (!isOfAnotherRecording(model, audio)) return undefined;
  return (
    `${modelName} was fitted to another recording than ${recordingName}, so it has each source ` +
    `sound at the wrong times. To keep its positions and spectra and fit the rest, use ` +
    `fasst separate --model with --reuse, or reuseModel in a program.`
  );
}

/** Passes {@link anotherRecordingWarning} on, if there is one and someone listens. */
export function warnOfAnotherRecording(
  model: ModelTemplate,
  audio: Audio,
  { onWarning, ...names }: Names & { onWarning?: (message: string) => void },
): void {
  const warning = onWarning && anotherRecordingWarning(model, audio, names);
  if (warning) onWarning(warning);
}
