import type { ComponentChildren, JSX } from "preact";
import type { Cup } from "../rig/kinds.ts";

type Places = Cup["drivers"];

const [WIDTH, HEIGHT] = [480, 190];
/** Where a driver at the dome's equator is drawn. */
const EQUATOR = 76;
const MAX_DRIVER_RADIUS = 12;
const MIN_DRIVER_RADIUS = 3;
/** Smaller discs have no room for a number. */
const NUMBERED_RADIUS = 6.5;
/** `toFront` is the way that the wearer faces on the page, when that cup is seen from outside. */
const CUPS = [
  { title: "Left", x: WIDTH / 4 + 12, toFront: -1, kind: "cup-left" },
  { title: "Right", x: (3 * WIDTH) / 4 - 12, toFront: 1, kind: "cup-right" },
];

/** The dome pressed flat, keeping distances from its pole. */
function flatten(places: Places): { spots: { front: number; up: number }[]; radius: number } {
  const spots = places.map(({ polar, angle }) => ({
    front: ((EQUATOR * polar) / 90) * Math.cos((angle * Math.PI) / 180),
    up: ((EQUATOR * polar) / 90) * Math.sin((angle * Math.PI) / 180),
  }));
  const gaps = spots.flatMap((a, at) =>
    spots.slice(0, at).map((b) => Math.hypot(a.front - b.front, a.up - b.up)),
  );
  return {
    spots,
    radius: Math.max(MIN_DRIVER_RADIUS, Math.min(MAX_DRIVER_RADIUS, 0.45 * Math.min(...gaps))),
  };
}

interface CupDrawingProps {
  places: Places;
  isNumbered?: boolean;
  /** Drivers are counted through the left cup, and then the right. */
  attributesOf?: (driver: number) => object;
  /** The caption. */
  children: ComponentChildren;
}

export function CupDrawing({ places, isNumbered, attributesOf, children }: CupDrawingProps): JSX.Element {
  const { spots, radius } = flatten(places);
  return (
    <figure class="cups">
      <svg
        viewBox={`0 0 ${WIDTH} ${HEIGHT}`}
        role="img"
        aria-label={`Both cups, with ${places.length} drivers each`}
      >
        {CUPS.map(({ title, x, toFront, kind }, cup) => (
          <g key={title} class={kind} transform={`translate(${x} ${HEIGHT / 2})`}>
            <circle class="cup-shell" r={EQUATOR + MAX_DRIVER_RADIUS + 4} />
            <path
              class="cup-pinna"
              d="M14 -18C10 -46 -30 -44 -28 -10C-27 8 -14 14 -10 28C-6 40 10 38 12 26"
              transform={`scale(${toFront} 1)`}
            />
            <text x={toFront * (EQUATOR + 14)} y={-EQUATOR - 6}>
              {title}
            </text>
            <text x={toFront * (EQUATOR + 35)}>front</text>
            {spots.map(({ front, up }, at) => {
              const driver = cup * spots.length + at;
              return (
                <g
                  key={at}
                  class="cup-driver"
                  {...attributesOf?.(driver)}
                  transform={`translate(${toFront * front} ${-up})`}
                >
                  <circle r={radius} />
                  {isNumbered && radius >= NUMBERED_RADIUS && <text>{driver + 1}</text>}
                </g>
              );
            })}
          </g>
        ))}
      </svg>
      <figcaption class="hint">{children}</figcaption>
    </figure>
  );
}
