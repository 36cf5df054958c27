import { computed, signal } from "@preact/signals";
import { cup, rig } from "../../rig/rig.ts";
import { audioFile, ownSound, sourceKind } from "../chosen-source.ts";
import type { Bed, Placement } from "./placement.ts";

export type Way = "binaural" | "wide" | "stereo" | "source";

/** Where a RISE cup plays its own input from. */
const USUAL_WIDTH_DEGREES = 60;
const WIDE_DEGREES = 120;

export const chosenWay = signal<Way>("binaural");
export const widthDegrees = signal(USUAL_WIDTH_DEGREES);
/** Between the virtual speakers that two channels play from, if they do. */
export const pairWidthDegrees = computed(
  () =>
    ({
      binaural: cup.value && USUAL_WIDTH_DEGREES,
      wide: WIDE_DEGREES,
      stereo: widthDegrees.value,
      source: undefined,
    })[chosenWay.value],
);

/** Everyone hears a placed sound, so none is placed while they have a sound each. */
const isShared = computed(() => rig.value.listeners.length === 1 || rig.value.programme === "shared");
export const canPlace = computed(
  () => isShared.value && !(sourceKind.value === "own" && ownSound.value?.isFixed),
);

export const playedFile = computed(() => (sourceKind.value === "file" ? audioFile.value : undefined));
export const fileChannels = computed(() => playedFile.value?.channels || 2);
/** What the user says that the file is, asked afresh for each file. "own" is whatever the file itself says. */
export const layoutAnswer = signal<Bed["layout"] | "own" | undefined>(undefined);
audioFile.subscribe(() => {
  layoutAnswer.value = undefined;
});

export const fileLayout = computed(() => {
  const [file, answer] = [playedFile.value, layoutAnswer.value];
  return file && answer && answer !== "own" ? answer : file?.layout;
});

/** Undefined when the sound goes straight to the engine's input. */
export const placement = computed((): Placement | undefined => {
  if (!canPlace.value) return undefined;
  if (sourceKind.value === "built-in") return { kind: "instruments" };
  if (fileLayout.value) return { kind: "bed", bed: { layout: fileLayout.value } };
  const way = chosenWay.value;
  if (way === "source") return { kind: "source" };
  if (way === "binaural") return undefined;
  const playAs = way === "wide" ? "wide" : "speakers";
  return { kind: "bed", bed: { layout: "stereo", playAs, width: pairWidthDegrees.value } };
});

/** Makes the choices that give a placement which was made elsewhere. */
export function showPlacement(placed: Bed | "source" | null): void {
  if (!placed || placed === "source") chosenWay.value = placed ?? "binaural";
  else if (placed.layout === "stereo") {
    chosenWay.value = placed.playAs === "wide" ? "wide" : "stereo";
    if (placed.playAs !== "wide") widthDegrees.value = placed.width ?? USUAL_WIDTH_DEGREES;
  } else if (String(placed.layout) !== String(fileLayout.value)) layoutAnswer.value = placed.layout;
}
