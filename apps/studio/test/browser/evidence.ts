// Files that tell more than an example does.
import { decodeAudio } from "@fasst/audio";
import { imageSdr } from "@fasst/metrics";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { add, cello, hiss, mixture, phone, RATE, sdr, wavOf } from "../material.js";
import type { Rig } from "./rig.js";
import { soon } from "./studio.js";

export function evidence({ visit, keep, separate }: Rig) {
  test("takes out a known track, from beyond its first two minutes", async () => {
    const studio = await visit();
    const track = hiss(130);
    const bed = track.subarray(122 * RATE, 128 * RATE);
    const show = await wavOf("show.wav", add(cello, bed));
    await studio.open(show);
    await studio.drop([await wavOf("bed.wav", track)], ".lane:nth-child(2) .track");
    const use = () => studio.values("What bed.wav is");
    await soon(use).toEqual(["examples"]);
    await studio.choose("What bed.wav is", "A known track");
    await studio.click("Undo");
    await soon(use).toEqual(["examples"]);
    await studio.click("Redo");
    await studio.stored();
    await studio.reload();

    const stems = await studio.stems();
    expect(sdr(cello, stems["Source 1.wav"])).toBeGreaterThan(20);
    expect(sdr(bed, stems["Source 2.wav"])).toBeGreaterThan(18);
    expect(await studio.text(".notes")).toContain("starting at its 2:02.0");
    const repeated = await separate(keep(show), "--hints", keep(await studio.save("hints")));
    expect(
      imageSdr(await decodeAudio(repeated("Source 1.wav")), stems["Source 1.wav"]),
    ).toBeGreaterThan(60);

    // A mark brings a preview. The known track then stands between two other sources.
    await studio.click("Add source");
    await studio.draw([1, 100], [2, 3500]);
    await soon(studio.status).toBe("Up to date");
    await studio.draw([3, 100], [4, 3500]);
    await soon(studio.status).toBe("Up to date");
    expect(sdr(bed, (await studio.stems())["Source 2.wav"])).toBeGreaterThan(18);
  });

  test("takes a file of the recording's length for a stem, and mends it", async () => {
    const studio = await visit();
    await studio.open(mixture);
    const leaky = add(phone, cello, 0.1);
    await studio.drop(
      [
        await wavOf(
          "ring.wav",
          leaky.map((x) => x / 2),
        ),
      ],
      ".card",
    );
    await soon(() => studio.values("What ring.wav is")).toEqual(["estimates"]);
    expect(await studio.notices()).toMatch(/is taken for a stem/);
    const stems = await studio.stems();
    expect(sdr(phone, stems["Source 1.wav"])).toBeGreaterThan(20);
    expect(sdr(cello, stems["Source 2.wav"])).toBeGreaterThan(20);

    await studio.type("Lowest frequency", "1000");
    await studio.separated();
    expect(sdr(phone, (await studio.stems())["Source 1.wav"])).toBeGreaterThan(25);
    const files = unzipSync((await studio.save("hints")).buffer);
    expect(Object.keys(files)).toEqual(["hints.json", "ring.wav"]);
    const [source] = JSON.parse(Buffer.from(files["hints.json"]).toString()).sources;
    expect([source.estimates, source.examples]).toEqual([["ring.wav"], undefined]);
  });
}
