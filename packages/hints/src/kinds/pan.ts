import { panGains } from "@fasst/schema";
import { type Direction, findDirections } from "@fasst/spatial";
import { quote } from "@fasst/tensor/wording";
import type { HintContext, HintKind, SourceDraft } from "../kind.js";
import { areAlike, areTwins } from "../said.js";

/** How far off, in degrees, a pan that was set by ear usually is, and at most. */
const ERROR = { usual: 5, most: 11 };
const SAME_DEGREES = 2;
const LEAST_STRENGTH = 0.004;
const CLEAR_STRENGTH = 0.05;
const SPARE_PEAKS = 4;
/** With this share of diffuse sound, a missing peak says nothing against a pan. */
const BLURRING_SHARE = 0.1;

/** The angle at which each source that has played, by name, was last found, if it ever was. */
type Found = Map<string, number | undefined>;

/** A source comes from one direction: the clear one of the recording that is nearest to its pan. */
export const pan: HintKind<number, Found> = {
  field: "pan",
  early: true,
  async apply(hinted, context) {
    const { start, duration, isLast, memory, note, warn } = context;
    const directions = await hearDirections(context);
    const peaks = directions.filter(
      ({ strength, gains }) => strength >= LEAST_STRENGTH && gains.every((gain) => gain > -0.05),
    );
    // Reverberation may hide a source's own peak, and the nearest is then a neighbour's.
    const blur = Math.min(1, (directions[0].diffuse ?? 0) / BLURRING_SHARE);
    const furthest = ERROR.most + blur * (ERROR.usual - ERROR.most);
    const matches = hinted.flatMap(({ value, source }) => {
      // A source that rests now must not move to a neighbour's direction.
      const known = memory?.get(source.hints.name);
      const [centre, reach] = known === undefined ? [value, furthest] : [known, SAME_DEGREES];
      return peaks
        .filter(({ angle }) => Math.abs(angle - centre) <= reach)
        .map(({ angle, strength }) => ({
          source,
          angle,
          cost: ((angle - centre) / ERROR.usual) ** 2 / 2 - Math.log(strength) / 2,
        }));
    });
    const angles = new Map<SourceDraft, number>();
    for (const { source, angle } of matches.sort((one, other) => one.cost - other.cost)) {
      // Sources that only their pans tell apart cannot have the same direction.
      const isTaken = [...angles].some(
        ([other, its]) =>
          its === angle &&
          areAlike(other.hints, source.hints) &&
          !areTwins(other.hints, source.hints),
      );
      if (!angles.has(source) && !isTaken) angles.set(source, angle);
    }

    // A source may enter late, so it is only missed at the end of the recording.
    const isVerdictDue = blur < 1 && (duration === undefined ? start === 0 : isLast);
    const found: Found = new Map(memory);
    const places: { angle: number; place: SourceDraft["place"] }[] = [];
    for (const { value, source } of hinted) {
      const { name } = source.hints;
      const angle = angles.get(source) ?? found.get(name) ?? value;
      let same = places.find((other) => Math.abs(other.angle - angle) < SAME_DEGREES);
      if (!same) {
        const gains = { shape: [2, 1], data: panGains(2, angle) };
        places.push(
          (same = { angle, place: { mixing: "instantaneous", adapt: "fixed", value: gains } }),
        );
      }
      source.place = same.place;
      if (angles.has(source)) {
        if (found.get(name) === undefined && Math.abs(angle - value) >= 1)
          note(`${quote(name)} was found at ${Math.round(angle)} degrees.`);
        found.set(name, angle);
      } else if (!found.has(name) && source.activity.includes(1)) found.set(name, undefined);
      if (isVerdictDue && found.has(name) && found.get(name) === undefined) {
        warn(
          `Nothing of its own stands out near the pan of ${quote(name)}, ${value} degrees. ${advice(peaks)}`,
        );
      }
    }
    return found;
  },
};

/** The directions of a stretch: one for each pan of the hints, and some to spare. */
export function hearDirections(context: HintContext): Promise<Direction[]> {
  const { audio, spectrogram, sources, cached } = context;
  const pans = new Set(sources.flatMap(({ hints }) => hints.pan ?? []));
  const count = Math.min(pans.size + SPARE_PEAKS, 24);
  return cached(`pans ${count}`, () =>
    Promise.resolve(findDirections(audio, { sources: count, spectrogram })),
  );
}

function advice(peaks: readonly Direction[]): string {
  if (peaks.length === 0) return "The recording has no clear directions, so give other hints too.";
  const angles = peaks
    .filter(({ strength }) => strength >= CLEAR_STRENGTH)
    .map(({ angle }) => Math.round(angle))
    .join(", ");
  return `Check it against the directions that do (${angles}); left is below 0.`;
}
