/** The root of every error that bad input causes. Its message names the cause and the remedy. */
export class FasstError extends Error {
  /** `"FasstError"`, by which it is known across copies of this package. */
  override name = "FasstError";
}

/** Throws unless `value` is a whole number from `least` to `most`. `name` is the option's name. */
export function checkInteger(name: string, value: number, least: number, most: number): void {
  if (Number.isInteger(value) && value >= least && value <= most) return;
  throw new FasstError(`${name} is ${value}. Give a whole number from ${least} to ${most}.`);
}

/** Throws unless `value` is one of `choices`. `name` is the option's name. */
export function checkChoice(name: string, value: unknown, choices: readonly string[]): void {
  if (typeof value === "string" && choices.includes(value)) return;
  const given = JSON.stringify(value) ?? "missing";
  throw new FasstError(`${name} is ${given}. Give one of: ${choices.join(", ")}.`);
}
