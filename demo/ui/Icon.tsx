import type { JSX } from "preact";

const PATHS = {
  play: "M6 3.5v13l10.5-6.5z",
  stop: "M5 5h10v10H5z",
  pause: "M5.5 4h2.5v12H5.5zM12 4h2.5v12H12z",
  previous: "M4.5 4.5v11M15.5 4.5v11L7.5 10z",
  next: "M15.5 4.5v11M4.5 4.5v11l8-5.5z",
  loop: "M3 10V9a3 3 0 0 1 3-3h10m-2.5-3 3 3-3 3M17 10v1a3 3 0 0 1-3 3H4m2.5 3-3-3 3-3",
  remove: "m6 6 8 8m0-8-8 8",
  camera: "M4 5h7a2 2 0 0 1 2 2v6a2 2 0 0 1-2 2H4a2 2 0 0 1-2-2V7a2 2 0 0 1 2-2zm9 3.5 5-2.5v8l-5-2.5",
  undo: "M7 4 3 8l4 4M3 8h9.5a4 4 0 0 1 0 8H9",
  menu: "M3 5h14M3 10h14M3 15h14",
};

export function Icon({ name }: { name: keyof typeof PATHS }): JSX.Element {
  return (
    <svg class="icon" viewBox="0 0 20 20" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
