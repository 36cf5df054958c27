import "./TrackingPanel.css";
import type { JSX } from "preact";
import { ofListener } from "../state/rig.ts";
import { type HeadTracking, headTracking } from "../state/tracking.ts";
import { TRACKER_KINDS, type TrackingSettings } from "../state/tracking-settings.ts";
import { CameraSettings } from "./CameraSettings.tsx";
import { Card } from "./Card.tsx";
import { Checkbox } from "./Checkbox.tsx";
import { FileButton } from "./FileButton.tsx";
import { MidiSettings } from "./MidiSettings.tsx";
import { NetworkSettings } from "./NetworkSettings.tsx";
import { Select } from "./Select.tsx";
import { TrackerAdjustments } from "./TrackerAdjustments.tsx";
import { TrackerStatus } from "./TrackerStatus.tsx";

const KINDS: Record<TrackingSettings["kind"], { title: string; hint: string }> = {
  camera: { title: "Camera", hint: "A webcam keeps the effect as you move." },
  midi: { title: "MIDI", hint: "A head tracker on USB, or any controller." },
  network: { title: "OpenTrack or OSC", hint: "Send to the UDP port that “earfield serve” printed." },
  drag: { title: "Drag on the plan", hint: "Drag the head to move it, and the dot at its nose to turn it." },
  file: {
    title: "Pose file",
    hint: "Replays a CSV file with the columns time, x, y, z, yaw, pitch and roll.",
  },
};
const OPTIONS = TRACKER_KINDS.map((value) => ({ value, title: KINDS[value].title }));

function ReplaySettings({ tracking }: { tracking: HeadTracking }): JSX.Element {
  return (
    <>
      <div class="row">
        <FileButton label="Choose a pose file…" accept=".csv,.txt" onFile={(file) => tracking.replay(file)} />
        <span>{tracking.poseFile.value?.name}</span>
      </div>
      <Checkbox
        label="Repeat"
        isChecked={tracking.settings.value.loop}
        onChange={(loop) => tracking.configure({ loop })}
      />
    </>
  );
}

export function TrackingPanel({ listener }: { listener: number }): JSX.Element {
  const tracking = headTracking(listener);
  const { kind } = tracking.settings.value;
  const tracker = tracking.running.value?.tracker;
  return (
    <Card title={ofListener("Head tracking", listener)}>
      <Select
        label="Tracker"
        options={OPTIONS}
        value={kind}
        onChange={(next) => tracking.configure({ kind: next })}
      />
      <div class="tracking-buttons row">
        <button
          type="button"
          data-primary={!tracker}
          onClick={() => (tracker ? tracking.stop() : tracking.start())}
        >
          {tracker ? "Stop following" : "Follow my head"}
        </button>
        <button type="button" disabled={!tracker} onClick={() => tracking.recentre()}>
          Re-centre
        </button>
      </div>
      {tracker && <TrackerStatus tracker={tracker} />}
      {(!tracker || kind === "drag") && <p class="hint">{KINDS[kind].hint}</p>}
      {kind === "camera" && <CameraSettings listener={listener} tracker={tracking.running.value?.camera} />}
      {kind === "midi" && <MidiSettings tracking={tracking} />}
      {kind === "network" && <NetworkSettings tracking={tracking} />}
      {kind === "file" && <ReplaySettings tracking={tracking} />}
      <TrackerAdjustments key={kind} tracking={tracking} />
    </Card>
  );
}
