import type { ComponentChildren, JSX } from "preact";
import { openSections, setSectionOpen } from "./sections.ts";

interface SectionProps {
  /** Stored, so that it is found as it was left. */
  id: string;
  title: string;
  children: ComponentChildren;
}

/** Settings that fold away. */
export function Section({ id, title, children }: SectionProps): JSX.Element {
  return (
    <details
      class="section"
      open={openSections.value.includes(id)}
      onToggle={(event) => setSectionOpen(id, event.currentTarget.open)}
    >
      <summary>{title}</summary>
      <div class="stack">{children}</div>
    </details>
  );
}
