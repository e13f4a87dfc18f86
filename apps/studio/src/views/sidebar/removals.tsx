import type { VNode } from "preact";
import { project, setReduction, setRemoval } from "../../state/editing.js";
import { REMOVALS, takesOut } from "../../state/project.js";
import { NumberField } from "../fields.js";

const MOST_DECIBELS = 100;

/** What is taken out of all stems, whatever the sources are. */
export function Removals(): VNode {
  return (
    <li class="removals">
      Take out
      {REMOVALS.map(({ option, name }) => {
        const isTheRecipe = project.value.recipe === option;
        return (
          <label key={option} class="inline">
            <input
              type="checkbox"
              aria-label={`Take out ${name}`}
              checked={isTheRecipe || !!project.value[option]}
              disabled={isTheRecipe}
              onChange={({ currentTarget }) => setRemoval(option, currentTarget.checked)}
            />
            {name}
          </label>
        );
      })}
      {takesOut(project.value) && (
        <span class="strength">
          Reduce what is taken out by
          <NumberField
            label="Reduce by, in decibels"
            placeholder="All"
            unit="dB"
            value={project.value.reduce}
            least={0}
            most={MOST_DECIBELS}
            onChange={setReduction}
          />
        </span>
      )}
    </li>
  );
}
