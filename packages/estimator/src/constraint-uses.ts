import {
  type ConstraintTemplate,
  type Fault,
  type MatrixName,
  ModelError,
  type ModelTemplate,
  type ParameterTemplate,
  type SpectralTemplate,
} from "@fasst/schema";
import { checkConstraintOptions, MATRIX_NAMES } from "@fasst/schema/internal";
import type { SuppliedConstraint } from "./constraint.js";
import { nmf } from "./constraints/nmf.js";
import { smooth } from "./constraints/smooth.js";
import { sparse } from "./constraints/sparse.js";
import { gmm, gsmm, hmm, shmm } from "./constraints/states.js";

const MEANS_SOMETHING_FIXED: readonly SuppliedConstraint[] = [nmf, gmm, hmm, gsmm, shmm];
const BUILT_IN: readonly SuppliedConstraint[] = [...MEANS_SOMETHING_FIXED, sparse, smooth];

/** The parts of a model that can name a constraint. */
export interface Constrainable {
  readonly spatialComponents: ModelTemplate["spatialComponents"];
  readonly spectralComponents: readonly Pick<SpectralTemplate, "factors">[];
}

/** A place where a model names a constraint. */
interface Place {
  readonly parameter: ParameterTemplate;
  readonly role: MatrixName | "mixing";
  /** The index of its spectral component, or of its spatial one. */
  readonly component: number;
  readonly settings: ConstraintTemplate;
  readonly path: string;
}

/** A place, with the constraint that it names and the options for it. */
export interface Use extends Place {
  readonly constraint: SuppliedConstraint;
  readonly options: Record<string, unknown>;
}

/** What `estimate` would refuse in a model's constraints, found without a recording. */
export async function findConstraintFaults(
  model: ModelTemplate,
  constraints: readonly SuppliedConstraint[] = [],
): Promise<Fault[]> {
  return (await inspect(model, constraints)).faults;
}

/** Every use of a constraint but `nmf`, which the kernels run themselves. Throws if one is faulty. */
export async function findUses(
  model: Constrainable,
  supplied: readonly SuppliedConstraint[],
): Promise<Use[]> {
  const { uses, faults } = await inspect(model, supplied);
  if (faults.length > 0) throw new ModelError(faults);
  return uses.filter(({ constraint }) => constraint !== nmf);
}

async function inspect(
  model: Constrainable,
  supplied: readonly SuppliedConstraint[],
): Promise<{ uses: Use[]; faults: Fault[] }> {
  const uses: Use[] = [];
  const faults: Fault[] = [];
  for (const place of listPlaces(model)) {
    const { settings, path, role } = place;
    faults.push(...(await findSettingsFaults(settings, role, path, supplied)));
    const constraint = named(settings.type, supplied);
    if (constraint)
      uses.push({ ...place, constraint, options: { ...constraint.defaults, ...settings.options } });
  }
  for (const use of uses) {
    if (canAct(use, uses)) continue;
    const message =
      `is "${use.settings.type}", which cannot act, because it is on a fixed ${use.role}. Make that ` +
      '"free", or remove the constraint.';
    faults.push({ path: use.path, message });
  }
  return { uses, faults };
}

/** What is wrong with naming a constraint at `path`, for a matrix or a mixing. */
export async function findSettingsFaults(
  { type, options }: Pick<ConstraintTemplate, "type" | "options">,
  role: MatrixName | "mixing",
  path: string,
  supplied: readonly SuppliedConstraint[] = [],
): Promise<Fault[]> {
  const constraint = named(type, supplied);
  if (!constraint) {
    const names = [...supplied, ...BUILT_IN].map(({ name }) => name).join(", ");
    const message =
      `is the unknown constraint "${type}". Supply it with --plugin FILE.mjs or in the ` +
      `"constraints" option, or give one of: ${names}.`;
    return [{ path: `${path}.type`, message }];
  }
  const roles: readonly string[] =
    constraint.on === "mixing" ? ["mixing"] : (constraint.matrices ?? MATRIX_NAMES);
  const messages = [
    !roles.includes(role) && `which cannot constrain ${role}. Put it on ${roles.join(" or ")}.`,
    typeof constraint.update !== "function" && "which has no update function. Give it one.",
  ];
  return [
    ...messages.flatMap((rest) => (rest ? [{ path, message: `is "${type}", ${rest}` }] : [])),
    ...(await optionFaults(constraint, { ...constraint.defaults, ...options }, `${path}.options`)),
  ];
}

function named(
  type: string,
  supplied: readonly SuppliedConstraint[],
): SuppliedConstraint | undefined {
  return [...supplied, ...BUILT_IN].find(({ name }) => name === type);
}

/** Fixed states still have their probabilities, and a group may be tied to a fixed member. */
function canAct({ parameter, constraint }: Use, uses: readonly Use[]): boolean {
  if (parameter.adapt !== "fixed" || MEANS_SOMETHING_FIXED.includes(constraint)) return true;
  return (
    constraint.on === "group" &&
    uses.some((use) => use.constraint === constraint && use.parameter.adapt !== "fixed")
  );
}

async function optionFaults(
  { optionsSchema }: SuppliedConstraint,
  options: object,
  path: string,
): Promise<readonly Fault[]> {
  try {
    if (optionsSchema) await checkConstraintOptions(optionsSchema, options, path);
    return [];
  } catch (error) {
    if (error instanceof ModelError) return error.faults;
    throw error;
  }
}

function listPlaces({ spatialComponents, spectralComponents }: Constrainable): Place[] {
  const places = spatialComponents.flatMap((parameter, component): Place[] => {
    const [settings, path] = [parameter.constraint, `spatialComponents[${component}].constraint`];
    return settings ? [{ parameter, role: "mixing", component, settings, path }] : [];
  });
  spectralComponents.forEach(({ factors }, component) =>
    factors.forEach((factor, index) => {
      for (const role of MATRIX_NAMES) {
        const parameter = factor[role];
        const isOnFactor = role === "timeWeights";
        const settings = (isOnFactor ? factor : parameter)?.constraint;
        if (!parameter || !settings) continue;
        const owner = `spectralComponents[${component}].factors[${index}]`;
        const path = isOnFactor ? `${owner}.constraint` : `${owner}.${role}.constraint`;
        places.push({ parameter, role, component, settings, path });
      }
    }),
  );
  return places;
}
