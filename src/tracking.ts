export {
  type CameraOptions,
  type CameraTracker,
  createCameraTracker,
} from "./engine/trackers/camera-tracker.ts";
export {
  createMidiTracker,
  type LearnOptions,
  type MidiTracker,
  type MidiTrackerOptions,
} from "./engine/trackers/midi-tracker.ts";
export { createNetworkTracker, type NetworkTrackerOptions } from "./engine/trackers/network-tracker.ts";
export { createReplayTracker, type ReplayOptions } from "./engine/trackers/replay-tracker.ts";
export { composePoses, offsetFrom } from "./geometry/pose.ts";
export { createTracker } from "./tracking/create-tracker.ts";
export type { MidiMapping } from "./tracking/midi-mapping.ts";
export type {
  PoseSink,
  PoseSource,
  TrackedPose,
  Tracker,
  TrackerAxis,
  TrackerState,
} from "./tracking/tracker.ts";
