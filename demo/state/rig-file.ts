import { designFilters, parseRig, parseRigText, type Rig } from "earfield";
import { analyzeInWorker } from "../analysis/client.ts";
import { awaitedFiles, downloadMeasurement, findKept } from "../measure/kept.ts";
import { downloadFile, measuredFiles, readRigFiles } from "./files.ts";
import { ownHeadFiles } from "./head.ts";
import { attempt, ProblemError, reportProblem } from "./problems.ts";
import { rig } from "./rig.ts";
import { watchSolving } from "./solving.ts";

const MAX_RIG_MEGABYTES = 4;

const withoutFolder = (path: string): string => path.replace(/.*[\\/]/, "");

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
    const opened = parseRigText(new Uint8Array(await file.arrayBuffer()));
    if (opened.headphones) {
      await tryCup(opened, what, signal);
      if (signal.aborted) return;
      rig.value = parseRig({ ...opened, name: opened.name ?? file.name });
      return;
    }
    const stock = opened.listeners.map((listener) =>
      listener.head.model === "sofa" ? { ...listener, head: "kemar" } : listener,
    );
    // A page cannot follow a path, so files are found only among those that it already has.
    const named = measuredFiles(opened).map(withoutFolder);
    const measured = findKept(named)?.rig.measured;
    const trial = parseRig({ ...opened, listeners: stock, measured });
    if (trial.speakers.length > 0) await analyzeInWorker({ rig: trial, files: await readRigFiles(trial) });

    const missing = new Set<string>();
    const listeners = opened.listeners.map((listener, at) => {
      if (listener.head.model !== "sofa") return listener;
      const name = withoutFolder(listener.head.file);
      if (ownHeadFiles.value.includes(name)) return { ...listener, head: { ...listener.head, file: name } };
      missing.add(`“${name}”`);
      return stock[at];
    });
    rig.value = parseRig({ ...opened, name: opened.name ?? file.name, listeners, measured });
    awaitedFiles.value = measured === undefined ? named : [];
    if (awaitedFiles.value.length > 0) {
      reportProblem("measurement", {
        what: `The rig's measurement is in “${named.join("”, “")}”, which a page cannot fetch by itself.`,
        cure: "The model stands in until you open the measurement under “Measure”.",
      });
    }
    if (missing.size === 0) return;
    reportProblem("head", {
      what: `The rig names ${[...missing].join(" and ")}, which a page cannot fetch by itself.`,
      cure: "KEMAR stands in until you open the SOFA file under “Head and filters”.",
    });
  });
}

/** The same file serves the command line, and this page at another address. Its measurement goes with it. */
export async function saveRigFile(): Promise<void> {
  downloadFile("rig.json", `${JSON.stringify(rig.value, null, 2)}\n`, "application/json");
  await downloadMeasurement(rig.value);
}
