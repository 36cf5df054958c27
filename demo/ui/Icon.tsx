import type { JSX } from "preact";

const PATHS = {
  play: "M6 3.5v13l10.5-6.5z",
  stop: "M5 5h10v10H5z",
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
