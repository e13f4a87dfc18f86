import { buildModel } from "@fasst/evidence";
import { separateSpectral } from "@fasst/separator";
import type { Audio } from "@fasst/tensor";
import { energyOf } from "@fasst/tensor/arrays";
import { istft, stft } from "@fasst/transforms";
import { masked } from "@fasst/transforms/planes";
import { describe, expect, it } from "vitest";
import { classicSong, findSongShares, type MusicStem, partsOfSong } from "../dist/cues.js";
import { musicWindowLength } from "../dist/index.js";
import { band } from "./band.js";

const song = band(4);
const [{ sampleRate }] = song;

const mix = (parts: Audio[], gains = parts.map(() => 1)): Audio => ({
  sampleRate,
  channels: parts[0].channels.map((samples, channel) =>
    samples.map((_, at) =>
      parts.reduce((sum, { channels }, part) => sum + gains[part] * channels[channel][at], 0),
    ),
  ),
});
const sdr = (source: Audio, stem: Audio) =>
  10 * Math.log10(energyOf(source) / energyOf(mix([source, stem], [1, -1])));
const stretch = { start: 0, overlap: 0, note() {}, warn() {} };

it("keeps its window near 68 ms at every common rate", () => {
  for (const rate of [8000, 11_025, 16_000, 22_050, 32_000, 44_100, 48_000, 96_000, 192_000])
    expect(Math.abs(musicWindowLength(rate) / rate - 0.068)).toBeLessThan(0.005);
});

describe("the cue partsOfSong", () => {
  it("finds each player, says what kind it is, and how it sits", async () => {
    const { evidence } = await partsOfSong.listen(mix(song), { threads: 1 }, stretch);
    expect(evidence.sources.map(({ name, kind }) => [name, kind])).toEqual([
      ["drums", "drums"],
      ["bass", "bass"],
      ["melody", "voice"],
      ["other", undefined],
    ]);
    const images = await separateSpectral(mix(song), buildModel(evidence), { threads: 1 });
    song.forEach((source, at) => expect(sdr(source, images[at])).toBeGreaterThan(6));
    const leftOverRight = images.map(({ channels: [left, right] }) => {
      return energyOf({ channels: [left] }) / energyOf({ channels: [right] });
    });
    expect(leftOverRight[1]).toBeCloseTo(1, 0);
    expect(leftOverRight[3]).toBeGreaterThan(4);
  });
});

it("the cue classicSong gives the stems the components of FASST 1.0", async () => {
  const { evidence } = await classicSong.listen(mix(band(1)), { threads: 1 }, stretch);
  expect(evidence.sources.map(({ name, parts }) => [name, parts.length])).toEqual([
    ["drums", 4],
    ["bass", 4],
    ["melody", 1],
    ["other", 3],
  ]);
});

describe("findSongShares", () => {
  const spectrogramOf = (sources: Audio[]) => stft(mix(sources), musicWindowLength(sampleRate));
  const sharesOf = (sources: Audio[], stems?: MusicStem[]) =>
    findSongShares(spectrogramOf(sources), { stems, threads: 1 });

  it.each([
    [["drums", "bass"], [0, 1], 8],
    [["melody", "other"], [2, 3], 6],
  ])("divides every bin among %s, and no others", async (stems, players, least) => {
    const sources = players.map((at) => song[at]);
    const { shares } = await sharesOf(sources, stems as MusicStem[]);
    expect(Object.keys(shares)).toEqual(stems);
    const [one, other] = Object.values(shares).map(({ data }) => data);
    expect(one.every((share, at) => Math.abs(share + other[at] - 1) < 1e-9)).toBe(true);
    [one, other].forEach((share, at) => {
      const stem = istft(masked(spectrogramOf(sources), share), 4 * sampleRate);
      expect(sdr(sources[at], stem)).toBeGreaterThan(least);
    });
  });

  it("refuses no stems and unknown ones", async () => {
    await expect(sharesOf(song, [])).rejects.toThrow(/at least one/);
    await expect(sharesOf(song, ["piano" as never])).rejects.toThrow(/one of: drums/);
  });
});

describe("the cues in single precision", () => {
  const mixture = mix(band(2));
  const sharesOf = async (audio: Audio, precision: "single" | "double", windowLength = 512) => {
    const { shares } = await findSongShares(stft(audio, windowLength), { precision, threads: 1 });
    return Object.values(shares).flatMap(({ data }) => [...data]);
  };
  const meanMiss = (one: number[], other: number[]) =>
    one.reduce((sum, share, at) => sum + Math.abs(share - other[at]), 0) / one.length;

  it.each([1e-30, 1, 1e30])("agree with double precision at a level of %d", async (gain) => {
    const found = await sharesOf(mix([mixture], [gain]), "single");
    expect(meanMiss(found, await sharesOf(mixture, "double"))).toBeLessThan(1e-3);
  });

  const cutTo = (length: number) => mixture.channels.map((samples) => samples.slice(0, length));
  const [left, right] = cutTo(4000);
  it.each([
    ["one frame", cutTo(100), 512],
    ["two frames", cutTo(300), 512],
    ["silence", [left.map(() => 0)], 512],
    ["silence after sound", cutTo(16_000).map((samples) => samples.fill(0, 500)), 512],
    ["five channels", [left, right, left, right, left], 512],
    ["a window that has a factor of 5", [left, right], 500],
    ["a tiny window", [left, right], 4],
    ["a huge window", [left, right], 16_384],
  ])("divide every bin of %s", async (_, channels, windowLength) => {
    const shares = await sharesOf({ sampleRate, channels }, "single", windowLength);
    expect(shares.every((share) => share >= 0 && share <= 1)).toBe(true);
    expect(shares.reduce((sum, share) => sum + share) / shares.length).toBeCloseTo(0.25, 5);
  });
});
