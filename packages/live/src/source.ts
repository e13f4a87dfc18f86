import type { Dictionary } from "@fasst/dictionaries";
import type { Place, SourceConstraint } from "@fasst/evidence";
import type { Range, SourceKind } from "@fasst/hints";
import type { Factor, MixtureModel, Parameter } from "@fasst/schema";
import type { Audio } from "@fasst/tensor";
import type { Grid } from "@fasst/transforms";

/** The name of the stem that a room's prediction goes to. */
export const REVERBERATION = "reverberation";

/** What is known of a source before it is heard, whether a recipe, a hint or a saved model says it. */
export interface LiveSource {
  /** Names its stem. Sources of one name share one. */
  readonly name: string;
  readonly kind?: SourceKind;
  /** Its angle in degrees, roughly, or that it has one which must be found. */
  readonly pan?: number | "find";
  /** The channels close to it, from 0. */
  readonly microphone?: readonly number[];
  /** Whether its stem keeps only those channels. */
  readonly isTrack?: boolean;
  /** Where a fit found it. Sources that have the same function sit in one place. */
  readonly place?: (grid: Grid) => Place;
  /** Spectra of like sounds. */
  readonly examples?: readonly Dictionary[];
  /** The factors of each of its spectral components, as a fit left them. */
  readonly spectra?: (grid: Grid) => Factor[][];
  /** For a noise, the power that it starts from in each bin. */
  readonly floor?: (grid: Grid) => Float64Array;
  readonly hertz?: Range;
  readonly plays?: readonly Range[];
  readonly constraints?: readonly SourceConstraint[];
  /** What predicts it: the recording's own past, or so many channels of a known track. */
  readonly follows?: "room" | number;
  /** That known track, if it does not come with the blocks. */
  readonly recording?: Audio;
  /** Whether it gets no stem. */
  readonly isResidual?: boolean;
}

/** A live job: its sources in the order of their stems, and what a saved model adds. */
export interface LiveJob {
  readonly sources: readonly LiveSource[];
  /** How the `spectra` of the sources are meant. */
  readonly fitting?: Pick<MixtureModel, "domain" | "sharpness">;
  /** For sources with microphones: the Q that a fit found, and the logarithm of each one's gain. */
  readonly tracks?: { demixing: (grid: Grid) => Parameter; balance: Float64Array };
}

/** Whether a cue measures its power, as something that the wanted sources rise above. */
export function isBackground({ kind, follows, examples, spectra }: LiveSource): boolean {
  return follows !== undefined || (kind === "noise" && !examples && !spectra);
}
