import { EarfieldError } from "../errors.ts";
import { toHeadFrame, toRoomFrame } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { writeSofa } from "../io/sofa/sofa-write.ts";
import { driverPosition } from "../rig/cup-geometry.ts";
import { DEFAULT_HEAD_RADIUS_METRES } from "../rig/head.ts";
import { parseRig } from "../rig/parse-rig.ts";
import { type Rig, type RigInput, seatsOf } from "../rig/rig.ts";
import { controlPointsOf } from "../rig/schema/headphones-schema.ts";
import type { Measurement } from "./analyze-recording.ts";
import { measuredDrivers } from "./plan.ts";

/** In the first listener's frame, or the cup's. */
function placesOf(rig: Rig): { sourcePositions: Vector3[]; receiverPositions: Vector3[] } {
  const { headphones, speakers } = rig;
  if (headphones) {
    return {
      sourcePositions: headphones.drivers.map((place) => driverPosition(headphones, place)),
      receiverPositions: [...controlPointsOf(headphones)],
    };
  }
  const seats = seatsOf(rig);
  // Nominal: the responses hold the truth.
  const ears = seats.flatMap((seat) =>
    [1, -1].map((side) => toRoomFrame(seat, [0, side * DEFAULT_HEAD_RADIUS_METRES, 0])),
  );
  return {
    sourcePositions: toHeadFrame(
      seats[0],
      speakers.map(({ position }) => position),
    ),
    receiverPositions: toHeadFrame(seats[0], ears),
  };
}

export function checkMicrophones(rig: Rig, microphones: number): void {
  const needed = placesOf(rig).receiverPositions.length;
  if (microphones === needed) return;
  throw new EarfieldError(
    rig.headphones
      ? `The cup has ${needed} control points, but the microphone channels number ${microphones}. Record one for each point, or list the microphones' places as headphones.controlPoints.`
      : `The rig has ${needed} ears, but the microphone channels number ${microphones}. Record one for each ear, left then right.`,
  );
}

/** A GeneralFIR file: a measurement for each driver, in the rig's order, and a receiver for each microphone. */
export async function measurementToSofa(measurement: Measurement, rigInput: RigInput): Promise<Uint8Array> {
  const rig = parseRig(rigInput);
  const { sampleRate, responses, verdict, driftPpm, takes, seat } = measurement;
  if (responses.length !== measuredDrivers(rig)) {
    throw new EarfieldError(
      `The measurement has ${responses.length} drivers, and the rig ${measuredDrivers(rig)}. Give the rig that was measured.`,
    );
  }
  checkMicrophones(rig, responses[0].length);
  return writeSofa({
    title: `Measured responses of ${rig.name ?? (rig.headphones ? "a headphone cup" : "loudspeakers")}`,
    sampleRate,
    responses,
    ...placesOf(rig),
    takes,
    seat,
    comment: [
      takes
        ? "Exponential sweeps, with one microphone at each ear in turn, joined by a head model."
        : "Exponential sweeps, with one time origin and gain for all responses.",
      "Positions are the rig's, not surveyed.",
      `Verdict: ${verdict.grade}; signal to noise ${verdict.signalToNoiseDb.toFixed(0)} dB; clock drift ${driftPpm.toFixed(1)} ppm.`,
      ...verdict.problems,
    ].join(" "),
  });
}
