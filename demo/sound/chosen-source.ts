import { computed, signal } from "@preact/signals";
import * as z from "zod";
import type { SoundNote } from "../../src/engine/remote-protocol.ts";
import { lineInput, openTab } from "../devices/capture.ts";
import { ProblemError } from "../problems/problems.ts";
import { storedSignal } from "../storage/stored.ts";
import type { AudioFile } from "./audio-file.ts";
import { openBuiltIn } from "./built-in.ts";
import type { OpenSource } from "./source.ts";

/** `own` is the sound that `earfield play` was started with. */
export type SourceKind = "own" | "built-in" | "file" | "line" | "tab";

/** Not stored: on a new visit, Play always makes a sound and never opens a microphone. */
export const sourceKind = signal<SourceKind>("built-in");
export const audioFile = signal<AudioFile | undefined>(undefined);
export const inputDeviceId = storedSignal("inputDevice", "", z.string().parse);

export const ownSound = signal<SoundNote | undefined>(undefined);

export const openNoFile = async (): Promise<never> => {
  throw new ProblemError({
    what: "There is no file to play yet.",
    cure: "Choose one, or drop it on this page.",
  });
};

const OPENERS: Record<SourceKind, () => OpenSource> = {
  own: () => openNoFile,
  "built-in": () => openBuiltIn.value,
  file: () => audioFile.value?.open ?? openNoFile,
  line: () => lineInput(inputDeviceId.value),
  tab: () => openTab,
};

export const openSource = computed(() => OPENERS[sourceKind.value]());
