import type { Heard } from "@fasst/evidence";
import { firmestWeight, isPresent, teachingOf } from "@fasst/evidence/cues";
import type { JobOptions, Random } from "@fasst/tensor";
import { firstColumns, fromColumns, sideBySide } from "@fasst/tensor/arrays";
import type { SourceDraft } from "../kind.js";
import { sharesBySound } from "./shares.js";

/** What turns teach gives way to a user's corrections. */
const WEIGHT = { alone: 8, corrected: 0.1 };

/** Where other hints do not say what the sources of a place sound like, learns that from their turns. */
export async function learnFromTurns(
  { sources: all, bands, pooled }: Heard<SourceDraft>,
  isCorrected: boolean,
  job: JobOptions & { random: Random },
): Promise<void> {
  const sources = all.filter(isPresent);
  const takesTurns = ({ activity, solos }: SourceDraft): boolean =>
    activity.includes(0) || solos.length > 0;
  const isDescribed =
    firmestWeight(sources) > 0 || sources.some(({ spectra }) => spectra.length > 0);
  if (sources.length < 2 || isDescribed || !sources.some(takesTurns)) return;

  const [, frames] = pooled.shape;
  const soloists = sources.flatMap((source) => source.solos.map(() => source));
  const solos = soloists.length > 0 ? [fromColumns(sources.flatMap((one) => one.solos))] : [];
  const longer = sideBySide([pooled, ...solos].map((matrix) => bands.pool(matrix)));
  const activity = sources.map((source) =>
    Float64Array.of(...teachingOf(source), ...soloists.map((one) => Number(one === source))),
  );
  (await sharesBySound(longer, activity, job)).forEach((data, index) => {
    const share = firstColumns({ shape: longer.shape, data }, frames);
    sources[index].evidence.push({ share, weight: isCorrected ? WEIGHT.corrected : WEIGHT.alone });
  });
}
