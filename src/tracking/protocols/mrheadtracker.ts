import { CENTRE_14_BIT, LOW_BYTE_OFFSET, parseControlMessage } from "./midi-message.ts";
import { anglesOf, fromNoseDown, type Reading } from "./reading.ts";

export type MidiTrackerMode = "angles" | "quaternion";

const FIRST_CONTROLLER = 16;
const COMPONENTS = 4;
/** Read as a quaternion, the angles of a head that faces anywhere but backwards are shorter than this. */
const LONGEST_ANGLES = 0.8;

/**
 * The IEM MrHeadTracker: yaw, pitch and roll, or w, x, y and z, on 14-bit controllers 16 to 19. The low byte comes
 * first, and only values that change are sent. Scaled as in the IEM SceneRotator.
 */
export class MrHeadTrackerDecoder {
  private readonly lowBytes: (number | undefined)[] = [];
  /** −1 to 1. */
  private readonly values: (number | undefined)[] = [];
  private detected?: MidiTrackerMode;

  /** Without `mode`, it is told from the values. */
  constructor(private readonly mode?: MidiTrackerMode) {}

  decode(bytes: readonly number[]): Reading | undefined {
    const message = parseControlMessage(bytes);
    if (message?.kind !== "controller") return undefined;
    const component = message.controller - FIRST_CONTROLLER;
    const lowOf = component - LOW_BYTE_OFFSET;
    if (lowOf >= 0 && lowOf < COMPONENTS) this.lowBytes[lowOf] = message.value;
    // With no low byte, this is some other device's knob.
    const low = this.lowBytes[component];
    if (low === undefined) return undefined;
    this.values[component] = (128 * message.value + low) / CENTRE_14_BIT - 1;

    const [first, second = 0, third = 0, fourth] = this.values;
    if (fourth !== undefined) this.detected = "quaternion";
    else if (Math.hypot(first ?? 0, second, third) < LONGEST_ANGLES) this.detected = "angles";
    const pose =
      (this.mode ?? this.detected) === "angles"
        ? fromNoseDown(180 * (first ?? 0), 180 * second, 180 * third)
        : anglesOf([first ?? 1, second, third, fourth ?? 0]);
    return { pose, part: { name: String(component), of: this.mode === "angles" ? 3 : COMPONENTS } };
  }
}
