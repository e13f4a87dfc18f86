import { spawnSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { serializeHints } from "@fasst/hints";
import { parseLabels } from "@fasst/labels";
import { imageSdr, type NamedAudio } from "@fasst/metrics";
import { matchStems } from "@fasst/metrics/internal";
import { FasstError } from "@fasst/tensor";
import { pairStems } from "../quality/pairing.js";
import { mix, readFolder } from "../quality/scenes.js";
import { diarisationError } from "./diarisation.js";
import type { Job } from "./jobs.js";

/** What one job scored. */
export interface Outcome {
  /** In dB, by the name of each scored reference. */
  readonly sdr: Record<string, number>;
  readonly stems: number;
  /** Of the whole process. */
  readonly seconds: number;
  /** The diarisation error, for a scene that has its true turns. */
  readonly error?: number;
}

const CLI = join(
  dirname(createRequire(import.meta.url).resolve("@fasst/cli/package.json")),
  "bin/fasst.js",
);
const TURNS = "turns.rttm";

/** Runs the command on a scene, with further `flags`, and scores the files that it writes. */
export async function runJob(
  folder: string,
  references: NamedAudio[],
  job: Job,
  flags: readonly string[],
): Promise<Outcome> {
  const scratch = mkdtempSync(join(tmpdir(), "fasst-groups-"));
  try {
    const [out, hints] = [join(scratch, "out"), join(scratch, "hints.json")];
    if (job.hints) writeFileSync(hints, serializeHints(job.hints));
    const args = [
      "separate",
      ...job.args,
      ...(job.hints ? ["--hints", hints] : []),
      "--out",
      out,
      ...flags,
    ];
    const before = performance.now();
    const { status, stderr } = spawnSync(process.execPath, [CLI, ...args], { encoding: "utf8" });
    const seconds = (performance.now() - before) / 1000;
    if (status !== 0) throw new FasstError(`fasst ${args.join(" ")} failed:\n${stderr}`);

    const written = join(
      out,
      readdirSync(out, { withFileTypes: true }).find((entry) => entry.isDirectory())?.name ?? "",
    );
    const stems = await readFolder(written);
    const turns = [folder, written].map((parent) => join(parent, TURNS));
    const [truth, found] = turns.map((path) =>
      existsSync(path) ? parseLabels(readFileSync(path), { name: path }) : [],
    );
    return {
      sdr: scoreStems(references, stems),
      stems: stems.length,
      seconds,
      ...(truth.length > 0 && { error: diarisationError(truth, found) }),
    };
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

/** Pairs by name where the job has named its stems, and else as the benchmark of recipes does. */
export function scoreStems(references: NamedAudio[], stems: NamedAudio[]): Record<string, number> {
  const named = stems.map(({ name, audio }) => ({
    name:
      name === "foreground" && references.some((one) => one.name === "speech") ? "speech" : name,
    audio,
  }));
  const matches = matchStems(references, named).filter(({ matchedBy }) => matchedBy === "name");
  if (matches.length === references.length)
    return Object.fromEntries(
      references.map(({ name, audio }, at) => [
        name,
        imageSdr(audio, stems[matches[at].estimate].audio),
      ]),
    );
  const scene = { name: "", references, mixture: mix(references.map(({ audio }) => audio)) };
  const pairs = pairStems(scene, stems).filter(({ scored }) => scored);
  return Object.fromEntries(
    pairs.map(({ name, reference, estimate }) => [name, imageSdr(reference, estimate)]),
  );
}
