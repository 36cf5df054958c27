import "./Plot.css";
import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useLayoutEffect, useMemo, useRef } from "preact/hooks";

/** One of the package's plots, drawn at the width that it is given. */
export function Plot({ draw }: { draw: (width: number) => string }): JSX.Element {
  const host = useRef<HTMLDivElement>(null);
  const width = useSignal(0);
  useLayoutEffect(() => {
    const resizes = new ResizeObserver(([{ contentRect }]) => {
      width.value = Math.floor(contentRect.width);
    });
    if (host.current) resizes.observe(host.current);
    return () => resizes.disconnect();
  }, [width]);
  const pixels = width.value;
  const svg = useMemo(() => (pixels > 0 ? draw(pixels) : ""), [draw, pixels]);
  // The package escapes all the text in its plots.
  return <div ref={host} class="plot" dangerouslySetInnerHTML={{ __html: svg }} />;
}
