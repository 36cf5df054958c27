import { batch, computed, type Signal, signal } from "@preact/signals";
import type { Pose } from "earfield";
import { composePoses, offsetFrom } from "earfield/tracking";
import { rig } from "../../rig/rig.ts";
import { NO_OFFSET } from "../../tracking/drag-tracker.ts";
import { INSTRUMENTS } from "../built-in.ts";
import { sourceKind } from "../chosen-source.ts";
import { ORBITS } from "./orbits.ts";
import { chosenWay, fileLayout, placement } from "./play-as.ts";

/** Seen from the seat: degrees, and metres. */
export interface Bearing {
  azimuth: number;
  elevation: number;
  distance: number;
}

export const SOURCE_RANGE_METRES = [0.25, 1.6] as const;
/** A timer, since a hidden tab gets no animation frames and its sound must go on circling. */
const CIRCLE_STEP_MS = 40;

export interface PlacedSource {
  name: string;
  bearing: Signal<Bearing>;
  circles: Signal<boolean>;
  degreesPerSecond: number;
}

const instruments = INSTRUMENTS.map((name, at): PlacedSource => {
  const { azimuth, distance, degreesPerSecond } = ORBITS[at];
  return {
    name,
    bearing: signal({ azimuth, elevation: 0, distance }),
    circles: signal(true),
    degreesPerSecond,
  };
});

const single: PlacedSource = {
  name: "Source",
  bearing: signal({ azimuth: 70, elevation: 0, distance: 1 }),
  circles: signal(false),
  degreesPerSecond: 45,
};

/** What the plan offers: the demo's instruments, or the one source that any other sound can become. */
export const placedSources = computed(() => {
  if (sourceKind.value === "built-in") return instruments;
  return fileLayout.value ? [] : [single];
});

/** True while each source that `circles` is going round. */
export const areOrbitsRunning = signal(false);

const lastMoved = signal(single);
/** The one whose height is on show. */
export const chosenSource = computed(
  () => placedSources.value.find((source) => source === lastMoved.value) ?? placedSources.value[0] ?? single,
);
export const isCircling = computed(
  () =>
    placement.value !== undefined &&
    placement.value.kind !== "bed" &&
    placedSources.value.every(({ circles }) => circles.value),
);

export function roomPosition(seat: Pose, { azimuth, elevation, distance }: Bearing): Pose["position"] {
  const [turn, rise] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const across = distance * Math.cos(rise);
  const position = [across * Math.cos(turn), across * Math.sin(turn), distance * Math.sin(rise)] as const;
  return composePoses(seat, { ...NO_OFFSET, position }).position;
}

const positionOf = ({ bearing }: PlacedSource): Pose["position"] =>
  roomPosition(rig.value.listeners[0], bearing.value);

export const sourcePositions = computed(() => ({
  instruments: instruments.map(positionOf),
  source: [positionOf(single)],
}));

function place({ bearing }: PlacedSource, change: Partial<Bearing>): void {
  const { azimuth, elevation, distance } = { ...bearing.peek(), ...change };
  const [nearest, farthest] = SOURCE_RANGE_METRES;
  bearing.value = {
    azimuth: azimuth - 360 * Math.round(azimuth / 360),
    elevation,
    distance: Math.min(farthest, Math.max(nearest, distance)),
  };
}

/** Whoever moves the single source wants to hear it. */
export function moveSource(source: PlacedSource, change: Partial<Bearing>): void {
  place(source, change);
  lastMoved.value = source;
  if (source === single) chosenWay.value = "source";
}

/** Puts the instruments, or the single source, where someone else has put them. They stop circling here. */
export function placeAt(positions: Pose["position"][]): void {
  const seat = rig.peek().listeners[0];
  for (const [at, source] of (positions.length === instruments.length ? instruments : [single]).entries()) {
    const [front, left, up] = offsetFrom(seat, { ...NO_OFFSET, position: positions[at] }).position;
    const [azimuth, elevation] = [Math.atan2(left, front), Math.atan2(up, Math.hypot(front, left))].map(
      (radians) => (radians * 180) / Math.PI,
    );
    source.circles.value = false;
    place(source, { azimuth, elevation: Math.round(elevation), distance: Math.hypot(front, left, up) });
  }
}

export function setCircling(isOn: boolean): void {
  for (const source of placedSources.value) {
    source.circles.value = isOn;
    if (source === single) chosenWay.value = "source";
  }
}

/** For the start of the piece. An instrument that the user has put somewhere stays there. */
export function rewindOrbits(): void {
  batch(() => {
    for (const [at, source] of instruments.entries()) {
      const { azimuth, distance } = ORBITS[at];
      if (source.circles.peek()) place(source, { azimuth, distance });
    }
  });
}

/** Keeps the circling sources going round, until the function that it returns is called. */
export function startCircling(): () => void {
  let lastMs = performance.now();
  const turn = (): void => {
    const seconds = (performance.now() - lastMs) / 1000;
    lastMs += 1000 * seconds;
    for (const source of placedSources.peek()) {
      if (source.circles.peek())
        place(source, { azimuth: source.bearing.peek().azimuth + source.degreesPerSecond * seconds });
    }
  };
  const timer = setInterval(() => batch(turn), CIRCLE_STEP_MS);
  areOrbitsRunning.value = true;
  return () => {
    clearInterval(timer);
    areOrbitsRunning.value = false;
  };
}
