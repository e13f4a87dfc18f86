// The library speaks of a hints file, and of sources by the names that they had when it was asked.
import { quote } from "@fasst/tensor/wording";
import type { Source } from "./project.js";

/** Something that a separation had to say, and the sources that it was run with. */
export interface Remark {
  text: string;
  sources: readonly Source[];
}

const FIELDS: Record<string, string> = {
  plays: "its lane",
  regions: "marks",
  hertz: "Hertz",
  pan: "Pan",
  kind: "Kind",
  microphone: "Microphone",
  examples: "examples",
  recording: "known track",
  estimates: "stems from another tool",
  score: "its score",
  track: "Track",
  share: "Share",
};

const PHRASES: [RegExp, string][] = [
  [/,? or [^.,]*--[a-z][\w-]*[^.,]*/g, ""],
  [/Widen its lane/g, "Widen its spans"],
  [/\(([^()]*)its lane/g, "($1spans"],
  [/ with a name alone/g, " without marks"],
  [/\bregion(s?)\b/g, "mark$1"],
];

/** A remark in the words of the page, with the names that its sources have `now`. */
export function worded({ text, sources }: Remark, now: readonly Source[]): string {
  const names: string[] = [];
  // A name is set aside, so that nothing in it is taken for a word of the library's.
  const aside = (name: string): string => `\0${names.push(name) - 1}\0`;
  const nameOf = ({ id, name }: Source): string =>
    `“${aside(now.find((source) => source.id === id)?.name ?? name)}”`;
  const plain = text
    .replace(/"(?:[^"\\]|\\.)*"/g, (quoted) => {
      const source = sources.find(({ name }) => quote(name) === quoted);
      const word = quoted.slice(1, -1);
      if (source) return nameOf(source);
      return Object.hasOwn(FIELDS, word) ? FIELDS[word] : `“${aside(word)}”`;
    })
    .replace(/^sources\[(\d+)\](?:\.(\w+))?/gm, (_, index: string, field?: string) =>
      field ? (FIELDS[field] ?? field) : `Source ${Number(index) + 1}`,
    );
  return PHRASES.reduce((said, phrase) => said.replace(...phrase), plain).replace(
    /\0(\d+)\0/g,
    (_, index: string) => names[Number(index)],
  );
}
