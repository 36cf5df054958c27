import { fileURLToPath } from "node:url";
import { defineConfig, type Plugin } from "vite";
import rigSchema from "../rig.schema.json" with { type: "json" };

const here = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

/**
 * Vite bundles a worker apart from the page, which would put the library in the build twice.
 * As a second entry of the page's own bundle, the worker shares it.
 */
function shareChunksWithWorker(workerPath: string): Plugin {
  const urlModule = "\0jobs-worker-url";
  return {
    name: "share-chunks-with-worker",
    apply: "build",
    enforce: "pre",
    resolveId: (source) => (source === "./worker.ts?worker&url" ? urlModule : undefined),
    load(id) {
      if (id !== urlModule) return undefined;
      const chunk = this.emitFile({ type: "chunk", id: workerPath, name: "worker" });
      return `export default import.meta.ROLLUP_FILE_URL_${chunk};`;
    },
    // Vite tells `window` of a failed import, and a worker has none.
    transform: (code, id) =>
      id.includes("vite/preload-helper") ? code.replace("window.dispatchEvent", "dispatchEvent") : undefined,
  };
}

const { method, profile } = rigSchema.properties.design.properties;

export default defineConfig({
  root: here("."),
  // Relative, so that the built app runs from any folder of any static host.
  base: "./",
  resolve: {
    alias: [
      { find: /^earfield$/, replacement: here("../src/index.ts") },
      { find: /^earfield\/(web|tracking|measure|analysis)$/, replacement: here("../src/$1.ts") },
    ],
  },
  // For rig/kinds.ts.
  define: { DESIGN_NAMES: JSON.stringify({ methods: method.enum, profiles: profile.enum }) },
  plugins: [shareChunksWithWorker(here("jobs/worker.ts"))],
  worker: { format: "es" },
  build: {
    outDir: here("../dist/app"),
    emptyOutDir: true,
    target: "es2022",
    // Preloading needs a document, and the worker runs the same chunks.
    modulePreload: false,
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1000,
  },
});
