import { fileURLToPath } from "node:url";
import { defineConfig } from "vite";

const here = (relative: string): string => fileURLToPath(new URL(relative, import.meta.url));

export default defineConfig({
  root: here("."),
  // Relative, so that the built app runs from any folder of any static host.
  base: "./",
  resolve: {
    alias: [
      { find: /^earfield$/, replacement: here("../src/index.ts") },
      { find: /^earfield\/web$/, replacement: here("../src/web.ts") },
      { find: /^earfield\/tracking$/, replacement: here("../src/tracking.ts") },
      { find: /^earfield\/measure$/, replacement: here("../src/measure.ts") },
      { find: /^earfield\/analysis$/, replacement: here("../src/analysis.ts") },
    ],
  },
  worker: { format: "es" },
  build: {
    outDir: here("../dist/app"),
    emptyOutDir: true,
    target: "es2022",
    reportCompressedSize: false,
    // The SOFA reader is one large chunk, fetched only when someone opens a SOFA file.
    chunkSizeWarningLimit: 8000,
  },
});
