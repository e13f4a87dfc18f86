import type { Heard } from "@fasst/evidence";
import { placesOf } from "@fasst/evidence/cues";
import { type MusicMemory, musicWindowLength } from "@fasst/music";
import { findSongShares, type MusicStem } from "@fasst/music/cues";
import { findNoisePowers, type NoiseProfile, noiseWindowLength } from "@fasst/noise";
import { findTalkShare, measureNoise } from "@fasst/noise/cues";
import type { Audio, Tensor } from "@fasst/tensor";
import { over, sumOf, times, total } from "@fasst/tensor/arrays";
import { masked } from "@fasst/transforms/planes";
import type { SourceHints, SourceKind } from "../hints.js";
import type { HintContext, HintKind, SourceDraft } from "../kind.js";

/** Cues are sure of themselves alone, and give way to examples and scores. */
const WEIGHT = { alone: 30, besideSpectra: 1 };

const STEMS: Partial<Record<SourceKind, MusicStem>> = {
  drums: "drums",
  bass: "bass",
  voice: "melody",
};

/** What the cues of each place, named by its sources, hand to the next stretch. */
type Memory = Map<string, { song?: MusicMemory; noise?: NoiseProfile }>;

/** The window that the cues of these sources' kinds were made for, if they have any. */
export function windowForKinds(
  sources: readonly SourceHints[],
  sampleRate: number,
): number | undefined {
  const kinds = sources.map(({ kind }) => kind);
  const isSong = kinds.some((kind) => kind && STEMS[kind]);
  if (isSong) return musicWindowLength(sampleRate);
  return kinds.includes("noise")
    ? noiseWindowLength(sampleRate, { speech: kinds.includes("speech") })
    : undefined;
}

/** Drums, a bass, a singer, a talker and a noise are each found by cues that need no training. */
export const sourceKind: HintKind<SourceKind, Memory> = {
  field: "kind",
  async apply(hinted, context) {
    const memory: Memory = new Map();
    for (const heard of placesOf(hinted.map(({ source }) => source))) {
      const { sources, bands } = heard;
      const key = JSON.stringify(
        sources.map(({ hints }) => [hints.name, hints.kind, hints.pan, hints.examples]),
      );
      const earlier = context.memory?.get(key);
      const noises = sources.filter(({ hints }) => hints.kind === "noise");
      const players = sources.filter((source) => !noises.includes(source));
      const isDescribed = (source: SourceDraft): boolean => source.spectra.length > 0;
      const believe = (
        holders: SourceDraft[],
        share: Tensor,
        rivals: SourceDraft[],
        isSpatial = true,
      ): void => {
        const evidence = {
          share,
          isSpatial,
          weight: rivals.some(isDescribed) ? WEIGHT.besideSpectra : WEIGHT.alone,
        };
        for (const holder of holders) holder.evidence.push(evidence);
      };
      if (players.length === 0) continue;

      const noise =
        noises.length > 0 ? await findNoise(heard, noises, earlier?.noise, context) : undefined;
      if (noise) believe(noises, noise.share, players);
      let left = noise && restOf(noise.share);

      const talkers = players.filter(({ hints }) => hints.kind === "speech");
      const band = players.filter((source) => !talkers.includes(source));
      if (talkers.length > 0 && band.length > 0) {
        const heardAs = left ? masked(heard.spectrogram, left.data) : heard.spectrogram;
        const talk = bands.spread(
          await context.cached(`talk ${key} ${sizeOf(heard)}`, () =>
            findTalkShare(heardAs, context),
          ),
        );
        // It makes no use of the channels, so a place is still worth finding.
        believe(talkers, left ? times(talk, left) : talk, players, false);
        left = left ? times(restOf(talk), left) : restOf(talk);
      }

      const rest = band.length > 0 ? band : talkers;
      const stemOf = ({ hints: { kind } }: SourceDraft): MusicStem =>
        (kind && STEMS[kind]) ?? "other";
      const stems = [...new Set(rest.map(stemOf))];
      const song =
        stems.length > 1
          ? await context.cached(`song ${key} ${sizeOf(heard)}`, () =>
              findSong(heard, stems, left, earlier?.song, context),
            )
          : undefined;
      stems.forEach((stem, at) => {
        const part = song?.shares[at];
        const share = part && left ? times(bands.spread(part), left) : (part ?? left);
        if (share)
          believe(
            rest.filter((source) => stemOf(source) === stem),
            share,
            players,
          );
      });
      memory.set(key, { song: song?.memory, noise: noise?.memory });
    }
    return memory;
  },
};

function restOf({ shape, data }: Tensor): Tensor {
  return { shape, data: data.map((share) => 1 - share) };
}

/** Tells what is heard at a place from what was heard there when the places were others. */
function sizeOf({ pooled }: Heard<SourceDraft>): number {
  return sumOf(pooled.data);
}

async function findNoise(
  { spectrogram, sources }: Heard<SourceDraft>,
  noises: SourceDraft[],
  memory: NoiseProfile | undefined,
  { files, seed, threads, precision, signal }: HintContext<Memory>,
): Promise<{ share: Tensor; memory: NoiseProfile }> {
  const speech = sources.every(({ hints: { kind } }) => kind === "speech" || kind === "noise");
  const sample = noises
    .flatMap(({ hints }) => hints.examples ?? [])
    .map((path) => files.get(path))
    .find((file): file is Audio => file !== undefined && "channels" in file);
  const profile = sample && measureNoise(sample, spectrogram);
  const found = await findNoisePowers(spectrogram, {
    speech,
    profile,
    memory,
    seed,
    threads,
    precision,
    signal,
  });
  return { share: over(found.noise, total([found.noise, found.foreground])), memory: found.memory };
}

/** The share of each of `stems`, on bands, in what the noise has `left`. */
async function findSong(
  heard: Heard<SourceDraft>,
  stems: MusicStem[],
  left: Tensor | undefined,
  memory: MusicMemory | undefined,
  { overlap, seed, threads, precision, signal }: HintContext<Memory>,
): Promise<{ shares: Tensor[]; memory: MusicMemory }> {
  const spectrogram = left ? masked(heard.spectrogram, left.data) : heard.spectrogram;
  const isOffCentre = heard.sources.some(
    ({ hints }) => hints.kind && STEMS[hints.kind] && Math.abs(hints.pan ?? 0) > 10,
  );
  const without = isOffCentre || spectrogram.channels !== 2 ? (["centre"] as const) : [];
  const found = await findSongShares(spectrogram, {
    stems,
    without,
    memory,
    overlap,
    seed,
    threads,
    precision,
    signal,
  });
  const shares = Object.values(found.shares).map((share) =>
    heard.bands.poolFrom(found.bands, share),
  );
  return { shares, memory: found.memory };
}
