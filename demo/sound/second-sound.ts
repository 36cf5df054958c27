import { computed, signal } from "@preact/signals";
import { attempt } from "../problems/problems.ts";
import { rig } from "../rig/rig.ts";
import { type AudioFile, loadAudioFile } from "./audio-file.ts";
import { openSecondBuiltIn } from "./built-in.ts";

export const secondFile = signal<AudioFile | undefined>(undefined);

/** What everyone but the first listener hears. Undefined unless they have a programme of their own. */
export const openSecondSound = computed(() => {
  const { listeners, programme } = rig.value;
  if (listeners.length === 1 || programme === "shared") return undefined;
  return secondFile.value?.open ?? openSecondBuiltIn.value;
});

/** With no file, goes back to the built-in sound. A bad file leaves whatever was playing as it was. */
export async function chooseSecondFile(file?: File): Promise<void> {
  await attempt("playback", `“${file?.name}” could not be opened.`, async () => {
    const loaded = file && (await loadAudioFile(file));
    secondFile.value?.release();
    secondFile.value = loaded;
  });
}
