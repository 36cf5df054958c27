import type { Pose } from "../../geometry/pose.ts";
import { type Angles, conjugate, fromAngles, toAngles } from "../../geometry/quaternion.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { anglesOf, fromNoseDown, fromRightFrontUp, type Reading } from "./reading.ts";

/** The address is in lower case. */
export interface OscMessage {
  address: string;
  values: number[];
}

export const OSC_TURNS = ["head", "scene"] as const;

export interface OscOptions {
  /**
   * Whose turn the sender gives, at every address: the head's, or the scene's, which undoes it. By default it is as
   * `earfield serve --osc-turn` says, or else the scene's at SceneRotator's addresses and the head's at all others.
   */
  oscTurn?: "head" | "scene";
  /** False means the same as an `oscTurn` of `"head"`. */
  senderInverts?: boolean;
  /** The distance that ADM-OSC's 1 stands for. 1 by default. */
  admScaleMetres?: number;
}

export const chosenTurn = ({ oscTurn, senderInverts }: OscOptions): OscOptions["oscTurn"] =>
  oscTurn ?? ((senderInverts ?? true) ? undefined : "head");

const XYZ = ["x", "y", "z"] as const;
const YPR = ["yaw", "pitch", "roll"] as const;
const QUATERNION = ["qw", "qx", "qy", "qz"] as const;
type Field = (typeof XYZ | typeof YPR | typeof QUATERNION)[number];
type Dialect = "scene-rotator" | "sparta" | "adm" | "bridge";
type Layout = [address: string, { dialect: Dialect; fields: readonly Field[] }];

const layout = (address: string, dialect: Dialect, ...fields: Field[]): Layout => [
  address,
  { dialect, fields },
];

const LAYOUTS = new Map<string, Layout[1]>([
  layout("/scenerotator/ypr", "scene-rotator", ...YPR),
  layout("/scenerotator/quaternions", "scene-rotator", ...QUATERNION),
  layout("/ypr", "sparta", ...YPR),
  layout("/quaternion", "sparta", ...QUATERNION),
  layout("/quat", "sparta", ...QUATERNION),
  layout("/xyz", "sparta", ...XYZ),
  layout("/xyzypr", "sparta", ...XYZ, ...YPR),
  layout("/xyzquat", "sparta", ...XYZ, ...QUATERNION),
  layout("/adm/lis/ypr", "adm", ...YPR),
  layout("/adm/lis/xyz", "adm", ...XYZ),
  layout("/bridge/quat", "bridge", ...QUATERNION),
  ...[...YPR, ...QUATERNION].flatMap((field) => [
    layout(`/scenerotator/${field}`, "scene-rotator", field),
    layout(`/${field}`, "sparta", field),
  ]),
]);

const isAmong = (group: readonly Field[], field: Field): boolean => group.includes(field);

/** Nothing for an address that holds no pose. */
export const valueCountOf = (address: string): number | undefined => LAYOUTS.get(address)?.fields.length;

/** False for other addresses, for queries, which have no values, and for values that no head could have. */
export function isPoseMessage({ address, values }: OscMessage): boolean {
  const fields = LAYOUTS.get(address)?.fields;
  if (fields?.length !== values.length) return false;
  return fields.every(
    (field, at) => Math.abs(values[at]) <= (isAmong(XYZ, field) ? LIMITS.maxTrackerMetres : 1e6),
  );
}

/** Keeps the latest of every value, because a message may set only one. */
export class OscDecoder {
  private readonly latest = { x: 0, y: 0, z: 0, yaw: 0, pitch: 0, roll: 0, qw: 1, qx: 0, qy: 0, qz: 0 };

  constructor(private readonly options: OscOptions = {}) {}

  /** The messages of one packet make one reading. */
  decode(messages: readonly OscMessage[]): Reading | undefined {
    let position: Vector3 | undefined;
    let angles: Angles | undefined;
    const named: Field[] = [];
    for (const message of messages) {
      const found = LAYOUTS.get(message.address);
      if (!found || !isPoseMessage(message)) continue;
      const { dialect, fields } = found;
      for (const [at, field] of fields.entries()) this.latest[field] = message.values[at];
      named.push(...fields);
      const last = fields[fields.length - 1];
      if (isAmong(XYZ, fields[0])) position = this.position(dialect);
      if (!isAmong(XYZ, last)) angles = this.angles(dialect, isAmong(QUATERNION, last));
    }
    if (named.length === 0) return undefined;
    const pose: Partial<Pose> | undefined = position ? { position, ...angles } : angles;
    if (named.length > 1) return { pose };
    return { pose, part: { name: named[0], of: isAmong(YPR, named[0]) ? YPR.length : QUATERNION.length } };
  }

  private position(dialect: Dialect): Vector3 {
    const { x, y, z } = this.latest;
    if (dialect !== "adm") return [x, y, z];
    const metres = (value: number): number =>
      (this.options.admScaleMetres ?? 1) * Math.max(-1, Math.min(1, value));
    return [metres(y), metres(0 - x), metres(z)];
  }

  private angles(dialect: Dialect, asQuaternion: boolean): Angles | undefined {
    const sent = this.sentAngles(dialect, asQuaternion);
    const turn = chosenTurn(this.options) ?? (dialect === "scene-rotator" ? "scene" : "head");
    // Negating the three angles would not undo the turn.
    return sent && turn === "scene" ? toAngles(conjugate(fromAngles(sent))) : sent;
  }

  private sentAngles(dialect: Dialect, asQuaternion: boolean): Angles | undefined {
    const { yaw, pitch, roll, qw, qx, qy, qz } = this.latest;
    if (dialect === "adm") return { yaw, pitch, roll };
    if (dialect === "bridge") return anglesOf(fromRightFrontUp([qw, qx, qy, qz]));
    return asQuaternion ? anglesOf([qw, qx, qy, qz]) : fromNoseDown(yaw, pitch, roll);
  }
}
