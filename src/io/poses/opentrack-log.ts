// OpenTrack's CSV log, as its logic/pipeline.cpp writes it: the seconds since the row above, and then the pose at
// each of four stages, in the units and signs of its UDP output.
import { composePoses, type Pose } from "../../geometry/pose.ts";
import { POSE_COLUMNS } from "../../tracking/pose-track.ts";
import { poseOfOpenTrack } from "../../tracking/protocols/opentrack.ts";
import { ANGLE_UNITS, LENGTH_UNITS, type PoseUnit, TIME_UNITS } from "./pose-units.ts";

/** The last stage comes first. It is what OpenTrack sends, so a log moves the head as the live tracker did. */
const STAGES = ["mapped", "filtered", "corrected", "raw"];
const AXES = ["tx", "ty", "tz", "yaw", "pitch", "roll"];
const CENTIMETRES = LENGTH_UNITS[1];

export const OPENTRACK_UNITS: readonly PoseUnit[] = [
  TIME_UNITS[0],
  ...AXES.map((_, axis) => (axis < 3 ? CENTIMETRES : ANGLE_UNITS[0])),
];

/** For each of `names`, which are in lower case: its place in a row, or −1. Nothing if they are not OpenTrack's. */
export function openTrackColumns(names: string[]): number[] | undefined {
  const wanted = STAGES.map((stage) => ["dt", ...AXES.map((axis) => stage + axis)]).find((headings) =>
    headings.every((heading) => names.includes(heading)),
  );
  return wanted && names.map((name) => wanted.indexOf(name));
}

/** `rows` is [row][seconds, OpenTrack's six in metres and degrees], and becomes [row][POSE_COLUMNS]. */
export function placeOpenTrackRows(rows: Float64Array, seat: Pose): void {
  for (let start = 1; start < rows.length; start += POSE_COLUMNS.length) {
    const sent = AXES.map((_, axis) => (rows[start + axis] || 0) * OPENTRACK_UNITS[1 + axis].count);
    // OpenTrack counts from where it was centred, which is the seat.
    const { position, yaw, pitch, roll } = composePoses(seat, poseOfOpenTrack(sent));
    rows.set([...position, yaw, pitch, roll], start);
  }
}
