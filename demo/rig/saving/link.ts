import { parseRig, type Rig } from "earfield";
import { stop } from "../../playback/playback.ts";
import { isRemote } from "../../remote/mode.ts";
import { headFiles, measuredFiles } from "../../storage/files.ts";
import { viewId } from "../../ui/route.ts";
import { decodeRig, encodeRig, splitFragment } from "./link-format.ts";
import { openRig, quoted } from "./open-rig.ts";

/** A tuning fits one head, so it stays behind with that head's file. */
function withoutFiles({ listeners, audition, ...rest }: Rig): Rig {
  return parseRig({
    ...rest,
    measured: undefined,
    listeners: listeners.map((one) =>
      one.head.model === "sofa" ? { ...one, head: "average", tuning: undefined } : one,
    ),
    audition: audition?.head.model === "sofa" ? { ...audition, head: "average" } : audition,
  });
}

/** The rig travels in the fragment, which browsers send to no server. */
export async function linkTo(rig: Rig): Promise<string> {
  return `${location.origin}${location.pathname}#rig=${await encodeRig(withoutFiles(rig))}`;
}

/** What whoever opens the link will not get, or may not want, in sentences. */
export function limitsOfLink(rig: Rig): string[] {
  const [heads, room] = [headFiles(rig), measuredFiles(rig)];
  const isLocal = /^(localhost|127\.[\d.]+|\[::1\])$/.test(location.hostname);
  return [
    heads.length > 0 &&
      `A link cannot carry your own head, ${quoted(heads)}. It uses the average head instead, with no tuning.`,
    room.length > 0 &&
      `A link cannot carry your measurement, ${quoted(room)}. It uses a model of the head and speakers instead.`,
    withoutFiles(rig).listeners.some(({ tuning }) => tuning) &&
      "The link carries your tuning, which fits only you.",
    isLocal &&
      "The link points to this computer's own address, so it opens only where earfield runs at that address.",
  ].filter((sentence) => sentence !== false);
}

/** Takes the rig out of the address, so that a reload neither undoes later changes nor tries a bad link again. */
function openLink(): void {
  const { view, code } = splitFragment(location.hash.slice(1));
  if (code === undefined) return;
  viewId.value = view ?? (splitFragment(viewId.value).code === undefined ? viewId.value : "");
  history.replaceState(
    null,
    "",
    `${location.pathname}${location.search}${viewId.value && `#${viewId.value}`}`,
  );
  // Any site can open such a link, and it must not change this computer's sound unasked.
  if (isRemote && !confirm("Stop the sound, and give the engine the rig in this link?")) return;
  const read = async (): Promise<Rig> => withoutFiles(await decodeRig(code));
  // Someone else's wiring and trims must not take over a sound that is playing.
  void openRig("The rig in this link could not be opened, so nothing has changed.", read, stop);
}

/** Opens the link that the page came by, and any that is pasted into its address bar later. */
export function followLinks(): void {
  openLink();
  // It comes before `hashchange`, so the address is mended before the views read it.
  addEventListener("popstate", openLink);
}
