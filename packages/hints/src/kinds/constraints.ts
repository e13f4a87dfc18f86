import type { SuppliedConstraint } from "@fasst/estimator";
import { findSettingsFaults } from "@fasst/estimator/operations";
import type { SourceConstraint } from "@fasst/evidence";
import type { Fault } from "@fasst/schema";
import { quote } from "@fasst/tensor/wording";
import { HintsError } from "../error.js";
import type { Hints } from "../hints.js";
import type { HintKind } from "../kind.js";

/** A source's time weights, spectra or mixing obey a constraint. */
export const constraints: HintKind<SourceConstraint[]> = {
  field: "constraints",
  early: true,
  check(list, report) {
    const targets = list.map(({ on = "timeWeights" }) => on);
    targets.forEach((on, at) => {
      if (targets.indexOf(on) < at)
        report(`[${at}]`, `is a second constraint on the ${on}, which can have one. Keep one.`);
    });
  },
  // `nmf` is what a matrix has when it has no constraint.
  saysNothing: (list) => list.every(({ type }) => type === "nmf"),
  apply(hinted) {
    for (const { value, source } of hinted) source.constraints = value;
  },
};

/** Throws unless each constraint of the hints is known, suits what it is put on, and takes its options. */
export async function checkConstraints(
  { sources }: Hints,
  supplied?: readonly SuppliedConstraint[],
): Promise<void> {
  const faults: Fault[] = [];
  for (const [index, { name, constraints: list = [] }] of sources.entries()) {
    for (const [at, { on = "timeWeights", ...settings }] of list.entries()) {
      const path = `sources[${index}].constraints[${at}]`;
      for (const fault of await findSettingsFaults(settings, on, path, supplied))
        faults.push({ ...fault, message: `of ${quote(name)} ${fault.message}` });
    }
  }
  if (faults.length > 0) throw new HintsError(faults);
}
