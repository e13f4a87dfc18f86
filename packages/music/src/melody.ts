import { startPatterns } from "@fasst/dictionaries/internal";
import { fitPower } from "@fasst/estimator";
import type { Plane } from "@fasst/kernels/operations";
import type { JobOptions, Random } from "@fasst/tensor";
import { above } from "@fasst/tensor/arrays";
import { productOf, weightedMean } from "./formulas.js";
import { combOf, type PitchTrack } from "./pitch.js";
import { perBand, sampleFrames, type Song, trustInCentre } from "./song.js";

const ACCOMPANIMENT_PATTERNS = 32;
const ITERATIONS = 8;
/** Each cue is below 1 even where the melody sounds alone, so their product needs a gain. */
const GAIN = 1.8;
/** What fluctuates within this many hertz of a loud melody joins it: harmonies, breath and echo. */
const COMPANY_HZ = 300;
/** How much of a bin the melody loses if all of it is at the sides. */
const CENTRALITY = 0.7;

/** B × N: the melody's share of each bin, by its pitch and fluctuation, and the magnitude of the rest. */
export async function findMelody(
  song: Song,
  { pitches, voicing }: PitchTrack,
  fluctuation: Plane,
  random: Random,
  job: JobOptions,
): Promise<{ melody: Plane; accompaniment: Plane }> {
  const { space, magnitude, power, sideShare, hertzPerBin } = song;
  const comb = space.keep(() =>
    combOf(song, space.row(pitches), 1.6, 0.008).withRows(magnitude.rows, 0.5),
  );
  const voiced = space.row(voicing);
  const trust = comb.times(2).atMost(1).times(voiced).rest().squared().plus(0.01);
  const accompaniment = await predictFrom(magnitude, trust, random, job);

  const melody = space.keep(() => {
    // The excess over the accompaniment counts twice as much as the fluctuation.
    const excess = accompaniment.shareOf(magnitude).rest();
    const evidence = excess
      .squared()
      .times(fluctuation)
      .raised(1 / 3);
    const central = sideShare.times(CENTRALITY * trustInCentre(song)).rest();
    const range = perBand(song, (hertz) => GAIN * above(hertz, 120, 4));
    const lead = evidence.times(comb).times(voiced).times(range).times(central).atMost(1).keep();

    const nearby = weightedMean(lead, power, COMPANY_HZ / hertzPerBin, 2);
    const company = nearby.times(fluctuation).times(perBand(song, (hertz) => above(hertz, 300, 4)));
    return lead.plusProduct(lead.rest(), company).atMost(1);
  });
  return { melody, accompaniment };
}

/**
 * The accompaniment is learnt between the melody's partials and in its rests, and so predicted under them
 * (Virtanen, Mesaros and Ryynänen). A fixed power of `trust` weighs the divergence.
 */
async function predictFrom(
  magnitude: Plane,
  trust: Plane,
  random: Random,
  job: JobOptions,
): Promise<Plane> {
  const { space } = magnitude;
  const [sizes, value, trusted] = space.read([magnitude, trust, trust.times(magnitude)]);
  const examples = sampleFrames(trusted, ACCOMPANIMENT_PATTERNS);
  const factors = [startPatterns(sizes, ACCOMPANIMENT_PATTERNS, random, examples)];
  const { components } = await fitPower(
    trusted,
    [{ factors, power: { adapt: "fixed" as const, value } }],
    { ...job, iterations: ITERATIONS, divergence: "kl" },
  );
  return space.keep(() => productOf(space, components[0].factors[0]));
}
