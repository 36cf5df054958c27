import type { JSX } from "preact";
import { hasSpeakers } from "../rig/kinds.ts";
import { rig } from "../rig/rig.ts";
import { headTracking } from "../tracking/tracking.ts";
import { draft, refusal } from "./arranging.ts";

const REFUSALS = {
  impossible: "That move was undone, because it would touch a head or a speaker.",
  measured:
    "Your measurement holds only for these places. To move anything, first stop using the measurement.",
};

function advice(hasSources: boolean): string {
  const { listeners, measured } = rig.value;
  if (draft.value) {
    if (!draft.value.outcome) return "There is no room for it here.";
    return "seat" in draft.value.moved
      ? "Put the seat where you usually sit."
      : "Put the speaker where yours stands.";
  }
  if (listeners.some((_, listener) => headTracking(listener).running.value?.dragged)) {
    return "The sound follows this pretend head as it would follow yours. Your seat has not moved.";
  }
  if (!hasSpeakers(rig.value)) return "Drag the sounds around you, or turn the head by the dot at its nose.";
  const room =
    measured === undefined
      ? "Drag the speakers and seat to match your room."
      : "The speakers and seat stay where they were measured.";
  return `${room}${hasSources ? " Drag the sounds anywhere." : ""}`;
}

/** One line on what can be done on the plan, or on why it was not. */
export function PlanNote({ hasSources }: { hasSources: boolean }): JSX.Element {
  return (
    <p class="plan-note" aria-live="polite" data-refused={refusal.value !== undefined}>
      {refusal.value ? REFUSALS[refusal.value] : advice(hasSources)}
    </p>
  );
}
