import { UsageError } from "../errors.js";
import type { SeparateFlags } from "../flags.js";
import { REMOVERS, removesSomething } from "./usage.js";

/** `--reduce` means `bleed` unless the job removes something else, which only its hints may show. */
export async function withImpliedRecipe(flags: SeparateFlags): Promise<SeparateFlags> {
  const { reduce, hints, model, plugin, live } = flags;
  if (reduce === undefined || hints === undefined) return flags;
  if (model || plugin || live || removesSomething(flags)) return flags;
  const { readHints } = await import("../files/hints-file.js");
  const { recipe: named, sources } = readHints(hints);
  const recipe = flags.recipe ?? named;
  if (REMOVERS.includes(recipe ?? "")) return flags;
  if (sources.some(({ recording, kind }) => recording || kind === "noise")) return flags;
  if (!recipe && sources.some(({ microphone }) => microphone)) return { ...flags, recipe: "bleed" };
  throw new UsageError(
    `--reduce has nothing to turn down, since ${hints} names no noise and no known track. ` +
      "Leave it out, use the recipe bleed, or add --dereverb, --denoise or --remove.",
  );
}
