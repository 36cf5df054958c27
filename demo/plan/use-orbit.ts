import type { RefObject } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { PlacedSource } from "../sound/placing/placed-source.ts";
import type { PlanPoint } from "./plan-view.ts";
import type { SourceRing } from "./source-ring.ts";

/** Without a graphics processor, each frame a second costs about a quarter of a percent of a core. */
const FRAME_MS = 50;
/** The orbit is a polygon, which strays from the circle by a thousandth of its radius. */
const CORNERS = 72;

export const translateTo = ({ x, y }: PlanPoint): string => `translate(${x}px, ${y}px)`;

/**
 * Takes the element that is given this ref round the ring while `isCircling`, in step with the source. The
 * browser's compositor does the moving, so that the page runs no script and paints nothing for it.
 */
export function useOrbit(
  source: PlacedSource,
  ring: SourceRing,
  isCircling: boolean,
): RefObject<SVGGElement | null> {
  const element = useRef<SVGGElement>(null);
  const shape = JSON.stringify([ring.centre, ring.toPlan(0, source.bearing.peek().distance)]);
  useLayoutEffect(() => {
    if (!isCircling) return;
    const { azimuth, distance } = source.bearing.peek();
    const { degreesPerSecond } = source;
    const keyframes = Array.from({ length: CORNERS + 1 }, (_, corner) => ({
      transform: translateTo(
        ring.toPlan(azimuth + (Math.sign(degreesPerSecond) * 360 * corner) / CORNERS, distance),
      ),
    }));
    const duration = 360_000 / Math.abs(degreesPerSecond);
    const easing = `steps(${Math.round(duration / FRAME_MS)})`;
    const orbit = element.current?.animate(keyframes, { duration, easing, iterations: Infinity });
    // Every orbit begins on the same beat, so that they all move in the same frame.
    if (orbit) orbit.startTime = Math.floor(performance.now() / FRAME_MS) * FRAME_MS;
    return () => orbit?.cancel();
  }, [source, shape, isCircling]);
  return element;
}
