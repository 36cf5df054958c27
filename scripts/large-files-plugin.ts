import { cpSync } from "node:fs";
import { join, relative } from "node:path";
import { normalizePath, type Plugin } from "vite";
import { h5wasmFolder, LARGE_FOLDER } from "../src/node/server/large-files.ts";
import { fingerprint } from "./unless-fresh.ts";

const GENERATED = ["kemar.js", "average.js", "rise", "face-model.js", "face-model"];
const GENERATED_IMPORT = /(?:\/generated\/(kemar|average|face-model)|^\.\/(rise\/[\w-]+))\.ts$/;
const H5WASM = ["hdf5_hl.js", "hdf5_util.js"];

/** Keeps the large files out of the app's bundle, and copies them beside it. `src/node/server/large-files.ts` says why. */
export function largeFiles(libraryFolder: string, appFolder: string): Plugin {
  const copies = [
    ...GENERATED.map((name) => [join(libraryFolder, "generated", name), `generated/${name}`]),
    ...H5WASM.map((name) => [join(h5wasmFolder(), name), `h5wasm/${name}`]),
  ];
  const folder = join(appFolder, LARGE_FOLDER, fingerprint(copies.map(([from]) => from)).slice(0, 8));
  const fromChunks = normalizePath(relative(join(appFolder, "assets"), folder));
  return {
    name: "large-files",
    enforce: "pre",
    resolveId(specifier) {
      if (specifier === "h5wasm") return { id: `${fromChunks}/h5wasm/${H5WASM[0]}`, external: true };
      const [, single, table] = GENERATED_IMPORT.exec(specifier) ?? [];
      const name = single ?? table;
      return name && { id: `${fromChunks}/generated/${name}.js`, external: true };
    },
    writeBundle() {
      for (const [from, to] of copies)
        cpSync(from, join(folder, to), { recursive: true, filter: (path) => !path.endsWith(".d.ts") });
    },
  };
}
