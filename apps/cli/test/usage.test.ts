import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createProgram } from "../src/program.js";
import { CONFORMANCE, QUICK, sandbox } from "./command.js";

const STACK_FRAME = /^\s+at /m;

test("help lists every command, with examples", async () => {
  const { stdout } = await sandbox().succeed("--help");
  const names =
    "separate studio transform estimate apply validate convert train evaluate recipes demo";
  for (const name of names.split(" ")) expect(stdout).toMatch(new RegExp(`^  ${name} `, "m"));
  expect(stdout).toContain("Examples:");
});

test("every example in the help parses", async () => {
  for (const [index, command] of createProgram().commands.entries()) {
    let help = "";
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    const examples = help.split("\n").filter((line) => line.startsWith("  fasst "));
    expect(examples.length).toBeGreaterThan(0);
    for (const example of examples) {
      const program = createProgram();
      let ran = false;
      program.commands[index].action(() => void (ran = true));
      await program.parseAsync(example.trim().split(" ").slice(1), { from: "user" });
      expect(ran, example).toBe(true);
    }
  }
});

test("the manual has every flag", () => {
  const manual = readFileSync(join(import.meta.dirname, "../../../docs/cli.md"), "utf8");
  const flags = createProgram().commands.flatMap(({ options }) => options.map(({ long }) => long));
  expect(flags.filter((flag) => !new RegExp(`${flag}(?![\\w-])`).test(manual))).toEqual([]);
});

test.each([
  ["", "Usage:"],
  ["seperate mix.wav", "Did you mean separate?"],
  ["separate mix.wav --sorces 3", "Did you mean --sources?"],
  ["separate mix.wav --sources 2.5", "whole number from 1"],
  ["separate mix.wav --recipe best", "Give one of:"],
  ["separate mix.wav --recipe nmf --model m.json", "cannot be used with"],
  ["separate mix.wav --recipe music --sources 3", "--sources does not apply"],
  ["separate mix.wav --labels a.txt --noise-sample 0-1", "--noise-sample does not apply"],
  ["separate mix.wav --hints h.json --model m.json", "--hints does not apply to --model"],
  ["separate mix.wav --sources 2 --noise-sample 0-1", "denoise, which --noise-sample chooses"],
  ["separate mix.wav --plugin p.mjs", "--plugin does not apply"],
  ["separate mix.wav --recipe guided", "Add --labels"],
  ["separate mix.wav --two-stems piano", "drums, bass, melody, other"],
  ["separate mix.wav --format flac --bit-depth 32", "FLAC cannot hold"],
  ["separate mix.wav --shard 0/4", "K from 1 to N"],
  ["separate mix.wav --no-match-scale", "--no-match-scale does not apply"],
  ["separate mix.wav --no-align", "Add --join"],
  ["separate mix.wav --recipe room --reduce 12", "the recipe bleed"],
  ["separate mix.wav --recipe hints", "Add --hints or --score"],
  ["separate mix.wav --dictionary piano=p.json", "drums=FILE or bass=FILE"],
  ["separate mix.wav --format mp3 --bit-depth 16", "MP3 has no bit depth"],
  ["separate mix.wav --bit-rate 128", "Add --format mp3"],
  ["separate - -", "only once"],
  ["transform mix.wav --bins 40 --out x.npy", "--bins does not apply"],
  ["estimate mix.wav --model m.json --out f.json --noise none --noise-start 1", "does not apply"],
  ["apply mix.wav --model m.json --by spatial --groups 0", "--groups lists spectral"],
  ["convert m.json --out m.yaml", ".json, .mat or .xml"],
  ["evaluate --reference a --estimate b --hop 1", "Add --window"],
])("wrong usage: fasst %s", async (words, message) => {
  const box = sandbox();
  const { status, stdout, stderr } = await box.run(words);
  expect({ status, stdout }).toEqual({ status: 2, stdout: "" });
  expect(stderr).toContain(message);
  expect(stderr).not.toMatch(STACK_FRAME);
  expect(box.files()).toEqual(["mix.wav"]);
});

test.each([
  [`separate gone.wav ${QUICK}`, /gone\.wav.*no such file/],
  [`separate notes.txt ${QUICK}`, /notes\.txt/],
  [`separate mix.wav ${QUICK} --out notes.txt/stems`, /notes\.txt.*not a folder/],
  ["separate mix.wav --model gone.json", /gone\.json.*no such file/],
  ["separate mix.wav --model three.json", /three\.json: spatialComponents\[0\].*mix\.wav/],
  ["separate mix.wav --noise-sample 50-60", /starts at 50 s/],
  ["apply mix.wav --model notes.txt", /notes\.txt/],
  ["evaluate --reference . --estimate .", /holds no stems/],
])("a failed job: fasst %s", async (words, message) => {
  const box = sandbox();
  box.put("notes.txt", "These are not samples.");
  box.put("three.json", readFileSync(join(CONFORMANCE, "three-channels/model.json")));
  const { status, stdout, stderr } = await box.run(`${words} --json`);
  expect(status).toBe(1);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(STACK_FRAME);
  const document = JSON.parse(stdout);
  expect((document.tracks?.[0] ?? document).error).toMatch(message);
  expect(box.files()).toEqual(["mix.wav", "notes.txt", "three.json"]);
});
