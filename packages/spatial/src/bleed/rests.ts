// A free power takes some of the room's noise whenever nobody drowns that, and some of a talker who has
// moved. So each source is first judged frame by frame, and is silent where it rests.
import { above, addScaled, sumOf } from "@fasst/tensor/arrays";
import { hopSeconds } from "@fasst/transforms/planes";
import type { Coupling } from "./coupling.js";
import { type Levels, meanOver } from "./levels.js";

/** Octaves from here on, so that a soft cymbal shows beside the bleed of a bass. */
const LOWEST_HERTZ = 250;
/** A source sounds if, in some octave, it has this share of its track and this many times the noise. */
const LEAST = { share: { start: 0.15, turns: 0.25, final: 0.08 }, noises: 4 };
/** A rest of up to so many seconds may be a stretch in which another drowns the source. */
const BRIDGED_SECONDS = { start: 1.5, final: 3 };
/** A talker's rumble goes on between the words, so a fit may keep it there. */
const RUMBLE_HERTZ = 50;
/** A source that seems to rest starts a fit with this share of its power, from which a real sound recovers. */
const BENEFIT_OF_DOUBT = { patterns: 0.03, free: 1e-3 };
/** The mean power of a noise over that of its quiet frames. Many bins together vary less than one. */
export const NOISE_OVER_FLOOR = { vector: 10, hermitian: 1.5 };
/** Of a track's mean power. What is louder is no room noise, however steady. */
const LOUDEST_NOISE = 0.01;

/** What a fit gives a source in its own track, in one range of frequencies. */
export interface Claim {
  readonly levels: Levels;
  readonly octaves: readonly Octave[];
}

/** When a source is heard. */
export interface Presence {
  /** For each frame, a gain in power from 0, where it rests, to 1. */
  readonly open: Float64Array;
  /** The share of its track's energy in those rests that hold only the room's noise. */
  readonly noiseShare: number;
}

/** The energies of an octave in each frame. */
interface Octave {
  readonly claimed: Float64Array;
  /** What the source claims, as far as its track's lead backs that. */
  readonly backed: Float64Array;
  readonly heard: Float64Array;
  noise: number;
}

/** Judges a source by its claims on one range of frequencies after another: for the start of a fit, or for good. */
export function findPresence(
  source: number,
  { powers, takesTurns }: Coupling,
  claims: readonly Claim[],
  stage: "start" | "final" = "final",
): Presence {
  const octaves = claims.flatMap((claim) => claim.octaves);
  const energy = sumOf(octaves.map(({ heard }) => sumOf(heard)));
  const { length: frames } = octaves[0].heard;
  // Nobody may talk in this whole stretch.
  const loudest = LOUDEST_NOISE * Math.max(energy / frames, powers[source]);
  const [clearest, likeliest, levels] = [0, 1, 2].map(() => new Float64Array(frames));
  // Sources that play together drown each other, so each starts from the faintest sign of it.
  const share = LEAST.share[stage === "start" && takesTurns ? "turns" : stage];
  const heedsNoise = stage === "final" || takesTurns;
  let quiet = 0;
  for (const { claimed, backed, heard, noise } of octaves) {
    const least = heedsNoise ? Math.min(LEAST.noises * noise, loudest) : 0;
    for (let frame = 0; frame < frames; frame++) {
      const bar = share * heard[frame] + least;
      // What a fit takes of another is never nearly all of an octave.
      const most = claimed[frame] * above(claimed[frame] / heard[frame], 1, 8);
      clearest[frame] = Math.max(clearest[frame], Math.max(backed[frame], most) / bar || 0);
      likeliest[frame] = Math.max(likeliest[frame], claimed[frame] / bar || 0);
    }
    addScaled(levels, 1, heard);
    quiet += least;
  }
  const sure = clearest.map((ratio) => above(ratio, 1, 4));
  const bridged = bridge(
    sure,
    Math.round(BRIDGED_SECONDS[stage] / hopSeconds(claims[0].levels.covariance)),
  );
  const open = likeliest.map((ratio, frame) =>
    Math.max(sure[frame], bridged[frame] * above(ratio, 1, 4)),
  );
  const noises = levels.filter((level, frame) => level < quiet && open[frame] < 0.5);
  return { open, noiseShare: sumOf(noises) / energy || 0 };
}

/**
 * Turns down the `power` that a fit starts from where its source rests, so that it learns nothing of others.
 * It has the rows of the last of the `claims`.
 */
export function doubtRests(
  power: Float64Array,
  source: number,
  coupling: Coupling,
  claims: readonly Claim[],
  fit: keyof typeof BENEFIT_OF_DOUBT,
): void {
  const { open } = findPresence(source, coupling, claims, "start");
  const { edges } = claims[claims.length - 1].levels;
  const rumble = coupling.takesTurns ? edges.filter((hertz) => hertz < RUMBLE_HERTZ).length : 0;
  scaleFrames(
    power.subarray(rumble * open.length),
    open.map((gain) => Math.max(gain, BENEFIT_OF_DOUBT[fit])),
  );
}

/** What others have of a source's track at most, now that the noise of its rests goes too. */
export function withRests(
  source: number,
  { bleed }: Coupling,
  { noiseShare }: Presence,
  othersShare = 0,
): number {
  // A track that has nothing in common with the others stays as it is.
  return bleed[source].some((share) => share > 0) ? othersShare + 2 * noiseShare : othersShare;
}

/** Fills each dip of up to `gap` frames to the lower of its two sides. */
function bridge(values: Float64Array, gap: number): Float64Array {
  const bridged = values.slice();
  values.forEach((before, first) => {
    for (let last = first + 2; last <= Math.min(first + gap + 1, values.length - 1); last++) {
      const level = Math.min(before, values[last]);
      for (let at = first + 1; at < last; at++) bridged[at] = Math.max(bridged[at], level);
    }
  });
  return bridged;
}

/** The claim of a source that has the F × N `power`, times F `gains` if there are any. */
export function claimOf(
  source: number,
  { tracks }: Coupling,
  { levels, power, gains }: { levels: Levels; power: Float64Array; gains?: Float64Array },
): Claim {
  const { covariance, edges } = levels;
  const { bins, frames, layout } = covariance;
  const planes = { power, track: levels.heard[source], leads: levels.leads[source] };
  const floors = meanOver(tracks[source], levels.floors);
  const octaves: Octave[] = [];
  for (let row = 0, top = 0; row < bins; row++) {
    // The last octave takes in what would be a sliver.
    if (edges[row] >= top && (row === 0 || edges[bins] > 1.3 * edges[row])) {
      top = Math.max(LOWEST_HERTZ, 2 * edges[row]);
      const [claimed, backed, heard] = [0, 1, 2].map(() => new Float64Array(frames));
      octaves.push({ claimed, backed, heard, noise: 0 });
    }
    const octave = octaves[octaves.length - 1];
    const width = edges[row + 1] - edges[row];
    addRow(octave, planes, row * frames, width, width * (gains?.[row] ?? 1));
    octave.noise += width * NOISE_OVER_FLOOR[layout] * floors[row];
  }
  return { levels, octaves };
}

function addRow(
  { claimed, backed, heard }: Octave,
  { power, track, leads }: Record<"power" | "track" | "leads", Float64Array>,
  at: number,
  width: number,
  gain: number,
): void {
  for (let frame = 0; frame < heard.length; frame++, at++) {
    const own = gain * power[at];
    claimed[frame] += own;
    backed[frame] += own * leads[at];
    heard[frame] += width * track[at];
  }
}

/** Multiplies each frame of a plane by its gain. */
export function scaleFrames(plane: Float64Array, gains: Float64Array): void {
  for (let at = 0; at < plane.length;)
    for (let frame = 0; frame < gains.length; frame++, at++) plane[at] *= gains[frame];
}
