import type { Place } from "@fasst/evidence";
import { hearTogether, isDirection, type Sound } from "@fasst/evidence/cues";
import { panGains } from "@fasst/schema";
import { findDirections } from "@fasst/spatial";
import { findImages, type PannedImage, soundsAt } from "@fasst/spatial/cues";
import type { Tensor } from "@fasst/tensor";
import { dot, rowOf, times, toShares } from "@fasst/tensor/arrays";
import type { HintContext, HintKind, SourceDraft } from "./kind.js";
import { hearDirections } from "./kinds/pan.js";
import { fieldsOf, saysNothing } from "./said.js";

const MOST_OTHER_PLACES = 3;
/** The cosine of 5 degrees. */
const SAME_PLACE = 0.996;
const PLACE_WEIGHT = 4;
/** The difference of the gains at 6 degrees. */
const CENTRE = 0.15;
const LEAST_ELSEWHERE = 0.1;

type Context = HintContext<unknown>;

/**
 * Finds what is heard at each direction that sources have. If that sorts all of them, each is then
 * told apart from its neighbours alone. If not, the directions become evidence on the whole mix.
 */
export async function listenToPlaces(context: Context, kinds: readonly HintKind[]): Promise<void> {
  const { sources, spectrogram } = context;
  const places = [...new Set(sources.map(({ place }) => place).filter(isDirection))];
  const membersOf = (place: Place): SourceDraft[] => sources.filter((one) => one.place === place);
  const others = sources.filter(({ place }) => !isDirection(place));
  if (places.length === 0 || spectrogram.channels === 1) return;
  if (places.length === 1 && others.length === 0) {
    // One direction for all tells nothing, and would leave the rest of the mix unexplained.
    for (const source of sources) delete source.place;
    return;
  }

  const gains = places.map(({ value }) => value.data);
  const key = `places ${JSON.stringify([gains.map((one) => [...one]), others.length > 0])}`;
  const isInvertible = gains.length <= spectrogram.channels && others.length === 0;
  const images = isInvertible
    ? undefined
    : await context.cached(key, () => findPlaces(gains, others.length > 0, context));
  const sounds = soundsAt(spectrogram, gains, images);
  const groups = places.map(membersOf);
  const kindsOf = ({ hints }: SourceDraft): (HintKind | undefined)[] =>
    fieldsOf(hints).map((field) => kinds.find((kind) => kind.field === field));
  const takesAll = (members: SourceDraft[]): boolean =>
    members.some((member) => kindsOf(member).every((kind) => kind?.early));
  // A box on a source that has its place to itself can only mean that the place is not enough.
  const isPaintedOver = groups.some(
    ([first, second]) => !second && kindsOf(first).some((kind) => kind?.corrects),
  );
  // Sources with no pan may sit anywhere, but seldom at the side and never where there is no sound.
  const areElsewhere = (): boolean =>
    others.every(({ hints }) => saysNothing({ ...hints, constraints: undefined })) ||
    (gains.every(([left, right]) => Math.abs(left - right) > CENTRE) &&
      energyOf(sounds[places.length]) > LEAST_ELSEWHERE * energyOf(others[0].heard));
  const isSorted = others.length === 0 || (groups.every(takesAll) && areElsewhere());
  groups.forEach((members, at) => {
    const found = images?.[at].place;
    if (found && !isDirection(found)) for (const source of members) source.place = found;
  });
  if (isSorted && !isPaintedOver) {
    sounds.forEach((sound, at) => hearTogether(sound, groups[at] ?? others));
    return;
  }
  sharesOf(sounds)
    .slice(0, groups.length)
    .forEach((share, at) => {
      const absence = { ...share, data: share.data.map((part) => PLACE_WEIGHT * (1 - part) ** 2) };
      const evidence = { share, weight: takesAll(groups[at]) ? PLACE_WEIGHT : absence };
      for (const source of groups[at]) source.evidence.push(evidence);
    });
}

function sharesOf(sounds: Sound[]): Tensor[] {
  const powers = sounds.map(({ pooled }) => times(pooled, pooled));
  toShares(powers.map(({ data }) => data));
  return powers;
}

function energyOf({ bands, pooled }: Sound): number {
  let energy = 0;
  for (let band = 0; band < bands.count; band++) {
    const row = rowOf(pooled, band);
    energy += (bands.edges[band + 1] - bands.edges[band]) * dot(row, row);
  }
  return energy;
}

/** The images of the directions with these `gains`, and then of others, if `hasOthers`. */
async function findPlaces(
  gains: Float64Array[],
  hasOthers: boolean,
  context: Context,
): Promise<PannedImage[]> {
  const { spectrogram, seed, threads, precision, signal } = context;
  const diffuse = (await hearDirections(context))[0].diffuse ?? 0;
  const all = [...gains, ...(hasOthers ? otherDirections(context, gains) : [])];
  const directions = all.map((one) => ({ gains: one, diffuse }));
  return findImages(spectrogram, directions, { seed, threads, precision, signal });
}

/** The clear directions that no source has, or else the one furthest from those that they have. */
function otherDirections({ audio, spectrogram }: Context, taken: Float64Array[]): Float64Array[] {
  const nearness = (gains: Float64Array): number =>
    Math.max(...taken.map((other) => Math.abs(dot(gains, other))));
  const clear = findDirections(audio, { spectrogram })
    .filter(({ gains }) => nearness(gains) < SAME_PLACE)
    .sort((one, other) => other.strength - one.strength)
    .map(({ gains }) => gains);
  if (clear.length > 0) return clear.slice(0, MOST_OTHER_PLACES);
  const guesses = [-45, -22, 0, 22, 45].map((angle) => panGains(audio.channels.length, angle));
  return guesses.sort((one, other) => nearness(one) - nearness(other)).slice(0, 1);
}
