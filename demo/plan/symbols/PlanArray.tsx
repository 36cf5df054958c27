import type { Rig } from "earfield";
import type { JSX } from "preact";
import { soloedDriver } from "../../outputs/walk-through.ts";
import { type PlanPoint, type PlanView, pixelsBetween } from "../plan-view.ts";

/** A speaker's own symbol needs this much room. */
const SYMBOL_PIXELS = 32;
const LABEL_PIXELS = 12;
const DOT_RADIUS = { least: 1.5, most: 6 };

interface ArrayDriver {
  driver: number;
  at: PlanPoint;
  /** How far off its nearest neighbour is drawn. */
  room: number;
  baffle: Rig["speakers"][number]["baffle"];
}

/** The drivers that are on a baffle, or too close together for a symbol each. */
export function arrayDrivers(speakers: Rig["speakers"], places: PlanPoint[]): ArrayDriver[] {
  return speakers
    .map(({ baffle }, driver) => {
      const at = places[driver];
      const room = Math.min(
        ...places.filter((other) => other !== at).map((other) => pixelsBetween(at, other)),
      );
      return { driver, at, room, baffle };
    })
    .filter(({ room, baffle }) => baffle || (speakers.length > 2 && room < SYMBOL_PIXELS));
}

/** Square to the run of drivers: on the outside of a curve, and behind a straight line. */
function labelPlace({ at }: ArrayDriver, all: ArrayDriver[], seats: PlanPoint): PlanPoint {
  const [, near = seats, next = at] = all
    .map((other) => other.at)
    .sort((a, b) => pixelsBetween(a, at) - pixelsBetween(b, at));
  const length = pixelsBetween(near, next) || 1;
  const normal = { x: (near.y - next.y) / length, y: (next.x - near.x) / length };
  const beyond = (from: PlanPoint): number => normal.x * (at.x - from.x) + normal.y * (at.y - from.y);
  const reach = (Math.abs(beyond(near)) > 0.01 ? beyond(near) : beyond(seats)) < 0 ? -15 : 15;
  return { x: reach * normal.x, y: reach * normal.y };
}

interface PlanArrayProps {
  /** Those to draw, out of `all`. */
  members: ArrayDriver[];
  all: ArrayDriver[];
  seats: PlanPoint;
  view: PlanView;
}

/** A dot for each driver, numbered as far as there is room. */
export function PlanArray({ members, all, seats, view }: PlanArrayProps): JSX.Element {
  const baffles = new Map(
    members.flatMap(({ at, baffle }) =>
      baffle ? [[String(baffle.centre), { at, centre: view.toPlan(baffle.centre) }] as const] : [],
    ),
  );
  return (
    <g class="plan-array">
      {[...baffles].map(([key, { at, centre }]) => (
        <circle key={key} class="plan-baffle" cx={centre.x} cy={centre.y} r={pixelsBetween(at, centre)} />
      ))}
      {members.map((member) => {
        const { driver, at, room } = member;
        const isNumbered =
          soloedDriver.value === undefined && room < LABEL_PIXELS
            ? member === all[0]
            : room >= LABEL_PIXELS || soloedDriver.value === driver;
        return (
          <g key={driver} transform={`translate(${at.x} ${at.y})`}>
            <circle r={Math.max(DOT_RADIUS.least, Math.min(DOT_RADIUS.most, 0.38 * room))} />
            {isNumbered && <text {...labelPlace(member, all, seats)}>{driver + 1}</text>}
          </g>
        );
      })}
    </g>
  );
}
