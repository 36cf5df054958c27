import type { JSX } from "preact";
import { ofListener } from "../rig/rig.ts";
import { Checkbox } from "../ui/Checkbox.tsx";
import { FileButton } from "../ui/FileButton.tsx";
import { Select } from "../ui/Select.tsx";
import { CameraSettings } from "./camera/CameraSettings.tsx";
import { MidiSettings } from "./MidiSettings.tsx";
import { NetworkSettings } from "./NetworkSettings.tsx";
import { TrackerAdjustments } from "./TrackerAdjustments.tsx";
import { type HeadTracking, headTracking } from "./tracking.ts";
import { TRACKER_KINDS, type TrackingSettings } from "./tracking-settings.ts";

const TITLES: Record<TrackingSettings["kind"], string> = {
  camera: "Camera",
  midi: "MIDI",
  network: "OpenTrack or OSC",
  file: "Pose file",
};
const OPTIONS = TRACKER_KINDS.map((value) => ({ value, title: TITLES[value] }));

function ReplaySettings({ tracking }: { tracking: HeadTracking }): JSX.Element {
  return (
    <>
      <p class="hint">
        A pose file is a CSV file with the columns time, x, y, z, yaw, pitch and roll, or a log from
        OpenTrack.
      </p>
      <div class="row">
        <FileButton
          label="Choose a pose file…"
          accept=".csv,.txt"
          onFiles={(file) => tracking.replay(file)}
        />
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

export function TrackerSettings({ listener }: { listener: number }): JSX.Element {
  const tracking = headTracking(listener);
  const { kind } = tracking.settings.value;
  return (
    <>
      <Select
        label={ofListener("Tracker", listener)}
        options={OPTIONS}
        value={kind}
        onChange={(next) => tracking.configure({ kind: next })}
      />
      {kind === "camera" && <CameraSettings listener={listener} tracker={tracking.running.value?.camera} />}
      {kind === "midi" && <MidiSettings tracking={tracking} />}
      {kind === "network" && <NetworkSettings tracking={tracking} />}
      {kind === "file" && <ReplaySettings tracking={tracking} />}
      <TrackerAdjustments key={kind} tracking={tracking} />
    </>
  );
}
