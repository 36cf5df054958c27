import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { parse } from "node:path";
import type { Plugin } from "vite";

/** The head, the solved headphones and the SOFA reader: megabytes each, imported lazily, and importing nothing. */
const LARGE_MODULE = /generated\/(kemar\.ts|rise\/)|^\.\/rise\/|^h5wasm$/;

/**
 * Vite bundles each worker apart from the page, so both would carry their own copy of a large module. With these
 * plugins the page's build emits one file for it, which the workers import too.
 */
export function shareLargeModules(): { page: Plugin; worker: Plugin } {
  const fileNameOf = (path: string): string => {
    const hash = createHash("sha256").update(readFileSync(path)).digest("hex");
    return `${parse(path).name}-${hash.slice(0, 8)}.js`;
  };
  const plugin = (role: "page" | "worker"): Plugin => ({
    name: "earfield:share-large-modules",
    enforce: "pre",
    resolveId: {
      filter: { id: LARGE_MODULE },
      async handler(source, importer) {
        const module = importer && (await this.resolve(source, importer));
        if (!module) return null;
        const fileName = fileNameOf(module.id);
        if (role === "worker") return { id: `./${fileName}`, external: true };
        this.emitFile({
          type: "chunk",
          id: module.id,
          fileName: `assets/${fileName}`,
          preserveSignature: "strict",
        });
        return module;
      },
    },
  });
  return { page: plugin("page"), worker: plugin("worker") };
}
