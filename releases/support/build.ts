import { execFile } from "node:child_process";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { promisify } from "node:util";

// Everything that looks at a build takes its `root`, so that the same code records a release and checks today's.

export const commandPath = (root: string): string => join(root, "dist/cli/main.js");

export const importFrom = <Module>(root: string, path: string): Promise<Module> =>
  import(/* @vite-ignore */ pathToFileURL(join(root, path)).href);

/** Runs the built command in `folder`, and gives what it printed. */
export async function earfield(root: string, folder: string, ...words: string[]): Promise<string> {
  const options = { cwd: folder, maxBuffer: 2 ** 26 };
  return (await promisify(execFile)(process.execPath, [commandPath(root), ...words], options)).stdout;
}
