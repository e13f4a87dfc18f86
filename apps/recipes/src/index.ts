export { type AnyRecipeOptions, loadRecipe, RECIPE_NAMES } from "./catalogue.js";
export { type RecipeDefinition, type HintsFit, type HintsOptions, recipe } from "./from-cues.js";
export type * from "./recipe.js";
export { separate, type Separation } from "./separate.js";
export {
  type AudioStream,
  type FitSpan,
  type SeparatedBlock,
  type SeparateOptions,
  separateStream,
} from "./separate-stream.js";
export { type Stem, stemNames, type StemOptions } from "./stems.js";
