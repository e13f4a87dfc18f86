import { readdirSync, readFileSync } from "node:fs";
import { FasstError } from "@fasst/tensor";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { mergeLabels, parseLabels, serializeRttm } from "../dist/index.js";

const FOLDER = new URL("fixtures/", import.meta.url);
const FILES = readdirSync(FOLDER);
const fixture = (name: string) => readFileSync(new URL(name, FOLDER), "utf8");
const TURNS = [
  { name: "ann", start: 0, end: 0.75 },
  { name: "bob", start: 0.5, end: 1.5 },
  { name: "ann", start: 1.25, end: 2 },
];
type Turn = (typeof TURNS)[number];
const table = (head: string, row: (turn: Turn, at: number) => string) =>
  [head, ...TURNS.map(row)].join("\n");
const clock = (time: number, mark = ".") => `00:00:0${time.toFixed(3).replace(".", mark)}`;
const cues = (text: (turn: Turn) => string, head = "") =>
  table(
    head,
    (turn, at) => `\n${at + 1}\n${clock(turn.start)} --> ${clock(turn.end)}\n${text(turn)}`,
  );

function read(content: string | Uint8Array, options = {}) {
  const warnings: string[] = [];
  const labels = parseLabels(content, { ...options, onWarning: (text) => warnings.push(text) });
  return { labels: labels.sort((a, b) => a.start - b.start), warnings: warnings.join("\n") };
}

describe.each(FILES)("%s", (name) => {
  const text = fixture(name);
  it.each<[string, string | Uint8Array]>([
    ["as it is", text],
    ["from Windows", Buffer.from(`\uFEFF${text.replaceAll("\n", "\r\n")}`, "utf16le")],
    ["in big-endian UTF-16", Buffer.from(`\uFEFF${text}`, "utf16le").swap16()],
    ["with blank lines and trailing spaces", `\n${text.replaceAll("\n", " \n\n")}`],
  ])("gives the same turns %s", (_, content) => {
    expect(read(content, { duration: 2 })).toEqual({ labels: TURNS, warnings: "" });
  });
});

describe("tables", () => {
  it.each([
    table("Speaker;Text;Start (s);End (s)", (t) => `${t.name};"a; b";${t.start};${t.end}`),
    table(
      ",startMs,durationMs,speaker_id",
      (t, at) => `${at},${1e3 * t.start},${1e3 * (t.end - t.start)},${t.name}`,
    ),
    table("start time (ms) end time (ms) who", (t) => `${1e3 * t.start} ${1e3 * t.end} ${t.name}`),
    table("# start duration name", (t) => `${t.start}\t${t.end - t.start}\t${t.name}`),
    table("speaker,text,start,end", (t) => `${t.name},"two\nlines",${t.start},${t.end}`),
    table("offset,duration,label", (t) => `${t.start},${t.end - t.start},${t.name}`),
    table("filename\tonset\toffset\tevent_label", (t) => `a.wav\t${t.start}\t${t.end}\t${t.name}`),
    table("tmin\ttier\ttext\ttmax", (t) => `${t.start}\t${t.name}\tyes\t${t.end}`),
    table("Beginn;Dauer;Sprecher", (t) =>
      `${t.start};${t.end - t.start};${t.name}`.replaceAll(".", ","),
    ),
    table(
      "start,end,text,speaker",
      (t) => `${t.start},${t.end},"two\n\nlines, ""said""",${t.name}`,
    ),
    table("start,end,speaker,text", (t) => `${t.start},${t.end},${t.name},well, yes`),
    table("start\tend\tspeaker\ttext", (t) => `${t.start}\t${t.end}\t${t.name}\t"Unclosed`),
    table("start,end,speaker,confidence", (t) => `${t.start},${t.end},${t.name},0.9`),
    table("start_frame,end_frame,start,end,name", (t) => `7,9,${t.start},${t.end},${t.name}`),
    table(
      "Tier,Begin Time - ss.msec,Begin Time - msec,End Time - ss.msec",
      (t) => `${t.name},${t.start},${1e3 * t.start},${t.end}`,
    ),
    table(
      "Name\tStart\tDuration\tTime Format\tType",
      (t) => `${t.name}\t${clock(t.start)}\t${clock(t.end - t.start)}\tdecimal\tCue`,
    ),
    table("| start | end | name |\n|---|---|---|", (t) => `| ${t.start} | ${t.end} | ${t.name} |`),
  ])("reads form %# by its headings", (content) => {
    expect(read(content)).toEqual({ labels: TURNS, warnings: "" });
  });

  it("says so if no column has names", () => {
    const { labels, warnings } = read("start,end,speaker\n0,1,");
    expect(labels).toEqual([{ name: "unnamed", start: 0, end: 1 }]);
    expect(warnings).toMatch(/no column of names/);
  });

  it("skips Reaper's markers", () => {
    const { labels, warnings } = read(`${fixture("regions.csv")}M1,chorus,0:01.000,,\n`);
    expect(labels).toEqual(TURNS);
    expect(warnings).toMatch(/skipped 1 label/);
  });

  it("leaves out a column of text that has no heading, and says so", () => {
    const { labels, warnings } = read(fixture("with-text.csv").replace(/.*\n/, ""));
    expect(labels).toEqual(TURNS);
    expect(warnings).toMatch(/column 3/);
  });

  it("keeps a name with a comma whole, and comments as comments", () => {
    const { labels } = read(
      "### 1 2 takes\n#TODO! check\n0,1,Smith, John\n#1\t2\tout\n1,2,Smith, John",
    );
    expect(labels.map(({ name }) => name)).toEqual(["Smith, John", "Smith, John"]);
  });

  it("doubts whole numbers with no unit, as far as the recording's length allows", () => {
    const content = fixture("milliseconds.tsv").replaceAll("_ms", "");
    expect(() => read(content, { duration: 2 })).toThrow(/line 3, starts at 500.*start_ms/);
    expect(read(content).warnings).toMatch(/read as seconds/);
    expect(read(content, { duration: 2000 }).warnings).toBe("");
    expect(read("0\t9999\tnoise\n1\t2\tann", { duration: 2 }).labels).toHaveLength(2);
  });

  it.each([
    ["0\t1\ta\n#DIV/0!\t2\tb", /line 2, reads "#DIV/],
    ["#DIV/0!,2,b\n3,4,a", /line 1, reads "#DIV/],
    ["#WERT!;#WERT!;b\n3;4;a", /line 1, reads/],
    ["0 1 a\n#N/A 2 b", /line 2, reads/],
    ["0,1,a\n#####,2,b", /line 2, reads/],
    ["0\t1\t#REF!", /line 1, reads/],
    ["soon,2,b\n3,4,a", /line 1, reads/],
    ["0\t1\ta\n\t2\t3", /line 2, reads/],
    ["start,end,name\n#VALUE!,2,b\n3,4,a", /line 2, .* under "start"/],
    ["start,end,name\n1,,b", /line 2, .* under "end"/],
    ["start,end,name\n1,2,#N/A", /spreadsheet's error/],
    ["start,end,name\n0,5,1,5,ann", /one field under each heading/],
    ["start,end,text\n0,750,Hello there.", /which column names/],
    ["start,end,part,player\n0,1,a,b", /which column names/],
    ["0,1,ann,yes\n1,2,ann,no", /several columns/],
    ["ann\t0\t1", /line 1, reads/],
    ["ann,0,1", /headings such as/],
    ["a_ms,b_ms,who\n0,750,ann", /with a unit/],
    ["start,end_ms,who\n10,750,ann", /a unit in "start"/],
    ["start_ms;end_ms;who\n1.250;2.000;ann", /1.250 with no mark/],
    ["start_sample,end_sample,who\n0,48000,ann", /not in samples/],
    ["source start,record start,end,who\n0,5,9,ann", /different times/],
    ["#,Name,Start,End,Length\nR1,ann,1.1.00,3.1.00,2.0.00", /Minutes:Seconds/],
    [fixture("durations.csv").replace(/.*\n/, ""), /line 3, .*"duration"/],
  ])("refuses %j", (content, message) => expect(() => read(content)).toThrow(message));
});

describe("RTTM", () => {
  const row = (id: string, name = "ann") => `SPEAKER ${id} 1 0.5 1 <NA> <NA> ${name} <NA> <NA>\n`;

  it.each(["my talk", "take 2", "take 1 2 of us", "2024 05 17"])("reads the id %j", (id) => {
    expect(read(row(id, "Speaker 1") + row("other"), { recording: id })).toEqual({
      labels: [{ name: "Speaker 1", start: 0.5, end: 1.5 }],
      warnings: "",
    });
  });

  it("finds a recording whose id a tool has rewritten, and prefers the exact one", () => {
    const content = row("audio/My_Talk.wav") + row("b", "bob") + row("B", "cy");
    expect(read(content, { recording: "my talk" }).labels[0].name).toBe("ann");
    expect(read(content, { recording: "B" }).labels[0].name).toBe("cy");
  });

  it("never gives one recording's turns to another of a batch", () => {
    expect(() => read(row("monday"), { recording: "tuesday", batch: true })).toThrow(
      /"monday", not "tuesday"/,
    );
    expect(read(row("monday"), { recording: "monday", batch: true }).labels).toHaveLength(1);
    expect(read(row("monday"), { recording: "tuesday" }).warnings).toMatch(/all the same/);
    const listed = "file,start,end,name\na.wav,0,1,ann\nb.wav,0,1,bob";
    expect(read(listed, { recording: "b", batch: true }).labels).toMatchObject([{ name: "bob" }]);
  });

  it.each([
    "SPEAKER my talk 1 0.5 <NA> <NA> ann <NA> <NA>",
    "SPEAKER talk 1 #DIV/0! 1 <NA> <NA> ann <NA> <NA>",
    "SPEAKR talk 1 0.5 1 <NA> <NA> ann <NA> <NA>",
    "SPEAKER,talk,1,0,5,1,5,<NA>,<NA>,ann,<NA>,<NA>",
    row("talk").trim() + row("talk"),
  ])("refuses %j", (damaged) => expect(() => read(row("talk") + damaged)).toThrow(/line 2, reads/));

  it("keeps names apart that differ only in spaces and underscores", () => {
    const labels = ["a b", "a_b", "a  b", "a b"].map((name, start) => ({ name, start, end: 9 }));
    const names = read(serializeRttm(labels, "x")).labels.map(({ name }) => name);
    expect(names).toEqual(["a_b_2", "a_b", "a_b_3", "a_b_2"]);
  });

  it("writes what it reads", () => {
    const text = serializeRttm([...TURNS].reverse(), "my talk");
    expect(text.split("\n")[1]).toBe("SPEAKER my_talk 1 0.500 1.000 <NA> <NA> bob <NA> <NA>");
    expect(read(text, { recording: "my talk", batch: true }).labels).toEqual(TURNS);
    expect(serializeRttm([{ name: "a\nb", start: 0, end: 1 }], "x")).toContain(" a_b ");
    expect(() => serializeRttm([{ name: "a", start: 0, end: Infinity }], "x")).toThrow(/finite/);
  });
});

describe("subtitles", () => {
  it.each([
    cues((t) => `${t.name}: It is 10:30.\nNote this`),
    cues((t) => `- <i>${t.name}:</i> Hello`),
    cues((t) => `[${t.name}] Hello`),
    cues((t) => `{\\an8}>> (${t.name}): Look: there`),
    cues((t) => t.name),
    cues(
      (t) => `<v.loud ${t.name}>Warning: no</v>`,
      "WEBVTT - a talk\n\nNOTE by: me\n\nSTYLE\n::cue { color: red }",
    ),
    cues((t) => `<v ${t.name}>Hi`, "WEBVTT")
      .replaceAll("00:00:", "00:")
      .replace(/(--> .*)/g, "$1 align:start"),
    cues((t) => `${t.name}: Hi`).replaceAll("\n\n", "\n"),
  ])("reads form %#", (content) => expect(read(content)).toEqual({ labels: TURNS, warnings: "" }));

  it("gives a cue to each of its talkers, and a sound to none", () => {
    const { labels, warnings } = read(
      "WEBVTT\n\n00:01.000 --> 00:02.000\n<v R&amp;B>Hi</v> <v Zo&#xEB;>Ho\n\n00:03.000 --> 00:04.000\n[music]",
    );
    expect(labels.map(({ name }) => name)).toEqual(["R&B", "Zoë"]);
    expect(warnings).toBe("");
  });

  const spoken = (...texts: string[]) =>
    read(texts.map((text, at) => `${clock(at)} --> ${clock(at + 1)}\n${text}\n`).join("\n"));

  it.each([
    [["Ann: one", "two", "three", "Bob: four", "five"], "Ann|Ann|Ann|Bob|Bob"],
    [["Ann: one", "The thing is: two", "[laughs] three", "♪ ♪", "Bob: four"], "Ann|Ann|Ann|Bob"],
    [["Ann: one", "I told Bob: two", "- Ann: three\n- Bob: four", "five"], "Ann|Ann|Ann|Bob|Bob"],
    [
      ["<v Ren&eacute;e>one", "<v Renée>Note: two", "Dr. Ana de la Vega: three"],
      "Renée|Renée|Dr. Ana de la Vega",
    ],
    [
      ["the host: one", "two", "the host: three", "Zo&euml;: four"],
      "the host|the host|the host|Zoë",
    ],
  ])("finds the talkers of %j", (texts, names) => {
    const { labels, warnings } = spoken(...texts);
    expect([labels.map(({ name }) => name).join("|"), warnings]).toEqual([names, ""]);
  });

  it("keeps the cues of a talker who is not known, and says so", () => {
    const { labels, warnings } = spoken("one", "Ann: two", "three", ">> four", "Bob: five");
    expect(labels.map(({ name }) => name).join()).toBe("unnamed,Ann,Ann,unnamed,Bob");
    expect(warnings).toMatch(/line 1, is the first of 2 cue/);
  });

  it.each([
    [cues(() => "Hello there."), /who speaks in 3 of its 3 cues/],
    [fixture("subtitles.srt").replace("0,500 -->", "0,500 ->"), /line 6, reads/],
    [fixture("subtitles.srt").replace("00:00:00,500", "00:00:0x,500"), /line 6, reads/],
    ["WEBVTT\n", /marks no stretch/],
  ])("refuses fault %#", (content, message) => expect(() => read(content)).toThrow(message));
});

describe("TextGrids", () => {
  const HEAD = 'File type = "ooTextFile"\nObject class = "TextGrid"\n\n0\n2\n<exists>\n';
  const tier = (name: string, ...texts: string[]) =>
    [
      `"IntervalTier"\n"${name}"\n0\n2\n${texts.length}`,
      ...texts.map((text, at) => `${at}\n${at + 1}\n"${text}"`),
    ].join("\n");
  const grid = (...tiers: string[]) => `${HEAD}${tiers.length}\n${tiers.join("\n")}\n`;
  const names = (content: string) => read(content).labels.map(({ name }) => name);

  it("reads the short form", () => {
    const short = fixture("praat.TextGrid")
      .replace(/^ *(item|intervals) \[\d*\]:\n/gm, "")
      .replace(/^(?!File|Object).*(= |\? )/gm, "");
    expect(short).toContain(`${HEAD}2\n"IntervalTier"\n"ann"\n0\n2\n3\n`);
    expect(read(short).labels).toEqual(TURNS);
  });

  it("takes the names from the tiers, or from the texts of a tier of names", () => {
    const points = '"TextTier"\n"bell"\n0\n2\n1 ! one point\n0.5\n"ding"';
    expect(names(grid(tier("Zoë", 'a ""b""\n3 ! c', "sil"), points, tier("bo", " ", "x")))).toEqual(
      ["Zoë", "bo"],
    );
    expect(names(grid(tier("words", "a", "b"), tier("speaker", "ann", "bob")))).toEqual([
      "ann",
      "bob",
    ]);
    expect(names(grid(tier("ann - words", "a", ""), tier("bob - words", "", "b")))).toEqual([
      "ann",
      "bob",
    ]);
    expect(names(grid(tier("ann", "Well, yes.", "No!")))).toEqual(["ann", "ann"]);
  });

  it("tells pauses from speech and from initials", () => {
    const activity = grid(
      tier("ann", "speech", "non-speech", "sp"),
      tier("bob", "[No speech]", "speech"),
    );
    expect(read(activity).labels).toEqual([
      { name: "ann", start: 0, end: 1 },
      { name: "bob", start: 1, end: 2 },
    ]);
    expect(names(grid(tier("speaker", "SP", "silent", "JK")))).toEqual(["SP", "JK"]);
  });

  it.each([
    [grid(tier("Mary", "yes", "no")), /who is heard in the tier "Mary"/],
    [grid(tier("words", "a"), tier("phones", "b")), /who is heard in the tier "words"/],
    [fixture("praat.TextGrid").slice(0, 600), /ends too early/],
    [fixture("praat.TextGrid").replace("size = 2", "size = 1"), /right number of tiers/],
    [fixture("praat.TextGrid").replace("size = 3", "size = 1e15"), /line 28, .* a number/],
    [HEAD.replace("TextGrid", "Pitch"), /no TextGrid/],
  ])("refuses fault %#", (content, message) => expect(() => read(content)).toThrow(message));
});

it("merges the labels of a name that touch or overlap", () => {
  const more = [
    { name: "ann", start: 0.75, end: 1.3 },
    { name: "bob", start: 1.6, end: 2 },
  ];
  expect(mergeLabels([...TURNS, ...more])).toEqual([
    { name: "ann", start: 0, end: 2 },
    TURNS[1],
    more[1],
  ]);
  expect(TURNS[0].end).toBe(0.75);
});

it("refuses files beyond its limits", () => {
  expect(() => read(new Uint8Array(2 ** 25 + 1))).toThrow(/larger than 32 MB/);
  expect(() => read("\n".repeat(2_000_001))).toThrow(/more than 2000000 lines/);
  expect(() => read("0 1 a\n".repeat(250_001))).toThrow(/250001 rows, more than the limit/);
  expect(() => read("x".repeat(5000))).toThrow(/5000 characters/);
});

it.each(FILES)("gives sound labels or its own error for a damaged %s", (name) => {
  const typed = fc.string({ unit: fc.constantFrom(...'0159.,:;e-"\\\t\n #<>[]&!'), maxLength: 4 });
  const added = fc.oneof(fc.uint8Array({ maxLength: 3 }), typed.map(Buffer.from));
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(5), added), { minLength: 1, maxLength: 4 });
  let accepted = 0;
  fc.assert(
    fc.property(edits, (changes) => {
      const bytes = [...Buffer.from(fixture(name))];
      for (const [at, count, more] of changes) bytes.splice(at % bytes.length, count, ...more);
      try {
        const labels = parseLabels(Uint8Array.from(bytes));
        accepted++;
        return labels.every(
          (label) => label.name && label.start < label.end && label.end < Infinity,
        );
      } catch (error) {
        return error instanceof FasstError;
      }
    }),
    { numRuns: 500, seed: 1 },
  );
  expect(accepted).toBeGreaterThan(10);
});

it("reads times as a spreadsheet formats them", () => {
  const labels = [{ name: "5 s", start: 0.5, end: 1030.5 }];
  expect(parseLabels("start_ms\tend_ms\twho\n500 ms\t1030500 ms\t5 s\n")).toEqual(labels);
  expect(parseLabels('start,end,who\n0.5 s,"1,030.5 s",5 s\n')).toEqual(labels);
  expect(parseLabels("0,5\t1.030,5\tann\n")).toEqual([{ ...labels[0], name: "ann" }]);
  expect(() => parseLabels("start\tend\twho\n500 ms\t750 ms\tann\n")).toThrow('under "start"');
});
