import { EarfieldError } from "../../errors.ts";
import { isFinitePose, type Pose } from "../../geometry/pose.ts";
import { LIMITS } from "../../limits.ts";
import type { SofaFile } from "./sofa-file.ts";

/** These variables lie beside the joined responses, so a reader that knows nothing of them still opens the file. */
export const TAKES_FORMAT = { attribute: "EarfieldTakesVersion", version: "1" } as const;

export interface StoredTakes {
  takes?: {
    ear: "left" | "right";
    pose?: Pose;
    sampleRate: number;
    bandHz: number[];
    responses: Float32Array[];
  }[];
  seat?: Pose;
}

export interface ExtraVariable {
  name: string;
  /** The name and size of each axis. */
  axes: Record<string, number>;
  values: ArrayLike<number>;
}

const SEAT = "EarfieldSeat";
const POSE_VALUES = 6;

const valuesOf = (pose?: Pose): number[] =>
  pose ? [...pose.position, pose.yaw, pose.pitch, pose.roll] : new Array(POSE_VALUES).fill(Number.NaN);

/** Nothing, if there are no takes. */
export function takeVariables({ takes = [], seat }: StoredTakes, drivers: number): ExtraVariable[] {
  if (takes.length === 0) return [];
  const Takes = takes.length;
  const TakeTaps = Math.max(...takes.flatMap(({ responses }) => responses.map(({ length }) => length)));
  if (Takes * drivers * TakeTaps > LIMITS.maxSofaSamples) {
    throw new EarfieldError(
      `The SOFA file cannot be written: ${Takes} takes pass the limit of ${LIMITS.maxSofaSamples} samples. Use fewer takes or shorter responses.`,
    );
  }
  // [take][driver][tap]
  const samples = new Float32Array(Takes * drivers * TakeTaps);
  for (const [take, { responses }] of takes.entries())
    for (const [driver, taps] of responses.entries()) samples.set(taps, (take * drivers + driver) * TakeTaps);
  const perTake = (
    name: string,
    axes: object,
    of: (take: (typeof takes)[number]) => number[],
  ): ExtraVariable => ({
    name: `EarfieldTake${name}`,
    axes: { Takes, ...axes },
    values: takes.flatMap(of),
  });
  return [
    ...(seat ? [{ name: SEAT, axes: { PoseValues: POSE_VALUES }, values: valuesOf(seat) }] : []),
    perTake("Ear", {}, ({ ear }) => [ear === "left" ? 0 : 1]),
    perTake("Pose", { PoseValues: POSE_VALUES }, ({ pose }) => valuesOf(pose)),
    perTake("SamplingRate", {}, ({ sampleRate }) => [sampleRate]),
    perTake("Band", { BandEdges: 2 }, ({ bandHz }) => bandHz),
    { name: "EarfieldTakeIR", axes: { Takes, M: drivers, TakeTaps }, values: samples },
  ];
}

/** Where the head was measured, relative to the rig's seat, if the file says. */
export function readMeasuredSeat(file: SofaFile): Pose | undefined {
  const version = file.attribute(TAKES_FORMAT.attribute);
  if (version && version !== TAKES_FORMAT.version) {
    throw new EarfieldError(
      `${file.name} holds takes from a newer earfield, in format ${version}. Update earfield.`,
    );
  }
  const values = version ? file.variable(SEAT)?.readFloat64() : undefined;
  if (!values) return undefined;
  const [x, y, z, yaw, pitch, roll] = values;
  const seat: Pose = { position: [x, y, z], yaw, pitch, roll };
  if (isFinitePose(seat)) return seat;
  throw new EarfieldError(`${file.name}: ${SEAT} does not hold six finite numbers. Measure again.`);
}
