import { cpSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type * as Library from "../../src/index.ts";
import type * as Tracking from "../../src/tracking.ts";
import { browserWith } from "../support/browser.ts";
import { earfield, importFrom } from "../support/build.ts";
import { fingerprintOf } from "../support/fingerprint.ts";
import { shapeOf } from "../support/shapes.ts";
import { addSounds, readSound } from "../support/sounds.ts";
import * as samples from "./samples.ts";

/** The app's modules are no entries, and may move between releases. */
function importFromApp<Module>(root: string, name: string): Promise<Module> {
  const paths = readdirSync(join(root, "demo"), { recursive: true, encoding: "utf8" });
  return importFrom(root, join("demo", paths.find((path) => basename(path) === name) ?? name));
}

/** What the app puts in `localStorage` when the user keeps a rig and a measurement. */
async function keepInTheApp(root: string, rig: Library.Rig, measured: Library.Rig): Promise<object> {
  const topics: Record<string, string> = {};
  Object.assign(globalThis, browserWith(topics));
  const { keepRig } = await importFromApp<{ keepRig(rig: Library.Rig, name: string): void }>(
    root,
    "kept-rigs.ts",
  );
  type Storage = { sharedSignal(topic: string, fallback: [], parse: typeof Array.from): { value: object[] } };
  const { sharedSignal } = await importFromApp<Storage>(root, "stored.ts");
  keepRig(rig, "Kept");
  // The module that keeps measurements loads only in a bundler, so its topic is written here.
  sharedSignal("measurements", [], Array.from).value = [{ rig: measured }];
  return topics;
}

/** Has the release at `root` write one file of each format into `stored`. */
export async function writeStoredFiles(root: string, stored: string, scratch: string): Promise<void> {
  const { parseRig } = await importFrom<typeof Library>(root, "dist/index.js");
  const { createMidiTracker } = await importFrom<typeof Tracking>(root, "dist/tracking.js");
  const { rigFileText } = await importFromApp<{ rigFileText(rig: Library.Rig): string }>(root, "rig-text.ts");
  const { encodeRig } = await importFromApp<{ encodeRig(rig: Library.Rig): Promise<string> }>(
    root,
    "link-format.ts",
  );
  const write = (name: string, text: string): void => writeFileSync(join(stored, name), text);
  const writeJson = (name: string, value: unknown): void => write(name, `${JSON.stringify(value)}\n`);

  const tuned = parseRig(samples.TUNED_RIG);
  for (const name of samples.SAVED_PRESETS) write(`saved-${name}.rig.json`, rigFileText(parseRig(name)));
  write("saved-tuned.rig.json", rigFileText(tuned));
  write("saved-tuned.link.txt", `#analysis&rig=${await encodeRig(tuned)}\n`);
  for (const [name, rig] of Object.entries(samples.WRITTEN_RIGS)) writeJson(`${name}.rig.json`, rig);
  const measured = parseRig(samples.WRITTEN_RIGS.room);
  writeJson("local-storage.json", await keepInTheApp(root, tuned, measured));
  writeJson("scene.json", samples.SCENE);
  write("poses.csv", samples.POSE_FILE);
  const tracker = createMidiTracker({ mapping: samples.MIDI_MAPPING as Tracking.MidiMapping });
  writeJson("midi-mapping.json", tracker.mapping);
  tracker.stop();

  const run = (folder: string, line: string): Promise<string> => earfield(root, folder, ...line.split(" "));
  await run(stored, "design wired.rig.json filters.wav");
  await run(stored, samples.SWEEP);
  cpSync(stored, scratch, { recursive: true });
  await addSounds(scratch);
  await run(scratch, "measure no-head.rig.json ears.wav --sweep sweep.wav -o room.sofa");
  cpSync(join(scratch, "room.sofa"), join(stored, "room.sofa"));
}

/** What the release makes of those files, in a copy of them. Solving a cup fills the cache. */
export async function observeUse(root: string, folder: string): Promise<Record<string, object>> {
  const { designFilters, parseRigText } = await importFrom<typeof Library>(root, "dist/index.js");
  const readFile = async (name: string): Promise<Uint8Array> => readFileSync(join(folder, name));
  const [rigs, sounds, printed]: Record<string, object>[] = [{}, {}, {}];
  for (const name of readdirSync(folder).filter((file) => file.endsWith(".rig.json"))) {
    const rig = parseRigText(await readFile(name));
    const { taps, warnings, headroomDb, ...filters } = await designFilters(rig, { readFile });
    rigs[name] = { rig, filters, fingerprint: fingerprintOf(taps) };
  }
  for (const line of samples.SOUND_COMMANDS) {
    await earfield(root, folder, ...line.split(" "), "out.wav");
    sounds[line] = fingerprintOf((await readSound(folder, "out.wav")).channels);
  }
  for (const line of samples.JSON_COMMANDS)
    printed[line] = shapeOf(JSON.parse(await earfield(root, folder, ...line.split(" "))));
  return { rigs, sounds, printed };
}
