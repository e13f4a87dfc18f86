import { expect, test } from "vitest";
import { guessText } from "../dist/guess.js";
import { explainFailure, parseSeconds, parseSpan, withoutExtension } from "../dist/index.js";
import { decodeText } from "../dist/text.js";

const TEXT = "0.5\t2\tZoë’s flûte\n";
const utf16 = (text: string) => Buffer.from(text, "utf16le");
const STATED = [
  Buffer.from(TEXT),
  Buffer.from(`\uFEFF${TEXT}`),
  utf16(`\uFEFF${TEXT}`),
  utf16(`\uFEFF${TEXT}`).swap16(),
];

test.each(STATED)("reads UTF-8, and what a byte order mark states: %#", (bytes) => {
  expect([decodeText(bytes), guessText(bytes)]).toEqual([TEXT, TEXT]);
});

test.each([utf16(TEXT), utf16(TEXT).swap16(), Buffer.from(TEXT.replace("’", "\x92"), "latin1")])(
  "finds an encoding that is not stated: %#",
  (bytes) => expect(guessText(bytes)).toBe(TEXT),
);

test.each(["utf8", "latin1"] as const)(
  "finds %s in a short name, and at the end of a long file",
  (encoding) => {
    for (const text of ["", "é", "Señor", "Bjørn", `${"0 1 ann\n".repeat(40_000)}1 2 Zoë\n`])
      expect(guessText(Buffer.from(text, encoding)).slice(-9)).toBe(text.slice(-9));
  },
);

test("reads times and spans as they are typed", () => {
  expect(["90.5", "90,5", "1:30.5", "0:01:30,5", "9.05e1"].map(parseSeconds)).toEqual(
    Array(5).fill(90.5),
  );
  expect(["1,030.5", "1.030,5", "1,030"].map(parseSeconds)).toEqual([1030.5, 1030.5, 1.03]);
  expect(["", "1:75", "soon", "1e999"].map(parseSeconds)).toEqual(Array(4).fill(NaN));
  for (const text of ["0:12 - 1:02.5", "12–62,5 s", " 12s to 62.5s ", "0:12-->62.5"])
    expect(parseSpan(text), text).toEqual([12, 62.5]);
  for (const text of ["12", "1-2-3", "0:12 - 0:75"]) expect(parseSpan(text), text).toBeUndefined();
});

test("puts a failed system call into words, and leaves other errors alone", () => {
  const [full, other] = [{ code: "ENOSPC", syscall: "write" }, new RangeError()];
  expect(String(explainFailure("write a.wav", full))).toMatch(
    /Cannot write a.wav: the disk is full/,
  );
  expect(explainFailure("write a.wav", other)).toBe(other);
});

test("takes only an extension off a name", () => {
  expect(["a.b.flac", ".wav", "Mr. Smith"].map(withoutExtension)).toEqual([
    "a.b",
    ".wav",
    "Mr. Smith",
  ]);
});
