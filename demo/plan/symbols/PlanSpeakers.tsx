import type { JSX } from "preact";
import { soloedDriver } from "../../outputs/walk-through.ts";
import { type Body, middleOf } from "../../rig/layout-moves.ts";
import { rig } from "../../rig/rig.ts";
import { bodies, shownLayout } from "../arranging.ts";
import type { PlanView } from "../plan-view.ts";
import { arrayDrivers, PlanArray } from "./PlanArray.tsx";
import { PlanCabinet } from "./PlanCabinet.tsx";
import { PlanMovable } from "./PlanMovable.tsx";
import { PlanSpeaker } from "./PlanSpeaker.tsx";

function nameOf(body: Body): string {
  const { speakers } = rig.value;
  if (body.length > 1) return `Speakers ${body[0] + 1} to ${(body.at(-1) ?? 0) + 1}`;
  if (speakers.length !== 2) return `Speaker ${body[0] + 1}`;
  return speakers[body[0]].position[1] > speakers[1 - body[0]].position[1] ? "Left speaker" : "Right speaker";
}

/** The real speakers. Each, or each array, is one thing to drag. */
export function PlanSpeakers({ view }: { view: PlanView }): JSX.Element {
  const { speakers, listeners } = shownLayout.value;
  const seats = view.toPlan(middleOf(listeners));
  const places = speakers.map(({ position }) => view.toPlan(position));
  const soloed = soloedDriver.value === undefined ? undefined : places[soloedDriver.value];
  const dots = arrayDrivers(speakers, places);
  const symbolOf = (driver: number): JSX.Element | null => {
    if (dots.some((dot) => dot.driver === driver)) return null;
    const { cabinet } = speakers[driver];
    const place = { at: places[driver], driverNumber: places.length > 2 || soloed ? driver + 1 : undefined };
    return cabinet ? (
      <PlanCabinet key={driver} {...place} cabinet={cabinet} view={view} />
    ) : (
      <PlanSpeaker key={driver} {...place} facing={seats} />
    );
  };
  return (
    <>
      {bodies.value.map((body) => (
        <PlanMovable key={body[0]} name={nameOf(body)} movable={{ body }} view={view}>
          <path
            class="plan-grip"
            d={`M${body.map((driver) => `${places[driver].x} ${places[driver].y}`).join("L")}Z`}
          />
          {body.map(symbolOf)}
          <PlanArray
            members={dots.filter(({ driver }) => body.includes(driver))}
            all={dots}
            seats={seats}
            view={view}
          />
        </PlanMovable>
      ))}
      {soloed && <circle class="plan-solo" cx={soloed.x} cy={soloed.y} r={8} />}
    </>
  );
}
