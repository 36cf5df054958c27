import { contourPath } from "earfield/analysis";
import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { isAnalysing, speakerAnalysis } from "../../analysis/analysis.ts";
import { draft } from "../arranging.ts";
import type { PlanView } from "../plan-view.ts";

/** Separation, from worse than plain stereo up. The step in brightness is at the sweet spot's 10 dB. */
const SHADES = [
  { fromDb: -60, colour: "#16264a" },
  { fromDb: 2, colour: "#1a3563" },
  { fromDb: 4, colour: "#1b4c7d" },
  { fromDb: 6, colour: "#19698f" },
  { fromDb: 8, colour: "#178b9b" },
  { fromDb: 10, colour: "#3fc9a6" },
  { fromDb: 13, colour: "#93e69c" },
  { fromDb: 16, colour: "#e6f9a4" },
];

/**
 * Shades each place by how well the effect holds there, for the centre of a head that nothing tracks. It is a
 * drawing of its own, so that the browser need not paint it again as things move over it.
 */
export function PlanSweetSpot({ view }: { view: PlanView }): JSX.Element {
  const spots = speakerAnalysis.value?.sweetSpot.listeners;
  const maps = useMemo(() => {
    const project = (front: number, left: number): [number, number] => {
      const { x, y } = view.toPlan([front, left, 0]);
      return [x, y];
    };
    return spots?.map(({ map }, listener) => (
      <g key={listener} mask="url(#plan-fade)">
        {SHADES.map(({ fromDb, colour }) => (
          <path key={fromDb} fill={colour} d={contourPath(map, fromDb, project)} />
        ))}
      </g>
    ));
  }, [spots, view]);
  return (
    <svg
      class="plan-sweet-spot"
      aria-hidden="true"
      data-stale={isAnalysing.value || draft.value !== undefined}
    >
      <radialGradient id="plan-fade-shade">
        <stop offset="0.72" stop-color="white" />
        <stop offset="1" stop-color="black" />
      </radialGradient>
      <mask id="plan-fade" maskContentUnits="objectBoundingBox">
        <rect width={1} height={1} fill="url(#plan-fade-shade)" />
      </mask>
      {maps}
    </svg>
  );
}

export function SweetSpotLegend(): JSX.Element {
  const colours = SHADES.map(({ colour }) => colour).join();
  return (
    <p class="plan-legend">
      <strong>Ideal sweet spot</strong> worse{" "}
      <span style={{ background: `linear-gradient(to right, ${colours})` }} /> better
    </p>
  );
}
