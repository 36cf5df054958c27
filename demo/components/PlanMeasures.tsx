import type { JSX } from "preact";
import { formatLength } from "../state/length.ts";
import { pairSize } from "../state/rig.ts";
import { lengthUnit } from "../state/units.ts";
import type { PlanView } from "./plan-view.ts";

/** Shows what "spacing" and "distance" mean, for a pair of speakers. */
export function PlanMeasures({ view }: { view: PlanView }): JSX.Element | null {
  if (!pairSize.value) return null;
  const { spacing, distance } = pairSize.value;
  const [left, right] = [1, -1].map((side) => view.toPlan([distance, (side * spacing) / 2, 0]));
  const seat = view.toPlan([0, 0, 0]);
  const above = left.y - 38;
  const beside = Math.max(right.x, seat.x + 30) + 36;
  const caption = (metres: number): string => `${formatLength(metres, lengthUnit.value)} ${lengthUnit.value}`;
  return (
    <g class="plan-measures">
      <path d={`M${left.x} ${above - 4}v8m0 -4H${right.x}m0 -4v8`} />
      <text x={seat.x} y={above - 7}>
        {caption(spacing)}
      </text>
      <path d={`M${beside - 4} ${right.y}h8m-4 0V${seat.y}m-4 0h8`} />
      <text transform={`translate(${beside + 8} ${(right.y + seat.y) / 2}) rotate(90)`}>
        {caption(distance)}
      </text>
    </g>
  );
}
