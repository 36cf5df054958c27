import type { Signal } from "@preact/signals";
import type { ComponentChildren, JSX } from "preact";
import { useSampled } from "../ui/use-sampled.ts";
import { activity, stopActivity } from "./activity.ts";
import { areSwapped, type Step, step, studio } from "./flow.ts";
import { LEVEL_RANGE_DB } from "./recording/level-check.ts";
import type { Studio } from "./recording/studio.ts";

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

/** The recent peak of each microphone. */
export function usePeaksDb(open: Signal<Studio | undefined>): number[] {
  const toDb = (peak: number): number => Math.max(FLOOR_DB, Math.round(20 * Math.log10(peak)));
  return useSampled(() => (open.peek()?.readPeaks() ?? [0, 0]).map(toDb), METER_MS, open.value !== undefined);
}

export function Meter({ name, levelDb }: { name: string; levelDb: number }): JSX.Element {
  return (
    <label>
      <span class="label">{name}</span>
      <meter min={FLOOR_DB} max={0} high={-6} optimum={-20} value={levelDb} />
      <span class="hint" aria-hidden="true">
        {levelDb > FLOOR_DB ? formatDb(levelDb) : "silent"}
      </span>
    </label>
  );
}

export function Meters(): JSX.Element {
  const levelsDb = usePeaksDb(studio);
  const [left, right] = areSwapped.value ? levelsDb.toReversed() : levelsDb;
  return (
    <div class="measure-meters">
      <Meter name="Left ear" levelDb={left} />
      <Meter name="Right ear" levelDb={right} />
    </div>
  );
}

export function LevelSlider({
  levelDb,
  onChange,
}: {
  levelDb: number;
  onChange: (levelDb: number) => void;
}): JSX.Element {
  return (
    <label class="measure-level">
      <span class="label">Level</span>
      <input
        type="range"
        min={LEVEL_RANGE_DB[0]}
        max={LEVEL_RANGE_DB[1]}
        aria-valuetext={formatDb(levelDb)}
        value={levelDb}
        onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
      />
      <span class="hint" aria-hidden="true">
        {formatDb(levelDb)}
      </span>
    </label>
  );
}
