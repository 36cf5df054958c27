import type { JSX } from "preact";
import { isBypassed } from "../../playback/levels.ts";
import {
  areOrbitsRunning,
  type Bearing,
  moveSource,
  type PlacedSource,
  placedSources,
} from "../../sound/placing/placed-source.ts";
import { pairWidthDegrees, placement } from "../../sound/placing/play-as.ts";
import { roughLengthText } from "../../ui/units/units.ts";
import { useSampled } from "../../ui/use-sampled.ts";
import { shownLayout } from "../arranging.ts";
import { arrowOf, dragOnPlan, holdPageStill } from "../plan-drag.ts";
import type { PlanView } from "../plan-view.ts";
import { type SourceRing, sourceRing } from "../source-ring.ts";
import { translateTo, useOrbit } from "../use-orbit.ts";
import { PlanSpeaker } from "./PlanSpeaker.tsx";

const STEP_DEGREES = 5;
const STEP_METRES = 0.05;
/** Only where they are drawn. */
const VIRTUAL_SPEAKER_METRES = 1.2;
/** How often the words for a screen reader follow a source that circles. */
const CIRCLING_PERIOD_MS = 2000;
const HUES = [45, 325, 265, 200];

interface PlanSourceProps {
  source: PlacedSource;
  hue: number;
  ring: SourceRing;
  view: PlanView;
}

/** Drawn at its whole distance whatever its height, so that it never hides behind the head. */
function PlanSource({ source, hue, ring, view }: PlanSourceProps): JSX.Element {
  const isCircling = source.circles.value && areOrbitsRunning.value;
  const element = useOrbit(source, ring, isCircling);
  const sampled = useSampled(() => source.bearing.value, CIRCLING_PERIOD_MS, isCircling);
  const { azimuth, elevation, distance } = isCircling ? sampled : source.bearing.value;
  const moveByHand = (change: Partial<Bearing>): void => {
    source.circles.value = false;
    moveSource(source, change);
  };
  const steer = (event: KeyboardEvent): void => {
    const arrow = arrowOf(event);
    if (!arrow) return;
    event.preventDefault();
    const now = source.bearing.peek();
    moveByHand({
      azimuth: now.azimuth + STEP_DEGREES * arrow[1],
      distance: now.distance + STEP_METRES * arrow[0],
    });
  };
  const at = ring.toPlan(azimuth, distance);
  const height = elevation === 0 ? "" : `, ${Math.abs(elevation)}° ${elevation > 0 ? "up" : "down"}`;
  const away = `${roughLengthText(distance)} away`;
  return (
    <g
      ref={element}
      class="plan-source plan-handle"
      role="slider"
      tabindex={0}
      aria-label={`${source.name} on the plan. Left and right arrows take it round you; up and down, away and back`}
      aria-valuemin={-180}
      aria-valuemax={180}
      aria-valuenow={Math.round(azimuth)}
      aria-valuetext={`${Math.abs(Math.round(azimuth))}° ${azimuth < 0 ? "right" : "left"}, ${away}`}
      onPointerDown={(down) => dragOnPlan(down, view, (to) => moveByHand(ring.bearingAt(to)))}
      onKeyDown={steer}
      onTouchStart={holdPageStill}
      style={{
        color: `hsl(${hue} 95% 76%)`,
        transform: translateTo({ x: Math.round(at.x), y: Math.round(at.y) }),
      }}
    >
      <path class="plan-grip" d="M0 0Z" />
      <circle class="plan-source-disc" r={9 + elevation / 25} />
      <text y={25}>{source.name + height}</text>
      <text class="plan-source-away" y={-25}>
        {away}
      </text>
    </g>
  );
}

/** What the listener hears around them: sources, or a pair of virtual speakers. */
export function PlanSources({ view }: { view: PlanView }): JSX.Element {
  const ring = sourceRing(view, shownLayout.value.listeners[0]);
  const sources = placedSources.value;
  const kind = placement.value?.kind;
  const areHeard = kind === "instruments" || (kind === "source" && !isBypassed.value);
  const width = pairWidthDegrees.value;
  const azimuths = sources.length === 1 && width ? [width / 2, -width / 2] : [];
  return (
    <g class="plan-sources" data-heard={areHeard}>
      {azimuths.map((azimuth, side) => (
        <PlanSpeaker key={side} at={ring.toPlan(azimuth, VIRTUAL_SPEAKER_METRES)} facing={ring.centre} />
      ))}
      {sources.map((source, at) => (
        <PlanSource key={source.name} source={source} hue={HUES[at]} ring={ring} view={view} />
      ))}
    </g>
  );
}

/** Rings around the seat, which show the sources' own scale. */
export function PlanOrbits({ view }: { view: PlanView }): JSX.Element {
  const { centre, radiusPixels } = sourceRing(view, shownLayout.value.listeners[0]);
  return (
    <g class="plan-orbits">
      {[0.5, 1, 1.5].map((metres) => (
        <circle key={metres} cx={centre.x} cy={centre.y} r={radiusPixels(metres)} />
      ))}
    </g>
  );
}
