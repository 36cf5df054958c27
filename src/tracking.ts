export { createTracker } from "./tracking/create-tracker.ts";
export type {
  PoseSink,
  PoseSource,
  TrackedPose,
  Tracker,
  TrackerAxis,
  TrackerState,
} from "./tracking/tracker.ts";
