import { designFilters, parseRig, parseRigText, type Rig } from "earfield";
import { analyzeInWorker } from "../analysis/client.ts";
import { ownHeadFiles } from "./head.ts";
import { attempt, ProblemError, reportProblem } from "./problems.ts";
import { rig } from "./rig.ts";
import { watchSolving } from "./solving.ts";

const MAX_RIG_MEGABYTES = 4;
const KEEP_DOWNLOAD_MS = 60_000;

/** Unlike `file.text()`, this also reads UTF-16, which Windows tools write. */
function readText(file: File): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(String(reader.result));
    reader.onerror = () => reject(reader.error);
    reader.readAsText(file);
  });
}

/** The file that was chosen last wins, however long an earlier one takes. */
let opening = new AbortController();
rig.subscribe(() => opening.abort());

/** Solves the cup on the page, where the engine will find it again. */
async function tryCup(opened: Rig, what: string, outdated: AbortSignal): Promise<void> {
  const measured = opened.headphones?.measured;
  if (measured !== undefined) {
    throw new ProblemError({
      what,
      cure: `It names “${measured}”, which a page cannot fetch. Play it with earfield stream, or remove "measured".`,
    });
  }
  await watchSolving((watch) => designFilters(opened, watch), outdated);
}

/** The rig is tried first, so that a bad one changes nothing. */
export async function openRigFile(file: File): Promise<void> {
  const what = `“${file.name}” could not be used as a rig.`;
  opening.abort();
  opening = new AbortController();
  const { signal } = opening;
  await attempt("rig", what, async () => {
    if (file.size > MAX_RIG_MEGABYTES * 2 ** 20) {
      throw new ProblemError({ what, cure: `Choose a rig file of at most ${MAX_RIG_MEGABYTES} MB.` });
    }
    const opened = parseRigText(await readText(file));
    if (opened.headphones) {
      await tryCup(opened, what, signal);
      if (signal.aborted) return;
      rig.value = parseRig({ ...opened, name: opened.name ?? file.name });
      return;
    }
    const stock = opened.listeners.map((listener) =>
      listener.head.model === "sofa" ? { ...listener, head: "kemar" } : listener,
    );
    const trial = parseRig({ ...opened, listeners: stock });
    if (trial.speakers.length > 0) await analyzeInWorker({ rig: trial, files: new Map() });

    // A page cannot follow a path, so a head is found only among the files that were opened before.
    const missing = new Set<string>();
    const listeners = opened.listeners.map((listener, at) => {
      if (listener.head.model !== "sofa") return listener;
      const name = listener.head.file.replace(/.*[\\/]/, "");
      if (ownHeadFiles.value.includes(name)) return { ...listener, head: { ...listener.head, file: name } };
      missing.add(`“${name}”`);
      return stock[at];
    });
    rig.value = parseRig({ ...opened, name: opened.name ?? file.name, listeners });
    if (missing.size === 0) return;
    reportProblem("head", {
      what: `The rig names ${[...missing].join(" and ")}, which a page cannot fetch by itself.`,
      cure: "KEMAR stands in until you open the SOFA file under “Head and filters”.",
    });
  });
}

/** The same file serves the command line, and this page at another address. */
export function saveRigFile(): void {
  const file = new Blob([`${JSON.stringify(rig.value, null, 2)}\n`], { type: "application/json" });
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: "rig.json" }).click();
  setTimeout(() => URL.revokeObjectURL(href), KEEP_DOWNLOAD_MS);
}
