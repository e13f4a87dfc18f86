import type { Heard } from "@fasst/evidence";
import { columnOf, sumOf } from "@fasst/tensor/arrays";
import type { Range, SourceHints } from "./hints.js";
import type { SourceDraft } from "./kind.js";

const MOST_SOLOS = 160;
/** A frame 30 dB below a source's loudest shows the room, not the source. */
const FAINT = 0.03;
const SHORTEST_SECONDS = 0.5;

/** The frames in which each source, by name, was heard alone. */
export type Solos = Map<string, Float64Array[]>;

/** Gives each source its solos: an even sample of the `earlier` ones and those of this stretch. */
export function findSolos(heard: Heard<SourceDraft>, earlier?: Solos): void {
  const { sources } = heard;
  if (sources.length === 1) return;
  for (const source of sources) {
    const isAlone = (frame: number): boolean =>
      sources.every(({ activity }, at) => activity[frame] === Number(sources[at] === source));
    const recent = [...source.activity.keys()]
      .filter(isAlone)
      .map((at) => columnOf(heard.magnitude, at));
    const all = [...(earlier?.get(source.hints.name) ?? []), ...recent].filter(
      ({ length }) => length === source.band.length,
    );
    const levels = all.map(sumOf);
    const least = FAINT * Math.max(0, ...levels);
    const loud = all.filter((_, at) => levels[at] > least);
    const count = Math.min(loud.length, MOST_SOLOS);
    source.solos = Array.from(
      { length: count },
      (_, at) => loud[Math.floor((at * loud.length) / count)],
    );
  }
}

/** The spans in which a source plays and its neighbours do not. */
export function solosOf(source: SourceHints, sources: readonly SourceHints[]): Range[] {
  const always: Range[] = [[0, Infinity]];
  const isNear = ({ pan }: SourceHints): boolean =>
    !(Math.abs((pan ?? NaN) - (source.pan ?? NaN)) > 10);
  const neighbours = sources.filter((other) => other !== source && isNear(other));
  const busy = neighbours
    .flatMap(({ plays = always }) => plays)
    .sort(([one], [other]) => one - other);
  if (neighbours.length === 0) return [];
  return (source.plays ?? always).flatMap(([start, end]) => {
    const free: Range[] = [];
    for (const [from, to] of [...busy, [end, end]]) {
      if (Math.min(from, end) - start >= SHORTEST_SECONDS) free.push([start, Math.min(from, end)]);
      start = Math.max(start, to);
    }
    return free;
  });
}
