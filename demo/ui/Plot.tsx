import type { JSX } from "preact";
import { useMemo, useRef } from "preact/hooks";
import { useSize } from "./use-size.ts";

/** One of the package's plots, drawn at the width that it is given. */
export function Plot({ draw }: { draw: (width: number) => string }): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const { width } = useSize(host);
  const svg = useMemo(() => (width > 0 ? draw(width) : ""), [draw, width]);
  // The package escapes all the text in its plots.
  return <div ref={host} class="plot" dangerouslySetInnerHTML={{ __html: svg }} />;
}
