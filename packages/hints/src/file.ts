import { guessText } from "@fasst/files/guess";
import type { Fault } from "@fasst/schema";
import { parseJson } from "@fasst/schema/internal";
import { FasstError } from "@fasst/tensor";
import { HintsError } from "./error.js";
import { findFaults } from "./faults.js";
import type { Hints } from "./hints.js";
import type { HintKind } from "./kind.js";
import { allKinds } from "./kinds/index.js";
import { mendBackslashes, tidyHints } from "./typed.js";

const MOST_BYTES = 8 * 2 ** 20;

/** How to read a hints file. */
export interface ParseHintsOptions {
  /** The file's name, for messages. */
  name?: string;
  /** Your own kinds of hint, whose fields are then allowed. */
  kinds?: readonly HintKind[];
}

/**
 * Reads a hints file, and throws a `ModelError` with every fault if it has any. What people
 * type, such as `"1:30"` for a time, comes back in the form of the schema.
 */
export function parseHints(
  source: string | Uint8Array,
  { name, kinds }: ParseHintsOptions = {},
): Hints {
  const file = name ?? "The hints file";
  if (source.length > MOST_BYTES) {
    throw new FasstError(
      `${file} is larger than the limit of ${MOST_BYTES / 2 ** 20} MiB for hints. Check that it is the right file.`,
    );
  }
  const text = typeof source === "string" ? source : guessText(source);
  const value = tidyHints(parseJson(mendBackslashes(text), file));
  checkHints(value, kinds, name);
  return value;
}

/** The text of a hints file, with each span and box on a line of its own. */
export function serializeHints({ sources, ...header }: Hints): string {
  const entry = ([field, value]: [string, unknown]): string => {
    const isLong = Array.isArray(value) && value.length > 1 && typeof value[0] === "object";
    const text = isLong ? block("[]", value.map(inline), 3) : inline(value);
    return `${inline(field)}: ${text}`;
  };
  const entries = (object: object): string[] =>
    Object.entries(object)
      .filter(([, value]) => value !== undefined)
      .map(entry);
  const described = sources.map((source) => block("{}", entries(source), 2));
  const fields = [...entries(header), `"sources": ${block("[]", described, 1)}`];
  return `${block("{}", fields, 0)}\n`;
}

function inline(value: unknown): string {
  return JSON.stringify(value, undefined, 1).replace(/,\n */g, ", ").replace(/\n */g, "");
}

function block([open, close]: string, lines: string[], depth: number): string {
  const indent = `\n${"  ".repeat(depth)}`;
  return `${open}${lines.map((line) => `${indent}  ${line}`).join(",")}${indent}${close}`;
}

/**
 * Every fault of hints, in memory or as parsed JSON, up to some hundreds in one list. None means
 * that they are valid.
 */
export function validateHints(
  value: unknown,
  { kinds }: Pick<ParseHintsOptions, "kinds"> = {},
): Fault[] {
  return findFaults(value, allKinds(kinds));
}

export function checkHints(
  value: unknown,
  kinds?: readonly HintKind[],
  name?: string,
): asserts value is Hints {
  const faults = validateHints(value, { kinds });
  if (faults.length > 0) throw new HintsError(faults, name);
}
