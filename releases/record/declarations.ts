import { readFileSync } from "node:fs";
import { join, posix } from "node:path";

/** What programs get from the library and hand back, but do not write themselves. */
const MADE_BY_THE_LIBRARY = ["Rig", "Engine", "Analysis", "SweepPlan", "Measurement"];

/** One name in a module: declared by `text`, or else taken from another module. */
interface Binding {
  text: string;
  from?: { module: string; name: string };
}

/** The compiler starts each statement of a declaration file, and nothing else but a closing bracket, at the margin. */
function readBindings(dist: string, module: string, prefix: string): Map<string, Binding> {
  const moduleAt = (path: string): string => posix.join(posix.dirname(module), path).replace(/\.[jt]s$/, "");
  const source = readFileSync(join(dist, `${module}.d.ts`), "utf8")
    .replace(/^ *\/\*\*[\s\S]*?\*\/\n/gm, "")
    .replace(/import\("(\.[^"]*)"\)/g, (_, path) => `import("${prefix}/${moduleAt(path)}")`);
  const bindings = new Map<string, Binding>();
  for (const statement of source.trim().split(/\n(?=[a-z])/)) {
    const [, verb, list, path] =
      /^(import|export) (?:type )?\{(.*)\}(?: from "(.*)")?;$/.exec(statement) ?? [];
    if (verb === undefined) {
      const name = /(?:\* as|interface|type|const|function|class) (\w+)/.exec(statement)?.[1];
      if (!name || bindings.has(name))
        throw new Error(`${module}.d.ts has a statement that cannot be recorded yet: ${statement}`);
      bindings.set(name, {
        text: statement.replace(/^(export )?declare /, "$1").replace(/\n {8,}|\n {4}(?=\})/g, " "),
      });
    } else if (path) {
      const other = moduleAt(path);
      for (const item of list.replaceAll("type ", "").match(/\w+( as \w+)?/g) ?? []) {
        const [name, alias = name] = item.split(" as ");
        const text = `${verb} { ${item} } from "${prefix}/${other}";`;
        bindings.set(alias, { text, from: { module: other, name } });
      }
    } else {
      for (const name of list.match(/\w+/g) ?? []) {
        const binding = bindings.get(name);
        if (binding) binding.text += `\nexport { ${name} };`;
      }
    }
  }
  return bindings;
}

/** The declarations that the entries reach, as one file of modules named `prefix/path`. */
export function bundleDeclarations(dist: string, entries: string[], prefix: string): string {
  const reached = new Map<string, Set<string>>();
  function reach(module: string, name: string): void {
    const bindings = readBindings(dist, module, prefix);
    const binding = bindings.get(name);
    const kept = reached.get(module) ?? new Set();
    if (!binding || kept.has(binding.text)) return;
    reached.set(module, kept.add(binding.text));
    for (const [, path, imported] of binding.text.matchAll(/import\("earfield[^/]*\/([^"]*)"\)\.(\w+)/g))
      reach(path, imported);
    if (binding.from) reach(binding.from.module, binding.from.name);
    else for (const word of new Set(binding.text.match(/\b\w+\b(?!\??:)/g))) reach(module, word);
  }
  for (const entry of entries)
    for (const name of readBindings(dist, entry, prefix).keys()) reach(entry, name);
  return [...reached]
    .map(([module, kept]) => `declare module "${prefix}/${module}" {\n${[...kept].join("\n")}\n}\n`)
    .join("");
}

export const exportedNames = (dist: string, entry: string): string[] => [
  ...readBindings(dist, entry, "").keys(),
];

export interface Entry {
  /** As a program imports it. */
  specifier: string;
  /** Its path in dist, without an extension. */
  module: string;
  values: string[];
  types: string[];
}

/** A program that compiles only while today's types keep the promises of the released ones. */
export function promisesProgram(entries: Entry[], prefix: string): string {
  const pair = (module: string, name: string): string => `old_${module}.${name}, new_${module}.${name}`;
  const made = entries.flatMap(({ module, types }) =>
    types.filter((name) => MADE_BY_THE_LIBRARY.includes(name)).map((name) => `[${pair(module, name)}]`),
  );
  const promises = entries.flatMap(({ module, values, types }) => [
    ...values.map(
      (name) => `Faults<typeof old_${module}.${name}, typeof new_${module}.${name}, "out", "${name}", Made>`,
    ),
    ...types.map((name) => `NamedFaults<${pair(module, name)}, "${name}", Made>`),
  ]);
  return [
    'import type { Faults, NamedFaults, None } from "../support/compatible.ts";',
    ...entries.flatMap(({ specifier, module }) => [
      `import type * as old_${module} from "${prefix}/${module}";`,
      `import type * as new_${module} from "${specifier}";`,
    ]),
    `type Made =\n  | ${made.join("\n  | ")};`,
    "export type Promises = [",
    ...promises.map((faults) => `  None<${faults}>,`),
    "];\n",
  ].join("\n");
}
