import { readFileSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { removalsOf, reductionOf, toHints, withoutRemoved } from "../src/state/project.js";

test("a project of the third release opens with every field that it can have", async () => {
  // Never edit the fixture: users' browsers hold records like it.
  const path = new URL("fixtures/release-3-every-field.json", import.meta.url);
  const { localStorage: entries, hints } = JSON.parse(readFileSync(path, "utf8"));
  const { step, ...stored } = JSON.parse(entries["fasst-studio/1/project/take"]);
  onTestFinished(() => void vi.unstubAllGlobals());
  vi.stubGlobal("localStorage", { getItem: (key: string) => entries[key] });
  vi.stubGlobal("BroadcastChannel", EventTarget);
  const { loadWork } = await import("../src/state/keeping.js");

  const { line } = await loadWork({ key: "take", tracks: stored.tracks }, { sources: [] });
  expect(line.steps[line.at]).toEqual({ ...step, value: stored });
  const project = line.steps[line.at].value;
  expect(toHints(withoutRemoved(project))).toEqual(hints);
  expect([removalsOf(project), reductionOf(project)]).toEqual([["denoise", "dereverb"], 9]);
});
