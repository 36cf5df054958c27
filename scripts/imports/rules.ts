import { isBuiltin } from "node:module";
import { posix } from "node:path";
import { BACK_DOOR, usesIn } from "./uses.ts";

const ENTRIES = ["index", "web", "tracking", "analysis", "measure"];

/** Files and folders. Each imports only from its own line and the lines above it. */
const LAYERS = [
  ["src/errors.ts", "src/limits.ts", "src/script-url.ts", "src/generated/"],
  ["src/math/", "src/geometry/"],
  ["src/rig/", "src/scene/"],
  ["src/dsp/"],
  ["src/tracking/"],
  ["src/acoustics/"],
  ["src/io/"],
  ["src/design/"],
  ["src/load/"],
  ["src/runtime/"],
  ["src/analysis/"],
  ["src/measurement/"],
  ["src/devices/"],
  ["src/engine/"],
  ["src/browser/", "worklets/", ...ENTRIES.map((name) => `src/${name}.ts`)],
  ["src/node/"],
  ["src/cli/"],
];
const MAY_USE_NODE = ["src/node/", "src/cli/"];
/** The one file that takes its platform from the conditions in package.json. */
const MAY_CHOOSE_HOST = "src/load/load-options.ts";
const APP = "demo/";
/** Only the app may speak this protocol, so exporting it would promise what nobody can use. */
const SHARED_WITH_APP = "src/engine/remote-protocol.ts";
const PUBLIC_NAMES = ENTRIES.map((name) => (name === "index" ? "earfield" : `earfield/${name}`));

const isIn = (places: readonly string[], path: string): boolean =>
  places.some((place) => path.startsWith(place));
const layerOf = (path: string): number => LAYERS.findIndex((places) => isIn(places, path));

/** The path that a relative import names, without a bundler's query such as ?worker. */
const targetOf = (path: string, use: string): string | undefined =>
  use.startsWith(".") ? posix.join(posix.dirname(path), use.replace(/\?.*/, "")) : undefined;

function faultOf(path: string, use: string): string | undefined {
  if (use === BACK_DOOR) return "Node 21 and early 22 lack it. Import the module in src/node or src/cli.";
  if (use.startsWith("node:") || isBuiltin(use))
    return isIn(MAY_USE_NODE, path) ? undefined : "Only src/node and src/cli may use Node's modules.";
  if (use.startsWith("#"))
    return path === MAY_CHOOSE_HOST ? undefined : `Only ${MAY_CHOOSE_HOST} chooses the platform.`;
  const target = targetOf(path, use);
  const isOwnName = /^earfield(\/|$)/.test(use);
  if (path.startsWith(APP)) {
    if (target === SHARED_WITH_APP) return undefined;
    const isPublic = target ? target.startsWith(APP) : !isOwnName || PUBLIC_NAMES.includes(use);
    return isPublic ? undefined : 'The app uses only the public entries, such as "earfield/web".';
  }
  if (isOwnName) return "The library imports its own files by their paths.";
  if (!target) return undefined;
  if (layerOf(target) < 0) return "That file is in no layer.";
  return layerOf(target) > layerOf(path) ? "That is against the order of the layers." : undefined;
}

/** One circle for each import that leads back to a file on the way to it. */
function circlesIn(targets: ReadonlyMap<string, string[]>): string[][] {
  const circles: string[][] = [];
  const seen = new Set<string>();
  const visit = (path: string, trail: string[]): void => {
    if (trail.includes(path)) circles.push([...trail.slice(trail.indexOf(path)), path]);
    if (seen.has(path)) return;
    seen.add(path);
    for (const target of targets.get(path) ?? []) visit(target, [...trail, path]);
  };
  for (const path of targets.keys()) visit(path, []);
  return circles;
}

/** A line for each broken rule. `sources` holds each file's text, by its path from the project's root. */
export function importFaults(sources: Record<string, string>): string[] {
  const faults: string[] = [];
  const targets = new Map<string, string[]>();
  for (const [path, text] of Object.entries(sources)) {
    if (!path.startsWith(APP) && layerOf(path) < 0) {
      faults.push(`${path} is in no layer. Add its folder to scripts/imports/rules.ts.`);
      continue;
    }
    const uses = usesIn(path, text);
    for (const use of uses) {
      const fault = faultOf(path, use);
      if (fault) faults.push(`${path} uses ${use}. ${fault}`);
    }
    // An import with a query gives an address or a text, and runs nothing.
    targets.set(
      path,
      uses.flatMap((use) => (use.includes("?") ? [] : (targetOf(path, use) ?? []))),
    );
  }
  const circles = circlesIn(targets).map((circle) => `These import in a circle: ${circle.join(" → ")}.`);
  return [...faults, ...circles];
}
