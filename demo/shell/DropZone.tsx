import { useSignal } from "@preact/signals";
import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { awaitedFiles, openMeasurement } from "../measure/kept.ts";
import { openOwnHead } from "../rig/head.ts";
import { askAboutRoom } from "../rig/room-files.ts";
import { openRigFile } from "../rig/saving/rig-file.ts";
import { awaitsRecordings, openRecordings } from "../setup/phone.ts";
import { chooseAudioFiles } from "../sound/files/playlist.ts";
import { headTracking } from "../tracking/tracking.ts";

async function openDropped(files: File[]): Promise<void> {
  // A measurement has the same endings as a head or a sound, so only the name that the rig gave tells them apart.
  if (files.every(({ name }) => awaitedFiles.value.includes(name))) return openMeasurement(files);
  const [file] = files;
  if (/\.sofa$/i.test(file.name)) return openOwnHead(0, file);
  if (/\.jsonc?$/i.test(file.name)) return openRigFile(file);
  if (awaitsRecordings.value) return openRecordings(files);
  if (await askAboutRoom(files)) return;
  return /\.csv$/i.test(file.name) ? headTracking(0).replay(file) : chooseAudioFiles(...files);
}

/** Takes a file dropped anywhere on the page. */
export function DropZone(): JSX.Element | null {
  const isOver = useSignal(false);
  useEffect(() => {
    const onDrag = (event: DragEvent): void => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      isOver.value =
        event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null);
      const files = [...event.dataTransfer.files];
      if (event.type === "drop" && files.length > 0) void openDropped(files);
    };
    const removed = new AbortController();
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      window.addEventListener(type, onDrag, { signal: removed.signal });
    }
    return () => removed.abort();
  }, [isOver]);
  return isOver.value ? (
    <div class="drop-zone">
      {awaitsRecordings.value
        ? "Drop your phone's recording"
        : "Drop sounds, a rig, a pose file, a room's responses, or a SOFA file of your head"}
    </div>
  ) : null;
}
