import type { JSX } from "preact";
import { attempt } from "../problems/problems.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { Icon } from "../ui/Icon.tsx";
import { canBeSymmetric, canUndo, isSymmetric, setSymmetric, undoMove } from "./arranging.ts";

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
