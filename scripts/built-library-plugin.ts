import { existsSync } from "node:fs";
import { dirname, join, relative, resolve } from "node:path";
import { normalizePath, type Plugin } from "vite";

const root = join(import.meta.dirname, "..");

/** Matches the modules that Node should load by itself. */
export const BUILT_MODULES = new RegExp(`^${normalizePath(join(root, "dist")).replace(/[^\w/]/g, "\\$&")}/`);

/**
 * Gives tests the built module wherever they import one of src/. Vitest would compile it again, and
 * turn each use of an import into a call, which slows the numerical loops. The build must be fresh.
 */
export function builtLibrary(): Plugin {
  return {
    name: "built-library",
    enforce: "pre",
    resolveId(specifier, importer) {
      if (!importer || !/^\..*\.ts$/.test(specifier)) return null;
      const path = relative(join(root, "src"), resolve(dirname(importer), specifier));
      const built = join(root, "dist", path.replace(/ts$/, "js"));
      return !path.startsWith("..") && existsSync(built) ? normalizePath(built) : null;
    },
  };
}
