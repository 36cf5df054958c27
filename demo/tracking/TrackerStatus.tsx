import type { Tracker, TrackerState } from "earfield/tracking";
import type { JSX } from "preact";
import { useSampled } from "../ui/use-sampled.ts";

const TITLES: Record<TrackerState, string> = {
  waiting: "Waiting",
  tracking: "Tracking",
  lost: "Lost",
  failed: "Not working",
  stopped: "Stopped",
};

interface TrackerStatusProps {
  tracker: Tracker;
  /** In place of the tracker's own message. */
  describe?: () => string;
}

export function TrackerStatus({ tracker, describe }: TrackerStatusProps): JSX.Element {
  const { state, message, rateHz } = useSampled(
    () => ({
      state: tracker.state,
      message: describe?.() ?? tracker.message,
      rateHz: Math.round(tracker.rateHz),
    }),
    250,
  );
  // The rate stays outside the live region, or a screen reader would never stop reading it out.
  return (
    <div class="tracker-status" data-state={state}>
      <p role="status">
        <strong>{TITLES[state]}</strong>{" "}
        {message !== `${TITLES[state]}.` && <span class="hint">{message}</span>}
      </p>
      <span class="tracker-rate hint">{rateHz} Hz</span>
    </div>
  );
}
