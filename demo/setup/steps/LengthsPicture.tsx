import type { JSX } from "preact";

export function LengthsPicture(): JSX.Element {
  return (
    <svg
      class="setup-picture"
      viewBox="0 0 260 180"
      role="img"
      aria-label="Two speakers and a head, seen from above."
    >
      <path class="setup-head" d="M22 22h36v32H22zM202 22h36v32h-36z" />
      <path class="setup-head" d="M124 128l6-9l6 9a22 25 0 1 1-12 0z" />
      <path d="M58 54h144M156 152h20" stroke-dasharray="2 6" />
      <path class="setup-cable" d="M40 8v10m0-5h56m68 0h56m0-5v10M176 54v98m-5-98h10m-10 98h10" />
      <text x={130} y={17}>
        Spacing
      </text>
      <text x={216} y={108}>
        Distance
      </text>
    </svg>
  );
}
