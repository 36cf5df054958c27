import { spawnSync } from "node:child_process";

export const hasPrograms = (...names: string[]): boolean =>
  names.every((name) => !spawnSync(name, ["--version"]).error);

/** On Windows, `bash` is absent or leads into another system. */
export const hasBash = process.platform !== "win32" && hasPrograms("bash");
