import { useSignal } from "@preact/signals";
import type { MidiTracker, TrackerAxis } from "earfield/tracking";
import type { JSX } from "preact";
import { useLayoutEffect } from "preact/hooks";
import { attempt } from "../problems/problems.ts";
import { Choice } from "../ui/Choice.tsx";
import { Select } from "../ui/Select.tsx";
import { useSampled } from "../ui/use-sampled.ts";
import { AXIS_TITLES } from "./TrackerAdjustments.tsx";
import type { HeadTracking } from "./tracking.ts";
import { AXES } from "./tracking-settings.ts";

const DEVICES = [
  { value: "auto", title: "Supperware or MrHeadTracker" },
  { value: "supperware", title: "Supperware" },
  { value: "mrheadtracker", title: "MrHeadTracker" },
  { value: "learnt", title: "Any controller (learn)" },
] as const;

const MODES = [
  { value: "quaternion", title: "Quaternion" },
  { value: "angles", title: "Angles" },
] as const;

function MidiLearn({ tracking, midi }: { tracking: HeadTracking; midi: MidiTracker }): JSX.Element {
  const learning = useSignal<TrackerAxis | undefined>(undefined);
  const axis = learning.value;
  useLayoutEffect(() => {
    if (!axis) return;
    const cancelled = new AbortController();
    void attempt("tracking", "That control could not be learnt.", async () => {
      try {
        await midi.learn(axis, { signal: cancelled.signal });
        tracking.remember({ midiMapping: structuredClone(midi.mapping) });
      } catch (error) {
        if (!cancelled.signal.aborted) throw error;
      } finally {
        if (!cancelled.signal.aborted) learning.value = undefined;
      }
    });
    return () => cancelled.abort();
  }, [axis, midi, tracking, learning]);
  const mapping = tracking.settings.value.midiMapping;
  return (
    <>
      <p class="hint">
        {axis
          ? `Now move the control for “${AXIS_TITLES[axis]}”.`
          : "Press a direction here, then move the MIDI control that should steer it."}
      </p>
      <div class="tracking-axes">
        {AXES.map((each) => (
          <button
            key={each}
            type="button"
            aria-pressed={each === axis}
            onClick={() => {
              learning.value = each === axis ? undefined : each;
            }}
          >
            {AXIS_TITLES[each]}
            {mapping?.axes?.[each] && " ✓"}
          </button>
        ))}
      </div>
    </>
  );
}

export function MidiSettings({ tracking }: { tracking: HeadTracking }): JSX.Element {
  const { midiDevice, midiMode, midiPort, midiMapping } = tracking.settings.value;
  const midi = tracking.running.value?.midi;
  const ports = useSampled(() => [...(midi?.ports ?? [])], 500, midi !== undefined);
  const portOptions = [...new Set(["", ...ports, midiPort])].map((value) => ({
    value,
    title: value || "Find it for me",
  }));
  const isLearnt = midiDevice === "learnt";
  return (
    <>
      <Select
        label="MIDI device"
        options={DEVICES}
        value={midiDevice}
        onChange={(next) => tracking.configure({ midiDevice: next })}
      />
      {midiDevice === "mrheadtracker" && (
        <Choice
          label="Its switch is set to"
          options={MODES}
          value={midiMode}
          onChange={(next) => tracking.configure({ midiMode: next })}
        />
      )}
      {portOptions.length > 1 && (
        <Select
          label="MIDI port"
          options={portOptions}
          value={midiPort}
          onChange={(next) => tracking.configure({ midiPort: next })}
        />
      )}
      {isLearnt && midi && <MidiLearn tracking={tracking} midi={midi} />}
      {isLearnt && !midi && <p class="hint">Press “Follow my head”, then teach it your controls.</p>}
      {isLearnt && midiMapping && (
        <button type="button" onClick={() => tracking.configure({ midiMapping: undefined })}>
          Forget the learnt controls
        </button>
      )}
    </>
  );
}
