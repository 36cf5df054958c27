import { parseRig, type Rig, type RigInput } from "earfield";
import { runJob } from "../../jobs/client.ts";
import { awaitedFiles } from "../../measure/kept.ts";
import { attempt, ProblemError, reportProblem } from "../../problems/problems.ts";
import { watchSolving } from "../../problems/solving.ts";
import { hasFile, headFiles, measuredFiles, readRigFiles } from "../../storage/files.ts";
import type { Head } from "../head.ts";
import { cupOf } from "../kinds.ts";
import { replaceRig, rig } from "../rig.ts";
import { type KeptRig, rigNews } from "./kept-rigs.ts";

const withoutFolder = (path: string): string => path.replace(/.*[\\/]/, "");
export const quoted = (names: string[]): string =>
  new Intl.ListFormat("en-GB").format([...new Set(names)].map((name) => `“${name}”`));

/** The rig that was chosen last wins, however long an earlier one takes. */
let opening = new AbortController();
rig.subscribe(() => opening.abort());

/** A page cannot follow a path, so files are found only among those that it already has. */
async function withFilesAtHand(
  opened: Rig,
): Promise<{ usable: Rig; lostHeads: string[]; lostRoom: string[] }> {
  const [heads, room] = [headFiles(opened), measuredFiles(opened)].map((paths) => paths.map(withoutFolder));
  const missing = new Set<string>();
  for (const name of [...heads, ...room]) if (!(await hasFile(name))) missing.add(name);
  const withHead = <Seat extends { head: Head }>(
    seat: Seat,
  ): Omit<Seat, "head"> & { head: Head | "average" } => {
    if (seat.head.model !== "sofa") return seat;
    const file = withoutFolder(seat.head.file);
    return { ...seat, head: missing.has(file) ? "average" : { ...seat.head, file } };
  };
  const hasRoom = room.length > 0 && !room.some((name) => missing.has(name));
  const usable = parseRig({
    ...opened,
    listeners: opened.listeners.map(withHead),
    audition: opened.audition && withHead(opened.audition),
    measured: hasRoom ? (Array.isArray(opened.measured) ? room : room[0]) : undefined,
  });
  return { usable, lostHeads: heads.filter((name) => missing.has(name)), lostRoom: hasRoom ? [] : room };
}

/**
 * Puts the rig that `read` gives in place of the one in use, which is kept. It is tried first, in a worker, so
 * that one which is bad, or which would take for ever, changes nothing. `what` heads any failure.
 */
export async function openRig(
  what: string,
  read: () => Rig | Promise<Rig>,
  beforeUse?: () => void,
): Promise<void> {
  opening.abort();
  opening = new AbortController();
  const { signal } = opening;
  rigNews.value = "";
  await attempt("rig", what, async () => {
    const opened = await read();
    const prototype = cupOf(opened)?.measured;
    if (prototype !== undefined) {
      const cure = `It names “${prototype}”, which a page cannot fetch. Play it with earfield stream, or remove "measured".`;
      throw new ProblemError({ what, cure });
    }
    const { usable, lostHeads, lostRoom } = await withFilesAtHand(opened);
    const files = await readRigFiles(usable);
    await watchSolving((watch) => runJob("tryRig", usable, { ...watch, files }), signal);
    if (signal.aborted) return;
    beforeUse?.();
    replaceRig(usable);
    rigNews.value = `Opened ${usable.name ? `“${usable.name}”` : "the rig"}. ${rigNews.value}`.trim();
    awaitedFiles.value = lostRoom;
    if (lostRoom.length > 0) {
      reportProblem("measurement", {
        what: `The rig's measurement is in ${quoted(lostRoom)}, which a page cannot fetch by itself.`,
        cure: "A model of the head and speakers is used until you open the measurement under “Set up”, or drop it on this page.",
      });
    }
    if (lostHeads.length > 0) {
      reportProblem("head", {
        what: `The rig names ${quoted(lostHeads)}, which a page cannot fetch by itself.`,
        cure: "The average head is used until you open the SOFA file, or drop it on this page.",
      });
    }
  });
}

export const openKeptRig = (kept: KeptRig): Promise<void> =>
  openRig(`“${kept.name}” could not be opened.`, () => parseRig(kept.rig as RigInput));
