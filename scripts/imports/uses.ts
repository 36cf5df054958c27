import { parseSync, Visitor } from "vite";

/** Node's modules can also be had through this member of `process`, which is listed like an import. */
export const BACK_DOOR = "getBuiltinModule";

/** Every module that a file names: static, dynamic, re-exported, required or for types alone. */
export function usesIn(path: string, text: string): string[] {
  const { program, errors } = parseSync(path, text);
  if (errors.length > 0) throw new Error(`${path} does not parse: ${errors[0].message}`);
  const uses = new Set<string>();
  const add = (node: object | null | undefined): void => {
    if (node && "value" in node && typeof node.value === "string") uses.add(node.value);
  };
  new Visitor({
    ImportDeclaration: ({ source }) => add(source),
    ExportAllDeclaration: ({ source }) => add(source),
    ExportNamedDeclaration: ({ source }) => add(source),
    TSImportType: ({ source }) => add(source),
    ImportExpression: ({ source }) =>
      add(source.type === "TemplateLiteral" ? { value: source.quasis[0].value.cooked } : source),
    CallExpression({ callee, arguments: [first] }) {
      if (callee.type === "Identifier" && callee.name === "require") add(first);
    },
    Identifier({ name }) {
      if (name === BACK_DOOR) uses.add(BACK_DOOR);
    },
    Literal({ value }) {
      if (value === BACK_DOOR) uses.add(BACK_DOOR);
    },
  }).visit(program);
  return [...uses];
}
