import { parseRig, type Rig } from "earfield";
import {
  type EngineState,
  type FileNote,
  fileNamesIn,
  withFileNames,
} from "../../src/engine/remote-protocol.ts";
import { reportProblem, toProblem } from "../problems/problems.ts";
import { replaceRig, rig } from "../rig/rig.ts";
import { fingerprint } from "../rig/rig-text.ts";
import { hasFile, keepFile, readFile } from "../storage/files.ts";
import { ask, checkUpload, engineState, presentState } from "./engine-link.ts";
import { mirror } from "./mirror.ts";

async function sha256Of(bytes: Uint8Array<ArrayBuffer>): Promise<string> {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

async function sendRig(sent: Rig): Promise<void> {
  const files = await Promise.all(
    fileNamesIn(sent).map(async (name) => {
      const bytes = await readFile(name);
      return { name, bytes, sha256: await sha256Of(bytes) };
    }),
  );
  const held = presentState().files.map(({ sha256 }) => sha256);
  const upload = files.filter(({ sha256 }) => !held.includes(sha256)).map(({ bytes }) => bytes);
  checkUpload(
    upload.reduce((sum, { length }) => sum + length, 0),
    "The rig's files",
  );
  const notes = files.map(({ name, sha256, bytes }) => ({
    name,
    sha256,
    length: held.includes(sha256) ? undefined : bytes.length,
  }));
  await ask({ type: "rig", rig: sent, files: notes }, upload);
}

/** The name that the browser has the engine's file under. A different file of the same name is left alone. */
async function fetchFile({ name: path, sha256 }: FileNote): Promise<string> {
  const wanted = path.replace(/.*[\\/]/, "");
  let name = wanted;
  for (let copy = 2; await hasFile(name); name = `${copy++}-${wanted}`) {
    if ((await sha256Of(await readFile(name))) === sha256) return name;
  }
  const answer = await ask({ type: "read-file", sha256 });
  await keepFile(name, new Uint8Array(await answer.arrayBuffer()));
  return name;
}

async function fetchRig(state: EngineState): Promise<Rig> {
  const names = new Map<string, string>();
  try {
    for (const file of state.files) names.set(file.name, await fetchFile(file));
  } catch (error) {
    reportProblem("engine rig", toProblem(error, "The files of the engine's rig could not be fetched."));
  }
  return parseRig(withFileNames(state.rig, (name) => names.get(name) ?? name));
}

export function mirrorRig(): () => Promise<void> {
  /** The last that came from the engine, and the last that the present engine is known to have had. */
  let fetched = rig.peek();
  let shared: Rig | undefined;
  engineState.subscribe((state) => {
    if (!state) shared = undefined;
  });
  return mirror({
    topic: "engine rig",
    what: "The engine could not take this rig, and plays on with its own.",
    here: () => rig.value,
    there: ({ rig: theirs, files }) => [theirs, files],
    async send() {
      const sent = rig.peek();
      await sendRig(sent);
      shared = sent;
    },
    async fetch(state) {
      const next = await fetchRig(state);
      return () => {
        const mine = rig.peek();
        // Work that was refused, or that a new engine does not have, goes among the kept rigs.
        const isUnshared = mine !== fetched && mine !== shared;
        if (fingerprint(mine) === fingerprint(next)) shared = mine;
        else {
          fetched = next;
          if (isUnshared) replaceRig(next);
          else rig.value = next;
        }
      };
    },
  });
}
