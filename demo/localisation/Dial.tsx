import type { JSX } from "preact";

const RADIUS = 70;

/** `toScreen` turns an angle into one anticlockwise from the screen's right, and `fromScreen` turns it back. */
const DIALS = {
  Azimuth: {
    limit: 180,
    toScreen: (degrees: number) => degrees + 90,
    fromScreen: (x: number, y: number) => Math.atan2(-x, y),
    marks: { front: 0, left: 90, back: 180, right: -90 },
  },
  Elevation: {
    limit: 90,
    toScreen: (degrees: number) => degrees,
    fromScreen: (x: number, y: number) => Math.atan2(y, Math.abs(x)),
    marks: { up: 90, level: 0, down: -90 },
  },
};

interface DialProps {
  name: keyof typeof DIALS;
  degrees: number;
  isDisabled: boolean;
  onChange: (degrees: number) => void;
}

/** The head from above or from the side, to point at. The slider beneath does the same by keyboard. */
export function Dial({ name, degrees, isDisabled, onChange }: DialProps): JSX.Element {
  const { limit, toScreen, fromScreen, marks } = DIALS[name];
  const pointAt = (angle: number, radius: number): { x: number; y: number } => {
    const radians = (toScreen(angle) * Math.PI) / 180;
    return { x: radius * Math.cos(radians), y: -radius * Math.sin(radians) };
  };
  const point = (event: PointerEvent & { currentTarget: SVGSVGElement }): void => {
    if (isDisabled || event.buttons !== 1) return;
    const { left, top, width, height } = event.currentTarget.getBoundingClientRect();
    const radians = fromScreen(event.clientX - left - width / 2, top + height / 2 - event.clientY);
    onChange(Math.round((radians * 180) / Math.PI));
  };
  const tip = pointAt(degrees, RADIUS);
  return (
    <div class="dial" data-disabled={isDisabled}>
      <svg viewBox="-110 -110 220 220" aria-hidden="true" onPointerDown={point} onPointerMove={point}>
        <path class="dial-ring" d={`M0 70A70 70 0 0 0 0 -70${limit === 180 ? "A70 70 0 0 0 0 70" : ""}`} />
        {Object.entries(marks).map(([title, angle]) => (
          <text key={title} {...pointAt(angle, RADIUS + 22)}>
            {title}
          </text>
        ))}
        <line x2={tip.x} y2={tip.y} />
        <path class="dial-head" d="M15 -5A16 16 0 1 0 15 5L22 0Z" transform={`rotate(${-toScreen(0)})`} />
        <circle cx={tip.x} cy={tip.y} r={7} />
      </svg>
      <label class="field">
        <span class="label">
          {name} <span aria-hidden="true">{`${degrees}°`.replace("-", "−")}</span>
        </span>
        <input
          type="range"
          dir={name === "Azimuth" ? "rtl" : "ltr"}
          min={-limit}
          max={limit}
          value={degrees}
          disabled={isDisabled}
          onInput={(event) => onChange(event.currentTarget.valueAsNumber)}
        />
      </label>
    </div>
  );
}
