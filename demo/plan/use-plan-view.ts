import type { Rig } from "earfield";
import { useRef } from "preact/hooks";
import { apartMetres } from "../rig/layout-moves.ts";
import { rig } from "../rig/rig.ts";
import { isArrangedByHand } from "./arranging.ts";
import { fitPlan, type PlanSize, type PlanView } from "./plan-view.ts";

/** A speaker that is dropped this near the edge asks for more room. */
const CROWDED_PIXELS = 44;
/** A view is kept until a fresh one would be this much larger. */
const ZOOM_IN_RATIO = 1.6;

/** Fits the rig, but holds still after a move by hand for as long as the speakers sit well in it. */
export function usePlanView(size: PlanSize): PlanView {
  const kept = useRef<{ shown: Rig; view: PlanView }>(undefined);
  const shown = rig.value;
  const last = kept.current;
  const isSameSize = last?.view.width === size.width && last.view.height === size.height;
  if (isSameSize && last.shown === shown) return last.view;
  const fresh = fitPlan(shown, size);
  const holdsStill =
    isSameSize &&
    isArrangedByHand(shown) &&
    fresh.pixelsPerMetre < ZOOM_IN_RATIO * last.view.pixelsPerMetre &&
    [...shown.speakers, ...shown.listeners].every(
      ({ position }) => apartMetres(position, last.view.keepInside(position, CROWDED_PIXELS)) === 0,
    );
  kept.current = { shown, view: holdsStill ? last.view : fresh };
  return kept.current.view;
}
