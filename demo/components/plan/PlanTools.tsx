import type { JSX } from "preact";
import { canBeSymmetric, canUndo, isSymmetric, setSymmetric, undoMove } from "../../state/arranging.ts";
import { attempt } from "../../state/problems.ts";
import { Checkbox } from "../Checkbox.tsx";
import { Icon } from "../Icon.tsx";

export function PlanTools(): JSX.Element {
  return (
    <div class="plan-tools">
      {canBeSymmetric.value && (
        <Checkbox label="Move in pairs" isChecked={isSymmetric.value} onChange={setSymmetric} />
      )}
      <button
        type="button"
        aria-disabled={!canUndo.value}
        onClick={() => attempt("rig", "That move could not be undone.", undoMove)}
      >
        <Icon name="undo" />
        Undo
      </button>
    </div>
  );
}
