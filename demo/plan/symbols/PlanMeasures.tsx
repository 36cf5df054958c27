import type { JSX } from "preact";
import { apartMetres, centreOf, middleOf } from "../../rig/layout-moves.ts";
import { lengthText, roughLengthText } from "../../ui/units/units.ts";
import { bodies, draft, shownLayout } from "../arranging.ts";
import { headRadiusPixels, type PlanView } from "../plan-view.ts";

const EVEN_METRES = 1e-6;
/** With more bodies than this, only one that is moving shows its distance. */
const MAX_LABELLED_BODIES = 4;

/** From the seat forward to the speakers' middle, drawn clear of them on the right. */
function Depth({ view }: { view: PlanView }): JSX.Element {
  const { speakers, listeners } = shownLayout.value;
  const middle = middleOf(speakers);
  const [top, seat] = [view.toPlan(middle), view.toPlan(listeners[0].position)];
  const rightmost = Math.max(
    seat.x + headRadiusPixels(view) + 60,
    ...speakers.map(({ position }) => view.toPlan(position).x),
  );
  const beside = Math.min(view.width - 24, rightmost + 44);
  return (
    <>
      <path d={`M${beside - 4} ${top.y}h8m-4 0V${seat.y}m-4 0h8`} />
      <text transform={`translate(${beside + 12} ${0.65 * top.y + 0.35 * seat.y}) rotate(90)`}>
        {lengthText(middle[0] - listeners[0].position[0])}
      </text>
    </>
  );
}

function Spacing({ view }: { view: PlanView }): JSX.Element {
  const [a, b] = shownLayout.value.speakers.map(({ position }) => position);
  const [from, to] = [view.toPlan(a), view.toPlan(b)];
  const above = Math.max(22, from.y - 38);
  return (
    <>
      <path d={`M${from.x} ${above - 4}v8m0 -4H${to.x}m0 -4v8`} />
      <text x={(from.x + to.x) / 2} y={above - 11}>
        {lengthText(apartMetres(a, b))}
      </text>
    </>
  );
}

/** How far each speaker or array is from the seats, written behind it. */
function Distances({ view }: { view: PlanView }): JSX.Element {
  const { speakers, listeners } = shownLayout.value;
  const seats = middleOf(listeners);
  const moved = draft.value?.moved;
  const isFew = bodies.value.length <= MAX_LABELLED_BODIES && (listeners.length === 1 || moved);
  const labelled = isFew ? bodies.value : moved && "body" in moved ? [moved.body] : [];
  return (
    <>
      {labelled.map((body) => {
        const centre = centreOf(speakers, body);
        const [from, to] = [view.toPlan(centre), view.toPlan(seats)];
        const ys = body.map((driver) => view.toPlan(speakers[driver].position).y);
        const y = from.y > to.y ? Math.max(...ys) + 42 : Math.max(12, Math.min(...ys) - 42);
        return (
          <text key={body[0]} x={from.x} y={y}>
            {roughLengthText(apartMetres(centre, seats))}
          </text>
        );
      })}
    </>
  );
}

/** The lengths of the layout on show, which keep up with a drag. */
export function PlanMeasures({ view }: { view: PlanView }): JSX.Element {
  const { speakers, listeners } = shownLayout.value;
  const [seat, middle] = [listeners[0].position, middleOf(speakers)];
  const isAhead =
    listeners.length === 1 && middle[0] > seat[0] && Math.abs(middle[1] - seat[1]) < EVEN_METRES;
  const isEvenPair =
    isAhead && speakers.length === 2 && Math.abs(speakers[0].position[0] - middle[0]) < EVEN_METRES;
  return (
    <g class="plan-measures">
      {isEvenPair && <Spacing view={view} />}
      {isEvenPair || (isAhead && bodies.value.length === 1) ? (
        <Depth view={view} />
      ) : (
        <Distances view={view} />
      )}
    </g>
  );
}
