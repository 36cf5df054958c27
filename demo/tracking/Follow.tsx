import type { JSX } from "preact";
import { obstacles } from "../remote/mode.ts";
import { ofListener, rig } from "../rig/rig.ts";
import { Icon } from "../ui/Icon.tsx";
import { LensQuestion } from "./camera/CameraLens.tsx";
import { CameraPreview } from "./camera/CameraPreview.tsx";
import { cameraMessage } from "./camera/camera-message.ts";
import { TrackerStatus } from "./TrackerStatus.tsx";
import { headTracking } from "./tracking.ts";
import type { TrackingSettings } from "./tracking-settings.ts";

const HINTS: Record<TrackingSettings["kind"], string> = {
  camera: "The camera keeps the effect as you move. Its picture never leaves this device.",
  midi: "Follows a head tracker on USB, or any MIDI controller.",
  network:
    obstacles.networkTracker ??
    "Follows OpenTrack or OSC, sent to the UDP port that “earfield serve” printed.",
  file: "Replays the head movements in a pose file.",
};

export function FollowButton({ listener }: { listener: number }): JSX.Element {
  const tracking = headTracking(listener);
  const isFollowing = tracking.isFollowing.value;
  const [start, stop] =
    rig.value.listeners.length > 1
      ? [`Follow head ${listener + 1}`, `Let head ${listener + 1} go`]
      : ["Follow my head", "Stop following"];
  return (
    <button
      type="button"
      class="follow"
      data-following={isFollowing}
      onClick={() => (isFollowing ? tracking.stop() : tracking.start())}
    >
      {tracking.settings.value.kind === "camera" && <Icon name="camera" />}
      {isFollowing ? stop : start}
    </button>
  );
}

/** What the tracker is doing, or else what it would do. */
export function FollowStatus({ listener }: { listener: number }): JSX.Element {
  const tracking = headTracking(listener);
  const running = tracking.running.value;
  const camera = running?.camera;
  const isLast = listener === rig.value.listeners.length - 1;
  return (
    <section class="follow-status stack" aria-label={ofListener("Head tracking", listener)}>
      {running && !running.dragged && (
        <div class="follow-live">
          {camera && <CameraPreview tracker={camera} />}
          <TrackerStatus tracker={running.tracker} describe={camera && (() => cameraMessage(camera))} />
        </div>
      )}
      {!running && isLast && <p class="hint">{HINTS[tracking.settings.value.kind]}</p>}
      {running && (
        <button type="button" onClick={() => (running.dragged ? tracking.stop() : tracking.recentre())}>
          {running.dragged ? "Put the head back in its seat" : "Re-centre"}
        </button>
      )}
      {camera && <LensQuestion listener={listener} tracker={camera} />}
    </section>
  );
}
