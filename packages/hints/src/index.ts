export type { SourceConstraint } from "@fasst/evidence";
export { alignedScore, parseScore, serializeScore } from "@fasst/score";
export type {
  ParseScoreOptions,
  Score,
  ScoreControl,
  ScoreHint,
  ScoreNote,
  ScoreTrack,
} from "@fasst/score";
export type { CompiledHints, CompileOptions, HintsMemory } from "./compilation.js";
export { compileHints } from "./compile.js";
export { parseHints, type ParseHintsOptions, serializeHints, validateHints } from "./file.js";
export { type HintReaders, loadHintFiles } from "./files.js";
export type { Knowledge } from "./gather.js";
export type { Hints, Range, Region, SourceHints, SourceKind } from "./hints.js";
export type { HintContext, Hinted, HintFile, HintFiles, HintKind, SourceDraft } from "./kind.js";
