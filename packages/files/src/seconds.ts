const NUMBER = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const CLOCK = /^(?:\d+:)?\d+:[0-5]?\d(?:\.\d*)?$/;
/** A spreadsheet's mark between the thousands is certain only beside the other mark for decimals. */
const GROUPED = /^[1-9]\d{0,2}(?:(,)\d{3}\.|(\.)\d{3},)\d+$/;
const LONGEST_TIME = 40;
const TYPED_TIME = String.raw`(\d+(?::\d+){0,2}(?:[.,]\d+)?)(?: ?s(?:ec)?(?=\s*[-–—→]|\s+to |[\s\]),;]|$))?`;

/** The source of a pattern for a span as people type it. Its two groups are the times. */
export const SPAN = String.raw`${TYPED_TIME}(?:\s*(?:-{1,2}>?|[–—−→])\s*|\s+to\s+)${TYPED_TIME}`;
const WHOLE_SPAN = new RegExp(`^${SPAN}$`);

/** Reads `90.5`, `90,5`, `1,090.5`, `9.05e1`, `1:30.5` or `0:01:30.5` as seconds, and anything else as NaN. */
export function parseSeconds(text = ""): number {
  if (text.length > LONGEST_TIME) return NaN;
  const [, comma, point] = GROUPED.exec(text) ?? [];
  const time = text.replace(comma ?? point ?? "", "").replace(",", ".");
  if (CLOCK.test(time)) return time.split(":").reduce((sum, part) => 60 * sum + Number(part), 0);
  return NUMBER.test(time) && Number.isFinite(Number(time)) ? Number(time) : NaN;
}

/** Whether {@link parseSeconds} can read a text. */
export function isTime(text?: string): boolean {
  return !Number.isNaN(parseSeconds(text));
}

/** Reads `0:12 - 0:48`, `12–48 s` or `12 to 48` as a start and an end in seconds. */
export function parseSpan(text: string): [start: number, end: number] | undefined {
  const [, start, end] = WHOLE_SPAN.exec(text.trim()) ?? [];
  return isTime(start) && isTime(end) ? [parseSeconds(start), parseSeconds(end)] : undefined;
}
