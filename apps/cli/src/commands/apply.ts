import { stemMetadata } from "@fasst/audio";
import { startThreads } from "@fasst/kernels";
import { stemNames } from "@fasst/recipes";
import { anotherRecordingWarning } from "@fasst/recipes/internal";
import { applyModel, type ApplyOptions, modelRecipe } from "@fasst/recipes/model";
import type { MixtureModel, ModelTemplate } from "@fasst/schema";
import { MATRIX_NAMES } from "@fasst/schema/internal";
import { type Group, separateSpectral } from "@fasst/separator";
import type { Audio } from "@fasst/tensor";
import { OverwriteGuard } from "../files/guard.js";
import { loadForRecording, openModel } from "../files/model-file.js";
import { inputName, trackNames } from "../files/names.js";
import { StemFolder } from "../files/stem-folder.js";
import type { ApplyFlags, Part } from "../flags.js";
import { withProgress } from "../progress.js";
import { announceStems } from "../separation/announce.js";
import { checkStemFlags } from "../separation/usage.js";
import { printJson, say, warn } from "../terminal.js";

/** `fasst apply`. */
export async function run(input: string, flags: ApplyFlags): Promise<void> {
  checkStemFlags(flags);
  const { residual, threads, precision = "single" } = flags;
  startThreads(threads);
  const guard = new OverwriteGuard(flags.overwrite, [input, flags.model]);
  const file = await openModel(flags.model, { guard });
  const names = namesOf(file.template, flags);
  const [track] = trackNames([input]);
  const folder = new StemFolder(track, flags, guard);
  folder.check(names);

  const opening = { stems: names.length, track: flags.track };
  const { audio, metadata, model } = await loadForRecording(input, file, opening);
  const size = {
    sampleRate: audio.sampleRate,
    channelCount: audio.channels.length,
    expectedLength: audio.channels[0].length,
  };
  await folder.checkRoom(names.map(() => size));
  folder.metadataOf = (name) => stemMetadata(metadata, name);
  if (hasRandomValues(file.template)) {
    warn(
      `${flags.model} is not fitted, so the stems are partly random. Use fasst separate --model.`,
    );
  }
  const options = {
    residual,
    threads,
    precision,
    modelName: flags.model,
    recordingName: inputName(input),
  };
  try {
    const images = await withProgress(inputName(input), () => filter(audio, model, flags, options));
    await folder.write(images.map((image, index) => ({ name: names[index], audio: image })));
    const written = await folder.finishStems();
    await folder.publish();
    say(`${inputName(input)}: filtered by ${flags.model}`);
    const stems = names.map((name) => ({ name }));
    const delivery = announceStems(folder, stems, written);
    if (flags.json) await printJson({ input, track, ...delivery });
  } finally {
    await folder.dispose();
  }
}

async function filter(
  audio: Audio,
  model: MixtureModel,
  { by, groups }: ApplyFlags,
  options: ApplyOptions,
): Promise<Audio[]> {
  if (!groups) {
    const stems = await applyModel(audio, model, { ...options, by, onWarning: warn });
    return stems.map((stem) => stem.audio);
  }
  const warning = anotherRecordingWarning(model, audio, options);
  if (warning) warn(warning);
  return separateSpectral(audio, model, { ...options, groups: groups.map(toGroup) });
}

/** The names that `separate --model` gives, or those of each group's members. */
function namesOf(template: ModelTemplate, { by, groups, residual }: ApplyFlags): string[] {
  const recipe = modelRecipe(template, { by: groups ? "spectral" : by });
  const components = stemNames(recipe, {}) ?? [];
  const nameOf = ({ component, factor, patterns }: Part): string =>
    [
      typeof component === "string" ? component : components[component],
      ...(factor === undefined ? [] : ["factor", factor]),
      ...(patterns ? ["patterns", ...new Set([patterns[0], patterns.at(-1)])] : []),
    ].join("-");
  const names = groups?.map((group) => group.map(nameOf).join("+")) ?? components;
  return stemNames({ ...recipe, stemNames: () => names }, { residual }) ?? [];
}

function hasRandomValues({ spatialComponents, spectralComponents }: ModelTemplate): boolean {
  const factors = spectralComponents.flatMap((component) => component.factors);
  const matrices = factors.flatMap((factor) => MATRIX_NAMES.map((name) => factor[name]));
  return [...spatialComponents, ...matrices].some((part) => part?.init?.type === "random");
}

function toGroup(parts: Part[]): Group {
  return parts.map(({ component, factor, patterns }) =>
    patterns ? { component, factor, patterns } : component,
  );
}
