// What the camera tracker must achieve with no options, on every variant of each clip.
import { during, type ErrorName, type FollowedFrame, percentWithoutPose, rmsError } from "./clip-errors.ts";

export interface Target {
  clip: string;
  label: string;
  /** The figure must be no larger. */
  limit: number;
  measure(frames: readonly FollowedFrame[]): number;
}

const rms = (clip: string, error: ErrorName, limit: number, ...segments: string[]): Target => ({
  clip,
  label: `${error}, ${["yaw", "pitch", "roll"].includes(error) ? "°" : "cm"}, ${segments.join(" ") || "whole clip"}`,
  limit,
  measure: (frames) => rmsError(error, segments.length > 0 ? during(frames, ...segments) : frames),
});

const posesGiven = (clip: string): Target => ({
  clip,
  label: "frames without a pose, %",
  limit: 20,
  measure: percentWithoutPose,
});

/** Two heads are at least a head's width apart, so no error may come near that. */
const onePerson = (clip: string): Target => ({
  clip,
  label: "worst sideways, cm",
  limit: 7,
  measure(frames) {
    const errors = frames.filter(({ given }) => given).map((frame) => rmsError("sideways", [frame]));
    return errors.length > 0 ? Math.max(...errors) : Number.NaN;
  },
});

export const TARGETS: Target[] = [
  rms("axes", "depth", 1),
  rms("axes", "depth", 1, "x"),
  rms("axes", "sideways", 0.7),
  rms("axes", "sideways", 0.7, "y"),
  rms("axes", "yaw", 3),
  rms("axes", "yaw", 3, "yaw"),
  rms("slow-above", "yaw", 2.5, "sway"),
  rms("glance", "yaw", 5, "rest"),
  rms("glance", "yaw", 5, "rest", "x", "y"),
  rms("two-faces", "position", 3, "both", "covered", "after"),
  ...["start", "start2", "start3", "start4", "turn"].map((name) => onePerson(`two-faces-${name}`)),
  rms("sofa-78-150", "sideways", 2),
  posesGiven("sofa-78-150"),
  rms("sofa-55-250", "sideways", 2.5),
  posesGiven("sofa-55-250"),
];
