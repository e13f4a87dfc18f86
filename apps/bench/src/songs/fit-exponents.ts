import { writeFile } from "node:fs/promises";
import { EXPONENTS, MUSIC_STEMS } from "@fasst/music/cues";
import { createRandom, createTensor, FasstError, type Tensor } from "@fasst/tensor";
import { columnOf } from "@fasst/tensor/arrays";
import { Command } from "commander";
import { isSong } from "../quality/pairing.js";
import { findScenes, readScene } from "../quality/scenes.js";
import { learnFrom, type Lesson, SIGNS } from "./lessons.js";
import { assess, searchExponents } from "./search.js";
import { examplesOf } from "./variants.js";

const FILE = new URL("../../../../packages/music/src/exponents.ts", import.meta.url);

function sourceOf(exponents: Tensor): string {
  const rows = SIGNS.map((name, sign) => {
    const numbers = Array.from(columnOf(exponents, sign), (one) => Math.round(100 * one) / 100);
    return `  ${name}: [${numbers.join(", ")}],\n`;
  });
  return `// Fitted by apps/bench/src/songs/fit-exponents.ts. docs/methods-music.md says when and how to run it.

/** For each sign, its exponent in the odds of drums, bass, melody and other. */
export const EXPONENTS: Readonly<Record<string, readonly number[]>> = {
${rows.join("")}};
`;
}

const program = new Command("fit-exponents")
  .description("Fits the exponents of the recipe music to songs, and writes them into its source.")
  .argument("<folders...>", "stereo scenes with bass, drums, other and vocals")
  .action(async (folders: string[]) => {
    const random = createRandom(1);
    const lessons: Lesson[] = [];
    for (const [index, path] of (await Promise.all(folders.map(findScenes))).flat().entries()) {
      const scene = await readScene(path);
      if (!isSong(scene)) throw new FasstError(`${path} is no song. It needs the four stems.`);
      for (const example of examplesOf(scene, index, random))
        lessons.push(await learnFrom(example, random));
    }
    const before = createTensor(
      [MUSIC_STEMS.length, SIGNS.length],
      (at) => EXPONENTS[SIGNS[at % SIGNS.length]][Math.floor(at / SIGNS.length)],
    );
    const after = searchExponents(lessons, before);
    for (const [when, exponents] of Object.entries({ before, after })) {
      const { sdr } = assess(lessons, exponents);
      console.log(when, MUSIC_STEMS.map((stem, at) => `${stem} ${sdr[at].toFixed(2)}`).join(", "));
    }
    await writeFile(FILE, sourceOf(after));
  });

await program.parseAsync().catch((error: unknown) => {
  if (!(error instanceof FasstError)) throw error;
  program.error(error.message);
});
