import { useSignal } from "@preact/signals";
import type { RefObject } from "preact";
import { useLayoutEffect } from "preact/hooks";

/** An element's size in whole pixels. It is zero until the element has been laid out. */
export function useSize(element: RefObject<HTMLElement | null>): { width: number; height: number } {
  const [width, height] = [useSignal(0), useSignal(0)];
  useLayoutEffect(() => {
    const resizes = new ResizeObserver(([{ contentRect }]) => {
      width.value = Math.floor(contentRect.width);
      height.value = Math.floor(contentRect.height);
    });
    if (element.current) resizes.observe(element.current);
    return () => resizes.disconnect();
  }, [element, width, height]);
  return { width: width.value, height: height.value };
}
