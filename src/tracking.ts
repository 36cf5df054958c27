/**
 * Head trackers, to pass to an engine's `follow`.
 *
 * @module earfield/tracking
 */

export {
  type CameraOptions,
  type CameraTracker,
  createCameraTracker,
} from "./devices/camera/camera-tracker.ts";
export {
  createMidiTracker,
  type LearnOptions,
  type MidiTracker,
  type MidiTrackerOptions,
} from "./devices/midi/midi-tracker.ts";
export { createNetworkTracker, type NetworkTrackerOptions } from "./devices/network-tracker.ts";
export { createReplayTracker, type ReplayOptions } from "./devices/replay-tracker.ts";
export { composePoses, offsetFrom } from "./geometry/pose.ts";
export type { CameraSight } from "./tracking/camera/camera-sight.ts";
export { createTracker } from "./tracking/create-tracker.ts";
export type { MidiMapping } from "./tracking/protocols/midi-mapping.ts";
export type {
  PoseSink,
  PoseSource,
  TrackedPose,
  Tracker,
  TrackerAxis,
  TrackerState,
} from "./tracking/tracker.ts";
