import { isTime, parseSeconds } from "@fasst/files";
import { FasstError } from "@fasst/tensor";
import { isCellError, SEPARATORS, splitFields } from "./fields.js";
import type { Column, Role } from "./headings.js";
import { type Line, misread, quote, type Row } from "./lines.js";
import { looksLikeName } from "./names.js";
import type { Reading } from "./options.js";
import { checkSeconds } from "./units.js";

/** The line that holds a table's headings. */
export interface Head extends Line {
  columns: Column[];
  separator: string;
}

interface Cells extends Line {
  fields: string[];
}

const WITH_UNIT = /^([\d.,]+) ?(ms|s|sec)$/;
const MOST_LINES_IN_A_CELL = 50;
// Columns that give one time in two units differ by their rounding.
const ROUNDING_SECONDS = 0.05;

/** The rows of a table whose headings say what each column holds. */
export function readHeaded(head: Head, lines: readonly Line[], reading: Reading): Row[] {
  const having = (role: Role): Column[] => head.columns.filter((column) => column.role === role);
  const timed = (role: Role): Column[] =>
    having(role).filter(({ perSecond }) => !Number.isNaN(perSecond));
  const starts = timed("start");
  const ends = timed("end").length > 0 ? timed("end") : timed("duration");
  if (starts.length === 0 || ends.length === 0) {
    throw misread(head, "times in seconds or milliseconds, not in samples, frames or beats");
  }
  const table = splitRows(head, lines, starts[0]);
  if (table.length === 0) return [];
  const [startOf, endOf] = [starts, ends].map((columns) => timeReader(columns, table, head));
  const nameColumn = chooseNames(head, table);
  if (!nameColumn)
    reading.onWarning?.(`${head.place} has no column of names, so all rows are one source.`);
  const recording = having("recording").at(0);
  const isLast = nameColumn?.index === head.columns.length - 1;

  const rows = table.map((row): Row => {
    const { fields, place } = row;
    const start = startOf(row);
    // Reaper's markers and other points in time have no end.
    const isPoint = !fields[ends[0].index] && /^M\d+$/.test(fields[0]);
    const end = isPoint ? start : endOf(row) + (ends[0].role === "duration" ? start : 0);
    const words = nameColumn
      ? fields.slice(nameColumn.index, isLast ? undefined : nameColumn.index + 1)
      : [];
    if (words.some(isCellError)) throw misread(row, "a name in place of the spreadsheet's error");
    if (!Number.isFinite(end)) throw misread(row, "a shorter duration");
    const name = words.filter((word) => word !== "").join(head.separator === "," ? ", " : " ");
    return { name, start, end, place, recording: recording && (fields[recording.index] ?? "") };
  });
  checkUnits([starts[0], ends[0]], table, head);
  if (starts[0].perSecond === undefined && !table[0].fields[starts[0].index].includes(":")) {
    checkSeconds(rows, reading);
  }
  return rows;
}

/** Splits the lines into fields. A quoted field may go on over several lines. */
function splitRows(head: Head, lines: readonly Line[], start: Column): Cells[] {
  const hasStart = (text: string, separator: string): boolean =>
    isTime(splitFields(text, separator)[start.index]?.replace(WITH_UNIT, "$1"));
  // Headings in a comment are often typed with spaces, whatever parts the rows.
  const separator =
    [head.separator, ...SEPARATORS].find((mark) =>
      lines.some(({ text }, at) => at < 3 && hasStart(text, mark)),
    ) ?? head.separator;
  const last = head.columns.filter(({ heading }) => heading !== "").at(-1);
  const rows: Cells[] = [];
  for (let at = 0; at < lines.length; at++) {
    let { text } = lines[at];
    const { place } = lines[at];
    const limit = Math.min(lines.length - 1, at + MOST_LINES_IN_A_CELL);
    const isOpen = (): boolean => text.split('"').length % 2 === 0;
    while (
      at < limit &&
      isOpen() &&
      !(hasStart(text, separator) && hasStart(lines[at + 1].text, separator))
    ) {
      text += ` ${lines[++at].text}`;
    }
    const fields = splitFields(text, separator);
    // Only text in the last column may hold separators, or the other fields would be out of place.
    const spill = fields.slice(head.columns.length).some((field) => field !== "");
    const isText = ["text", "name", "source"].includes(last?.role ?? "");
    const hasDecimalCommas = separator === "," && /^\d+$/.test(fields[start.index + 2] ?? "");
    if (spill && (!isText || hasDecimalCommas)) {
      throw misread(
        { text, place },
        `one field under each heading, in quotes if it holds ${quote(separator)}`,
      );
    }
    const bare = fields.map((field, index) => withoutUnit(field, head.columns.at(index)));
    rows.push({ text, place, fields: bare });
  }
  return rows;
}

/** A time without the unit after it, if that is the unit of its column. */
function withoutUnit(field: string, column?: Column): string {
  if (!["start", "end", "duration"].includes(column?.role ?? "")) return field;
  const [, number, unit] = WITH_UNIT.exec(field) ?? [];
  return number && (column?.perSecond ?? 1) === (unit === "ms" ? 1000 : 1) ? number : field;
}

/** Reads a time in seconds from the `columns` that give it, which must agree. */
function timeReader(columns: Column[], table: Cells[], head: Head): (row: Cells) => number {
  const usable = columns.filter(({ index }) => table.some(({ fields }) => isTime(fields[index])));
  return (row) => {
    const times = (usable.length > 0 ? usable : columns).map(
      ({ index, heading, perSecond = 1 }) => {
        const field = row.fields[index] ?? "";
        if (isTime(field)) return parseSeconds(field) / (field.includes(":") ? 1 : perSecond);
        // Reaper's ruler shows measures and beats unless it is told otherwise.
        const remedy = /^\d+(?:\.\d+\.|:\d+:\d+[:;])\d+$/.test(field)
          ? ", not beats or frames. In Reaper, set the ruler to Minutes:Seconds and export again"
          : "";
        throw misread(row, `a time such as 1.5 or 0:01.5 under ${quote(heading)}${remedy}`);
      },
    );
    if (times.every((time) => Math.abs(time - times[0]) <= ROUNDING_SECONDS)) return times[0];
    const headings = usable.map(({ heading }) => quote(heading)).join(" and ");
    throw new FasstError(`${head.place} has ${headings}, which give different times. Keep one.`);
  };
}

/** Refuses numbers that could be read in two ways, a thousand times apart. */
function checkUnits(columns: Column[], table: Cells[], head: Head): void {
  const fieldsOf = ({ index }: Column): string[] => table.map(({ fields }) => fields[index] ?? "");
  const small = columns.filter(({ perSecond = 1 }) => perSecond > 1);
  if (small.length === 0) return;
  const bare = columns.find(({ perSecond }) => perSecond === undefined);
  if (bare && fieldsOf(bare).every((field) => /^\d*$/.test(field))) {
    throw misread(head, `a unit in ${quote(bare.heading)} too, as in "start_ms" or "start_s"`);
  }
  const isGrouped = (field: string): boolean => /^[1-9]\d{0,2}[.,]\d{3}$/.test(field);
  const marked = small.flatMap(fieldsOf).filter((field) => /[.,]/.test(field));
  if (marked.length === 0 || !marked.every(isGrouped)) return;
  const row = table.find(({ fields }) => fields.includes(marked[0])) ?? head;
  throw misread(row, `${marked[0]} with no mark between the thousands, or with other decimals`);
}

/** The column that names the sources. With none, there is one unnamed source. */
function chooseNames(head: Head, table: Cells[]): Column | undefined {
  const valuesOf = ({ index }: Column): string[] =>
    table.map(({ fields }) => fields[index] ?? "").filter((field) => field !== "");
  const filled = head.columns.filter((column) => valuesOf(column).length > 0);
  const groups = ({ index }: Column): string => {
    const firstRows = new Map<string, number>();
    return table
      .map(
        ({ fields }, at) => firstRows.get(fields[index]) ?? (firstRows.set(fields[index], at), at),
      )
      .join();
  };
  const ambiguous = (columns: Column[]): FasstError =>
    new FasstError(
      `${head.place} does not say which column names the sources ` +
        `(${quote(columns.map(({ heading }) => heading).join(", "))}). ` +
        `Head that one alone "source", or add such a column.`,
    );

  for (const role of ["source", "tier", "name"] as const) {
    const columns = filled.filter((column) => column.role === role);
    // "speaker" comes before "speaker_confidence", and a name before its number.
    const exact = columns.filter(({ heading }) => /^[a-z]+$/i.test(heading));
    const best = exact.length > 0 ? exact : columns;
    if (new Set(best.map(groups)).size > 1) throw ambiguous(best);
    if (best.length > 0) return best.find((column) => !valuesOf(column).every(isTime)) ?? best[0];
  }
  const others = filled.filter(
    (column) =>
      (column.role === undefined || column.role === "text") &&
      !valuesOf(column).every((value) => isTime(value) || /^[RM#]\d+$/.test(value)),
  );
  // Numbers under an unknown heading are names only where Audacity would have them.
  if (others.length === 0) return filled.find(({ index, role }) => index === 2 && !role);
  const unknown = others.filter(({ role }) => !role);
  const [only, ...rest] = unknown.length > 0 ? unknown : others;
  if (rest.length > 0 || (only.role && !valuesOf(only).every(looksLikeName)))
    throw ambiguous(others);
  return only;
}
