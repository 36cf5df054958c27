import type { ComponentChildren, JSX } from "preact";
import { useSampled } from "../ui/use-sampled.ts";
import { activity, areSwapped, type Step, step, stopActivity, studio } from "./flow.ts";

const FLOOR_DB = -70;
const METER_MS = 100;

export const formatDb = (decibels: number): string =>
  `${Math.round(decibels) || 0}\u00a0dB`.replace("-", "−");

function goTo(next: Step): void {
  stopActivity();
  step.value = next;
}

interface ActionProps {
  title: string;
  onStart: () => void;
  isMain?: boolean;
  /** Other buttons, which wait while something is under way. */
  children?: ComponentChildren;
}

/** One button starts and stops, so that the key that began a sound also ends it. */
export function Action({ title, onStart, isMain = true, children }: ActionProps): JSX.Element {
  const now = activity.value;
  return (
    <>
      <div class="row">
        <button
          type="button"
          class={isMain || now ? "main-action" : undefined}
          onClick={now ? stopActivity : onStart}
        >
          {now ? "Stop" : title}
        </button>
        {!now && children}
      </div>
      <p class={now ? "hint" : "visually-hidden"} role="status">
        {now && `${now.title}…`}
      </p>
      {now &&
        (now.fraction === undefined ? (
          <progress key="waiting" aria-label={now.title} />
        ) : (
          <progress aria-label={now.title} value={now.fraction} />
        ))}
    </>
  );
}

export function StepButton({
  to,
  isMain,
  children,
}: {
  to: Step;
  isMain?: boolean;
  children: string;
}): JSX.Element {
  return (
    <button type="button" class={isMain ? "main-action" : undefined} onClick={() => goTo(to)}>
      {children}
    </button>
  );
}

export function Meters(): JSX.Element {
  const levelsDb = useSampled(
    () =>
      (studio.peek()?.readPeaks() ?? [0, 0]).map((peak) =>
        Math.max(FLOOR_DB, Math.round(20 * Math.log10(peak))),
      ),
    METER_MS,
  );
  const ears = areSwapped.value ? levelsDb.toReversed() : levelsDb;
  return (
    <div class="measure-meters">
      {["Left ear", "Right ear"].map((name, ear) => (
        <label key={name}>
          <span class="label">{name}</span>
          <meter min={FLOOR_DB} max={0} high={-6} optimum={-20} value={ears[ear]} />
          <span class="hint" aria-hidden="true">
            {ears[ear] > FLOOR_DB ? formatDb(ears[ear]) : "silent"}
          </span>
        </label>
      ))}
    </div>
  );
}
