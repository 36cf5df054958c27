// Writes the library's reference from its doc comments. With --check, it only says whether that is up to date.
// Plain JavaScript, because TypeDoc is installed in this folder alone, and only when this script is needed.
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { Application, Converter, IntrinsicType, TypeScript } from "typedoc";

const UNEXPORTED = "Unexported types";

const root = fileURLToPath(new URL("../..", import.meta.url)).replaceAll("\\", "/");
const target = join(root, "docs/reference/library");
const entryPoints = Object.values(JSON.parse(readFileSync(join(root, "package.json"), "utf8")).exports)
  .filter(({ types }) => types)
  .map(({ types }) => root + types.replace("./dist", "src").replace(".d.ts", ".ts"));

/**
 * Left alone, the compiler spells out the rig's whole schema wherever the source says `Rig`.
 * @param {Converter} converter
 */
function keepTypesAsWritten(converter) {
  converter.on(Converter.EVENT_CREATE_SIGNATURE, (context, signature, declaration) => {
    if (!declaration || !TypeScript.isFunctionLike(declaration)) return;
    const convert = (node) => converter.convertType(context.withScope(signature), node);
    if (declaration.type) signature.type = convert(declaration.type);
    signature.parameters?.forEach((parameter, index) => {
      const written = declaration.parameters[index]?.type;
      if (written && TypeScript.isTypeReferenceNode(written)) parameter.type = convert(written);
      if (parameter.name === "__namedParameters")
        parameter.name = parameter.flags.isOptional || parameter.defaultValue ? "options" : "values";
    });
  });
  converter.on(Converter.EVENT_CREATE_DECLARATION, (_, declaration) => {
    if (declaration.type?.package === "zod") declaration.type = new IntrinsicType("object");
  });
}

/** @param {string} folder */
async function generate(folder) {
  const app = await Application.bootstrapWithPlugins({
    entryPoints,
    tsconfig: join(root, "tsconfig.build.json"),
    plugin: ["typedoc-plugin-markdown", "typedoc-plugin-missing-exports"],
    out: folder,
    logLevel: "Warn",
    skipErrorChecking: true,
    disableSources: true,
    excludeExternals: true,
    excludeInternal: true,
    internalModule: UNEXPORTED,
    collapseInternalModule: true,
    readme: "none",
    router: "module",
    flattenOutputFiles: true,
    groupOrder: ["Functions", "Variables", "Classes", "*", "Modules"],
    hidePageHeader: true,
    hideBreadcrumbs: true,
    expandParameters: true,
    parametersFormat: "table",
    interfacePropertiesFormat: "table",
    classPropertiesFormat: "table",
    typeAliasPropertiesFormat: "table",
    typeDeclarationFormat: "table",
    tableColumnSettings: { hideInherited: true, hideOverrides: true, hideSources: true, hideModifiers: true },
    validation: { notDocumented: true, notExported: false },
    requiredToBeDocumented: ["Function", "Class"],
  });
  keepTypesAsWritten(app.converter);
  const project = await app.convert();
  if (project) {
    // All that the main entry leaves unexported is the rig's schema, which docs/reference/rig.md describes.
    project.removeReflection(project.getChildByName(["earfield", UNEXPORTED]));
    app.validate(project);
    await app.generateOutputs(project);
  }
  if (app.logger.hasErrors() || app.logger.hasWarnings())
    throw new Error("Mend the doc comments named above.");
  // docs/reference/library.md is the index.
  rmSync(join(folder, "README.md"));
}

/** @param {string} folder */
const contentsOf = (folder) =>
  JSON.stringify(
    readdirSync(folder)
      .sort()
      .map((name) => [name, readFileSync(join(folder, name), "utf8")]),
  );

const fresh = mkdtempSync(join(tmpdir(), "earfield-reference-"));
try {
  await generate(fresh);
  if (!process.argv.includes("--check")) {
    rmSync(target, { recursive: true, force: true });
    cpSync(fresh, target, { recursive: true });
  } else if (contentsOf(fresh) !== contentsOf(target)) {
    console.error("The library's reference is out of date. Run `npm run reference`, and commit the result.");
    process.exitCode = 1;
  }
} finally {
  rmSync(fresh, { recursive: true, force: true });
}
