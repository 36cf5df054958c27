import { computed, signal } from "@preact/signals";
import { cup, rig } from "../../rig/rig.ts";
import { audioFile, sourceKind } from "../chosen-source.ts";
import type { Bed, Placement } from "./placement.ts";

export type Way = "binaural" | "stereo" | "source";

/** Where a RISE cup plays its own input from. */
const USUAL_WIDTH_DEGREES = 60;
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
/** A RISE cup takes no binaural sound: the wearer's own ears make the cues. */
export const way = computed(() => (cup.value && chosenWay.value === "binaural" ? "stereo" : chosenWay.value));
export const widthDegrees = signal(USUAL_WIDTH_DEGREES);

/** Everyone hears a placed sound, so none is placed while they have a sound each. */
export const canPlace = computed(() => rig.value.listeners.length === 1 || rig.value.programme === "shared");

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
  if (way.value === "source") return { kind: "source" };
  const width = widthDegrees.value;
  if (way.value === "binaural" || (cup.value && width === USUAL_WIDTH_DEGREES)) return undefined;
  return { kind: "bed", bed: { layout: "stereo", width } };
});
