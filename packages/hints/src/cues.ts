// Hints as evidence, for @fasst/recipes and the command.
export { followHints } from "./follow.js";
export { checkConstraints } from "./kinds/constraints.js";
export { surveyHints } from "./survey.js";
export { turnsByVoice } from "./turns/cue.js";
