import * as disk from "node:fs/promises";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import * as z from "zod";
import type { RemotePlacing } from "../../../engine/remote-protocol.ts";
import { EarfieldError } from "../../../errors.ts";
import { parseRig } from "../../../rig/parse-rig.ts";
import { isPresetName } from "../../../rig/presets.ts";
import type { RigInput } from "../../../rig/rig.ts";
import { accessing } from "../../terminal/report.ts";
import { notesOf, type PackedRig, packRig, sha256Of } from "./packed-rig.ts";
import { fileNoteSchema, placingSchema, volumeSchema } from "./page-messages.ts";

const KEPT_VERSION = 1;
const OWN_FILE = /^[\da-f]{64}(\.\d+\.partial)?$/;

const keptSchema = z.object({
  version: z.literal(KEPT_VERSION),
  rig: z.looseObject({}).optional(),
  files: z.array(fileNoteSchema).default([]),
  volume: volumeSchema.optional(),
  placing: placingSchema.optional(),
});
type Stored = z.output<typeof keptSchema>;

/** Whatever has been set from the app. `placing` is that of the command's own sound. */
export interface Settings {
  rig?: PackedRig | undefined;
  volume?: number | undefined;
  placing?: RemotePlacing | undefined;
}

function settingsFolder(): string {
  const { env, platform } = process;
  if (platform === "win32") return join(env.APPDATA || join(homedir(), "AppData", "Roaming"), "earfield");
  if (platform === "darwin") return join(homedir(), "Library", "Application Support", "earfield");
  return join(env.XDG_STATE_HOME || join(homedir(), ".local", "state"), "earfield");
}

async function writeWhole(path: string, contents: Uint8Array | string): Promise<void> {
  const draft = `${path}.${process.pid}.partial`;
  try {
    await disk.writeFile(draft, contents, { flush: true });
    await disk.rename(draft, path);
  } finally {
    await disk.rm(draft, { force: true });
  }
}

/**
 * What the app last set, on disk. Each RIG argument has a folder of its own, so that trying another rig cannot
 * replace the calibration that a start at login plays. The rig's files lie there too, named by their hashes.
 */
export class KeptSettings {
  readonly path: string;
  private readonly folder: string;
  private writing: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly rigArgument: string,
    root = settingsFolder(),
  ) {
    const name = isPresetName(rigArgument) ? rigArgument : sha256Of(resolve(rigArgument)).slice(0, 16);
    this.folder = join(root, "play", name);
    this.path = join(this.folder, "kept.json");
  }

  async read(): Promise<Settings> {
    const stored = await this.readStored();
    if (stored === "damaged") throw this.damaged();
    const { rig, files, volume, placing } = stored;
    const readFile = async (name: string): Promise<Uint8Array> => {
      const sha256 = files.find((file) => file.name === name)?.sha256;
      const bytes = sha256 && (await disk.readFile(join(this.folder, sha256)).catch(() => undefined));
      if (!bytes || sha256Of(bytes) !== sha256) throw this.damaged();
      return new Uint8Array(bytes);
    };
    return { rig: rig && (await packRig(parseRig(rig as RigInput), readFile)), volume, placing };
  }

  /** Changes only what is given. Calls take turns. */
  update(change: Settings): Promise<void> {
    const written = this.writing.then(() => accessing("write", this.path, () => this.write(change)));
    this.writing = written.catch(() => undefined);
    return written;
  }

  private damaged(): EarfieldError {
    return new EarfieldError(`${this.path} or a file beside it is damaged. Set the rig from the app again.`);
  }

  private async readStored(): Promise<Stored | "damaged"> {
    let value: { version?: unknown } | null;
    try {
      value = JSON.parse(await disk.readFile(this.path, "utf8"));
    } catch (error) {
      return (error as NodeJS.ErrnoException).code === "ENOENT"
        ? { version: KEPT_VERSION, files: [] }
        : "damaged";
    }
    if (Number(value?.version) > KEPT_VERSION)
      throw new EarfieldError(
        `${this.path} comes from a newer earfield, and is left as it is. Use that version.`,
      );
    return keptSchema.safeParse(value).data ?? "damaged";
  }

  /** The rig's files go first, so that the settings never name a file that is not there. */
  private async write({ rig: packed, ...others }: Settings): Promise<void> {
    const { folder, path } = this;
    const before = await this.readStored();
    await disk.mkdir(folder, { recursive: true });
    if (before === "damaged") await disk.copyFile(path, `${path}.unreadable.${Date.now()}`);
    for (const { sha256, bytes } of packed?.files ?? []) {
      const there = await disk.readFile(join(folder, sha256)).catch(() => undefined);
      if (!there?.equals(bytes)) await writeWhole(join(folder, sha256), bytes);
    }
    const stored = {
      version: KEPT_VERSION,
      inPlaceOf: this.rigArgument,
      ...(before !== "damaged" && before),
      ...others,
      ...(packed && { rig: packed.rig, files: notesOf(packed) }),
    };
    await writeWhole(path, `${JSON.stringify(stored)}\n`);
    if (!packed) return;
    for (const name of await disk.readdir(folder)) {
      if (OWN_FILE.test(name) && !packed.files.some(({ sha256 }) => sha256 === name))
        await disk.rm(join(folder, name), { force: true });
    }
  }
}
