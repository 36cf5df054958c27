import { computed, signal } from "@preact/signals";
import { cup, rig } from "../../rig/rig.ts";
import { audioFile, ownSound, sourceKind } from "../chosen-source.ts";
import type { Bed, Placement } from "./placement.ts";

export type Way = "binaural" | "wide" | "stereo" | "source";

/** Where a RISE cup plays its own input from. */
const USUAL_WIDTH_DEGREES = 60;
const WIDE_DEGREES = 120;
const SURROUND: Record<number, Extract<Bed["layout"], string> | undefined> = {
  6: "5.1",
  8: "7.1",
  12: "7.1.4",
};
const AMBIX: Record<number, Extract<Bed["layout"], string> | undefined> = {
  4: "ambix1",
  9: "ambix2",
  16: "ambix3",
};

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

export const fileChannels = computed(() => (sourceKind.value === "file" && audioFile.value?.channels) || 2);
/** Other layouts have these counts too, so the user is asked, afresh for each file. */
export const mayBeAmbix = computed(() => fileChannels.value in AMBIX);
export const ambixAnswer = signal<"ambix" | "other" | undefined>(undefined);
audioFile.subscribe(() => {
  ambixAnswer.value = undefined;
});

export const fileLayout = computed(
  () => (ambixAnswer.value === "ambix" ? AMBIX : SURROUND)[fileChannels.value],
);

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
  } else if (placed.layout === AMBIX[fileChannels.value]) ambixAnswer.value = "ambix";
}
