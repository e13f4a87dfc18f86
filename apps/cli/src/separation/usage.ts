import { UsageError } from "../errors.js";
import type { ModelFitFlags, PartFlags, SeparateFlags, StemFlags } from "../flags.js";

/** Stands for `--model` where a recipe's name would be. */
export const OWN_MODEL = "--model";

type Flag = keyof SeparateFlags;

/** The recipes, or `--model`, to which each flag applies. Any other flag applies to all. */
const APPLIES_TO: Partial<Record<Flag, string[]>> = {
  sources: ["panned", "room", "nmf", "guided"],
  noiseSample: ["denoise", "hints"],
  dictionary: ["music", "music-classic", "hints"],
  without: ["music"],
  by: [OWN_MODEL],
  tolerance: [OWN_MODEL],
  noiseStart: [OWN_MODEL],
  noiseEnd: [OWN_MODEL],
  reuse: [OWN_MODEL],
  warmStart: [OWN_MODEL],
  matchScale: [OWN_MODEL],
  states: [OWN_MODEL],
};

/** What the user knows, which any recipe takes, and a model file says in its own way. */
const HINTS: Flag[] = [
  "hints",
  "score",
  "saveScore",
  "labels",
  "stems",
  "remove",
  "dereverb",
  "denoise",
  "reduce",
];

/** The recipes that remove something, which `--reduce` can turn down instead. */
export const REMOVERS = ["bleed", "denoise", "dereverb"];

/** The values that flags have when they are not given. */
const DEFAULTS: Partial<SeparateFlags> = {
  out: "separated",
  format: "wav",
  residual: "share",
  matchScale: true,
  align: true,
};

/** The flags that the user gave. */
export function givenFlags(flags: SeparateFlags): Flag[] {
  return (Object.keys(flags) as Flag[]).filter((key) => flags[key] !== DEFAULTS[key]);
}

/** A flag as it is typed. */
export function flagName(key: Flag): string {
  const words = key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  return `--${DEFAULTS[key] === true ? "no-" : ""}${words}`;
}

/** The recipes among which the recording decides, or the one that the flags ask for. */
export function candidatesFor(flags: SeparateFlags): string[] {
  if (flags.model !== undefined) return [OWN_MODEL];
  if (flags.recipe !== undefined) return [flags.recipe];
  const hasJob = removesSomething(flags) || (flags.hints ?? flags.sources) !== undefined;
  if (flags.reduce !== undefined && !hasJob) return ["bleed"];
  if (flags.hints !== undefined || flags.score !== undefined || flags.stems !== undefined)
    return ["hints"];
  if (flags.labels !== undefined) return ["guided"];
  if (flags.noiseSample !== undefined) return ["denoise"];
  if (flags.sources !== undefined) return ["panned", "room"];
  if (flags.denoise) return ["denoise"];
  if (flags.dereverb) return ["dereverb"];
  return flags.remove ? ["hints"] : ["music"];
}

/** Whether the flags tell of sources in a way that the plan for hints reads. */
export function isHinted({ hints, score, stems, remove }: SeparateFlags): boolean {
  return [hints, score, stems, remove].some((flag) => flag !== undefined);
}

/** Whether a flag asks to take something out. */
export function removesSomething({
  remove,
  dereverb,
  denoise,
  noiseSample,
}: SeparateFlags): boolean {
  return [remove, dereverb, denoise, noiseSample].some((flag) => flag !== undefined);
}

/** Whether the inputs are the tracks of takes, and not each a recording. */
export function isJoined(flags: SeparateFlags): boolean {
  return flags.join === true || candidatesFor(flags)[0] === "bleed";
}

/** Throws unless the flags of `fasst separate` make sense together. */
export function checkSeparateFlags(flags: SeparateFlags, recipeNames: readonly string[]): void {
  if (flags.recipe !== undefined && !recipeNames.includes(flags.recipe)) {
    throw new UsageError(
      `There is no recipe "${flags.recipe}". Give one of: ${recipeNames.join(", ")}.`,
    );
  }
  const candidates = candidatesFor(flags);
  for (const key of givenFlags(flags)) {
    const takers = APPLIES_TO[key];
    if (flags.model !== undefined && HINTS.includes(key))
      throw new UsageError(`${flagName(key)} does not apply to --model. Leave one of them out.`);
    if (!takers || takers.includes(candidates[0])) continue;
    const chooser = flagThatChooses(flags);
    throw new UsageError(
      `${flagName(key)} does not apply to ${describe(candidates)}` +
        `${chooser ? `, which ${flagName(chooser)} chooses` : ""}. ` +
        `Leave it out, or use ${describe(takers)}.`,
    );
  }
  checkRecipeFlags(candidates[0], flags);
  if (!flags.align && !isJoined(flags)) {
    throw new UsageError("--no-align is for the files of a take. Add --join, or leave it out.");
  }
  checkFitFlags(flags);
  checkStemFlags(flags);
}

/** The flag that decides the recipe, where the user named none. */
function flagThatChooses(flags: SeparateFlags): Flag | undefined {
  if ((flags.recipe ?? flags.model) !== undefined) return undefined;
  const [chosen] = candidatesFor(flags);
  return givenFlags(flags).find(
    (key) => candidatesFor({ ...flags, [key]: undefined })[0] !== chosen,
  );
}

function checkRecipeFlags(recipe: string, flags: SeparateFlags): void {
  const canReduce =
    REMOVERS.includes(recipe) || removesSomething(flags) || flags.hints !== undefined;
  if (flags.reduce !== undefined && !canReduce) {
    throw new UsageError(
      `--reduce does not apply to the recipe ${recipe}, which removes nothing. ` +
        "Leave it out, use the recipe bleed, or add --dereverb, --denoise or --remove.",
    );
  }
  if (flags.saveScore && flags.hints === undefined && flags.score === undefined)
    throw new UsageError("--save-score needs a score. Leave it out, or add --score.");
  if (flags.plugin !== undefined && flags.hints === undefined && recipe !== OWN_MODEL) {
    throw new UsageError(
      "--plugin does not apply unless a file names its constraints. Add --hints or --model, or leave it out.",
    );
  }
  if (recipe === "guided" && flags.labels === undefined && !isHinted(flags)) {
    throw new UsageError("The recipe guided needs to know who plays when. Add --labels FILE.");
  }
  if (recipe === "hints" && !isHinted(flags)) {
    throw new UsageError("The recipe hints needs to be told something. Add --hints or --score.");
  }
  const stranger = Object.keys(flags.dictionary ?? {}).find((stem) => !/^(drums|bass)$/.test(stem));
  if (stranger !== undefined && recipe !== "hints") {
    throw new UsageError(
      `--dictionary: the recipe ${recipe} takes drums=FILE or bass=FILE. ` +
        `For "${stranger}", name that source in a file for --hints.`,
    );
  }
  if (recipe === "bleed" && (flags.twoStems !== undefined || flags.residual === "stem")) {
    throw new UsageError(
      `${flags.twoStems === undefined ? "--residual stem" : "--two-stems"} does not apply to the ` +
        "recipe bleed, which writes one file for each track. Leave it out.",
    );
  }
}

/** Throws unless the flags that say how a model is fitted make sense together. */
export function checkFitFlags({ noise, noiseStart }: ModelFitFlags): void {
  if (noise === "none" && noiseStart !== undefined) {
    throw new UsageError(
      "--noise-start does not apply to --noise none, which keeps to --noise-end. Leave it out.",
    );
  }
}

/** Throws unless the flags that say which stems to write, and how, make sense together. */
export function checkStemFlags(flags: StemFlags & PartFlags): void {
  const { format, bitDepth, bitRate, by, groups } = flags;
  if (format === "flac" && bitDepth === 32) {
    throw new UsageError("FLAC cannot hold 32-bit floats. Give --bit-depth 24, or --format wav.");
  }
  if (format === "mp3" && bitDepth !== undefined) {
    throw new UsageError("MP3 has no bit depth. Leave out --bit-depth, or give --bit-rate.");
  }
  if (format !== "mp3" && bitRate !== undefined) {
    throw new UsageError("--bit-rate is for MP3. Add --format mp3, or leave it out.");
  }
  if (groups && by === "spatial") {
    throw new UsageError("--groups lists spectral components. Leave out --by spatial.");
  }
}

function describe(names: string[]): string {
  const recipes = names.filter((name) => name !== OWN_MODEL);
  return [
    ...(recipes.length < names.length ? [OWN_MODEL] : []),
    ...(recipes.length > 0
      ? [`the recipe ${recipes.join(", ").replace(/, (?!.*,)/, " or ")}`]
      : []),
  ].join(" or ");
}
