import { meanPower } from "@fasst/estimator";
import { type Draft, type Evidence, fitEvidence, type Part } from "@fasst/evidence";
import {
  freePowers,
  isPresent,
  NOISE_FLOOR,
  powerOfParts,
  teachingOf,
  withDetail,
} from "@fasst/evidence/cues";
import { breathe, createTensor, type JobOptions } from "@fasst/tensor";
import {
  addScaled,
  firstColumns,
  rootsOf,
  sideBySide,
  times,
  toShares,
} from "@fasst/tensor/arrays";
import type { Spectrogram } from "@fasst/transforms";
import { refineByBalances } from "../balances.js";
import { createClusterer } from "./cluster.js";
import { describeShares } from "./images.js";
import { type KeptFrame, withKeptFrames } from "./kept-frames.js";

const PLACE_STEPS = 8;
const JOINT_STEPS = 3;
const LEAST_SHARE = 1e-9;
/** Above this, places and powers stay as the shares gave them. */
const FITTED_HERTZ = 8000;

/** What helps to locate sources that are known roughly. */
export interface LocateOptions extends JobOptions {
  /** Whether it is a stereo mix from a desk, in which a source has the same balance at all frequencies. */
  isPanned: boolean;
  /** Frames from elsewhere in the recording. */
  kept?: readonly KeptFrame[];
}

/**
 * Learns where each source sits from the bins that are `known` to be its own, and then tells the sources
 * apart by their places too. Each keeps its patterns, and is silent where those are.
 */
export async function locateSources(
  known: Evidence,
  drafts: readonly Draft[],
  { isPanned, kept = [], ...job }: LocateOptions,
): Promise<Evidence> {
  const own = known.covariance as Spectrogram;
  const present = drafts.filter(isPresent).toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const names = present.map(({ name }) => name);
  if (names.length === 1) return known;
  const patterns = names.map((name) => known.sources.find((one) => one.name === name)?.parts ?? []);
  const relevant = kept.filter((frame) => frame.names.every((name) => names.includes(name)));
  const spectrogram = withKeptFrames(own, relevant);
  const { bins, frames } = spectrogram;

  const activities: Float64Array[] = [];
  const shares: Float64Array[] = [];
  for (const [source, { name }] of present.entries()) {
    const elsewhere = relevant.map((frame) => Number(frame.names.includes(name)));
    const guess = createTensor([bins, relevant.length], (at) => elsewhere[at % relevant.length]);
    activities.push(Float64Array.from([...teachingOf(present[source]), ...elsewhere]));
    shares.push(sideBySide([await powerOfParts(patterns[source], job), guess]).data);
  }
  toShares(shares);
  if (isPanned) refineByBalances(spectrogram, shares);
  else await refineByPlaces(spectrogram, shares, activities, job);

  const images = describeShares(spectrogram, shares, meanPower(spectrogram));
  const initial = { ...freePowers(spectrogram, images), fitsUpToHertz: FITTED_HERTZ };
  initial.sources.forEach(({ parts }, source) => {
    const frequencyBlobs = { shape: [bins, 1], data: present[source].band };
    const timeWeights = { shape: [1, frames], data: activities[source] };
    parts[0].spectrum.factors.push({
      frequencyBlobs: { adapt: "fixed", value: frequencyBlobs },
      timeWeights: { adapt: "fixed", value: timeWeights },
    });
  });
  const fitted = await fitEvidence(initial, job);

  const located = new Map<string, Part[]>();
  for (const [source, { parts }] of fitted.sources.entries()) {
    const place = { ...parts[0].place, adapt: "fixed" } as const;
    const power = firstColumns(await powerOfParts(parts, job), own.frames);
    const spectra = patterns[source].map(({ spectrum }) => spectrum);
    const detailed = await withDetail(spectra, power, job);
    located.set(
      names[source],
      detailed.map((spectrum) => ({ place, spectrum })),
    );
  }
  return {
    ...known,
    sources: known.sources.map((source) => ({ ...source, parts: located.get(source.name) ?? [] })),
    fitting: { estimation: { ...known.fitting?.estimation, noiseEnd: NOISE_FLOOR } },
  };
}

/** Refines `shares` in place by clustering the directions at each frequency. */
async function refineByPlaces(
  spectrogram: Spectrogram,
  shares: Float64Array[],
  activities: Float64Array[],
  { signal }: JobOptions,
): Promise<void> {
  const { frames } = spectrogram;
  const cluster = createClusterer(spectrogram);
  // Digital silence is nobody's, but the clustering needs somebody in each frame.
  shares.forEach((share, source) => {
    for (let at = 0; at < share.length; at += frames)
      addScaled(share.subarray(at, at + frames), LEAST_SHARE, activities[source]);
  });
  if (activities.some((activity) => activity.includes(0))) {
    await breathe(signal);
    // The places that the turns give are a second opinion, so take the geometric mean.
    cluster(activities, PLACE_STEPS, true).forEach((mask, source) =>
      shares[source].set(rootsOf(times(shares[source], mask))),
    );
  }
  await breathe(signal);
  cluster(shares, JOINT_STEPS, true).forEach((mask, source) => shares[source].set(mask));
}
