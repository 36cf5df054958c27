import { computed, effect, signal } from "@preact/signals";
import type { Pose } from "earfield";
import { composePoses } from "earfield/tracking";
import { NO_OFFSET } from "../tracking/drag-tracker.ts";
import { headphones, rig } from "./rig.ts";

/** Seen from the seat: degrees, and metres. */
export interface Bearing {
  azimuth: number;
  elevation: number;
  distance: number;
}

export const SOURCE_RANGE_METRES = [0.25, 1.6] as const;
const CIRCLE_DEGREES_PER_SECOND = 45;
/** A timer, since a hidden tab gets no animation frames and its sound must go on circling. */
const CIRCLE_STEP_MS = 20;

export const canPlaceSource = computed(() => headphones.value !== undefined);
export const playAs = signal<"stereo" | "source">("stereo");
export const isSourcePlaying = computed(() => canPlaceSource.value && playAs.value === "source");
export const isCircling = signal(false);
export const sourceBearing = signal<Bearing>({ azimuth: 70, elevation: 0, distance: 1 });

export function roomPosition(seat: Pose, { azimuth, elevation, distance }: Bearing): Pose["position"] {
  const [turn, rise] = [azimuth, elevation].map((degrees) => (degrees * Math.PI) / 180);
  const across = distance * Math.cos(rise);
  const position = [across * Math.cos(turn), across * Math.sin(turn), distance * Math.sin(rise)] as const;
  return composePoses(seat, { ...NO_OFFSET, position }).position;
}

export const sourcePosition = computed(() => roomPosition(rig.value.listeners[0], sourceBearing.value));

/** Whoever moves the source wants to hear it. */
export function moveSource(change: Partial<Bearing>): void {
  const { azimuth, elevation, distance } = { ...sourceBearing.peek(), ...change };
  const [nearest, farthest] = SOURCE_RANGE_METRES;
  sourceBearing.value = {
    azimuth: azimuth - 360 * Math.round(azimuth / 360),
    elevation,
    distance: Math.min(farthest, Math.max(nearest, distance)),
  };
  playAs.value = "source";
}

effect(() => {
  if (!isCircling.value || !isSourcePlaying.value) return;
  let lastMs = performance.now();
  const timer = setInterval(() => {
    const nowMs = performance.now();
    moveSource({
      azimuth: sourceBearing.peek().azimuth + (CIRCLE_DEGREES_PER_SECOND * (nowMs - lastMs)) / 1000,
    });
    lastMs = nowMs;
  }, CIRCLE_STEP_MS);
  return () => clearInterval(timer);
});
