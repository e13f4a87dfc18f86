// The open project, and every change that can be made to it. Each can be undone.
import type { Range } from "@fasst/hints";
import { batch, computed, signal } from "@preact/signals";
import { type Box, hasArea } from "./boxes.js";
import { createHistory } from "./history.js";
import { type Mark, rubbed } from "./marks.js";
import {
  freeName,
  MOST_SOURCES,
  newId,
  type Project,
  type Removal,
  type Source,
  withoutRemoved,
  withRemoved,
  withSources,
} from "./project.js";

export const history = createHistory<Project>({ sources: [] });
export const project = history.present;
export const sources = computed(() => project.value.sources);
/** The sources that take hints. */
export const ownSources = computed(() => withoutRemoved(project.value).sources);

/** What was last pointed at: a source, and perhaps one of its marks (by id) or spans. */
export const selection = signal<{ source?: number; mark?: number; span?: Range }>({});

/** The source that new marks are for. */
export const activeSource = computed(
  () => ownSources.value.find(({ id }) => id === selection.value.source) ?? ownSources.value.at(0),
);

export const selectedMark = computed(() =>
  activeSource.value?.marks.find(({ id }) => id === selection.value.mark),
);

export const selectedSpan = computed(() =>
  activeSource.value?.plays?.find((span) => span === selection.value.span),
);

export function editSources(
  label: string,
  change: (all: Source[]) => Source[],
  gesture?: string,
): void {
  history.edit(
    label,
    (before) => {
      const after = change(before.sources);
      const isSame =
        after.length === before.sources.length &&
        after.every((source, index) => source === before.sources[index]);
      return isSame ? before : withRemoved({ ...before, sources: after });
    },
    gesture,
  );
}

export function addSources(added: Partial<Source>[]): void {
  const first = ownSources.value.length;
  batch(() => {
    editSources("Add source", (all) => withSources(all, added).slice(0, MOST_SOURCES));
    selection.value = { source: ownSources.value.at(first)?.id };
  });
}

export function removeSource(id: number): void {
  history.edit("Remove source", (before) => {
    const left = before.sources.filter((source) => source.id !== id);
    const isUsed = left.some(({ stem, microphone }) =>
      before.recipe === "bleed" ? microphone : stem,
    );
    return withRemoved({ ...before, sources: left, recipe: isUsed ? before.recipe : undefined });
  });
}

/** With `isDragged`, changes count as one step until `history.endGesture()`. */
export function changeSource(
  id: number,
  label: string,
  fields: Partial<Source>,
  isDragged = false,
): void {
  const changed = (source: Source): Source => {
    const after = { ...source, ...fields };
    return JSON.stringify(after) === JSON.stringify(source) ? source : after;
  };
  editSources(
    label,
    (all) => all.map((source) => (source.id === id ? changed(source) : source)),
    isDragged ? `${label} ${id}` : undefined,
  );
}

export function renameSource(id: number, wanted: string): void {
  const taken = sources.value.filter((source) => source.id !== id).map(({ name }) => name);
  if (wanted.trim()) changeSource(id, "Rename", { name: freeName(wanted.trim(), taken) });
}

/** Adds a mark, or changes the one with its id. It then lies over all others. */
export function putMark(
  owner: number,
  label: string,
  { id = newId(), boxes: drawn, ...mark }: Omit<Mark, "id"> & Partial<Mark>,
): void {
  const boxes = drawn.filter(hasArea);
  if (boxes.length === 0) return;
  const top = sources.value
    .flatMap(({ marks }) => marks)
    .reduce((most, { layer = 0 }) => Math.max(most, layer), 0);
  const put = (source: Source): Source => ({
    ...source,
    marks: [...source.marks.filter((old) => old.id !== id), { ...mark, id, boxes, layer: top + 1 }],
  });
  batch(() => {
    editSources(label, (all) => all.map((source) => (source.id === owner ? put(source) : source)));
    selection.value = { source: owner, mark: id };
  });
}

export function erase(holes: Box[]): void {
  const rub = (source: Source): Source => {
    const marks = source.marks.flatMap((mark) => rubbed(mark, holes));
    return source.marks.every((mark, at) => mark === marks[at]) ? source : { ...source, marks };
  };
  editSources("Erase", (all) => all.map(rub));
}

/** Adds a span in which a source plays, in place of `old` if that is given. Spans may overlap. */
export function putSpan({ id, plays = [] }: Source, span: Range, old?: Range): void {
  if (!(span[0] < span[1]) || String(span) === String(old)) return;
  batch(() => {
    const spans = old ? plays.map((other) => (other === old ? span : other)) : [...plays, span];
    changeSource(id, "Mark when it plays", { plays: spans });
    selection.value = { source: id, span };
  });
}

export function removeSelected(): void {
  const [source, mark, span] = [activeSource.value, selectedMark.value, selectedSpan.value];
  if (!source) return;
  const plays = source.plays?.filter((other) => other !== span);
  if (span) changeSource(source.id, "Delete span", { plays: plays?.length ? plays : undefined });
  if (mark)
    changeSource(source.id, "Delete mark", {
      marks: source.marks.filter((other) => other !== mark),
    });
}

export function setRemoval(option: Removal, isOn: boolean): void {
  history.edit("Take out", (before) => withRemoved({ ...before, [option]: isOn }));
}

export function setReduction(reduce?: number): void {
  history.edit("Reduce", (before) => (before.reduce === reduce ? before : { ...before, reduce }));
}

export function setLoop(loop?: Range): void {
  history.edit("Loop", (before) => (before.loop === loop ? before : { ...before, loop }));
}
