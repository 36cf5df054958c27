// Usage: npm run schema. Rewrites rig.schema.json, which is committed so that it has an address.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import * as z from "zod";
import { DRIVER_LAYOUTS } from "../src/rig/cup-geometry.ts";
import { BUILT_IN_HEADS, headSchema, SOFA_PATH } from "../src/rig/schema/head-schema.ts";
import {
  controlPointsSchema,
  driversSchema,
  pointList,
  surfaceName,
} from "../src/rig/schema/headphones-schema.ts";
import { rigSchema } from "../src/rig/schema/rig-schema.ts";
import { type Descriptions, RIG_DESCRIPTIONS } from "./rig-descriptions.ts";

type JsonSchema = z.core.JSONSchema.BaseSchema;

export const RIG_SCHEMA_FILE: string = join(import.meta.dirname, "../rig.schema.json");

/** Zod cannot see into a function, so the forms that one takes in are listed here. */
function withShorthands(source: unknown, longhand: JsonSchema): JsonSchema | undefined {
  if (source === headSchema) {
    const { oneOf: models = [] } = longhand;
    const sofaPath: JsonSchema = { type: "string", pattern: SOFA_PATH.source };
    return { anyOf: [{ type: "string", enum: [...BUILT_IN_HEADS] }, sofaPath, ...models] };
  }
  if (source === driversSchema) {
    return { anyOf: [{ type: "integer", enum: Object.keys(DRIVER_LAYOUTS).map(Number) }, longhand] };
  }
  return source === controlPointsSchema ? { anyOf: [convert(surfaceName), convert(pointList)] } : undefined;
}

function convert(schema: z.ZodType): JsonSchema {
  // Draft 7 is the newest that every editor reads in full.
  const { $schema, ...converted } = z.toJSONSchema(schema, {
    target: "draft-7",
    io: "input",
    unrepresentable: "any",
    override({ zodSchema, jsonSchema }) {
      const replacement = withShorthands(zodSchema, { ...jsonSchema });
      if (replacement) {
        for (const key of Object.keys(jsonSchema)) delete jsonSchema[key];
        Object.assign(jsonSchema, replacement);
      }
      if (jsonSchema.multipleOf === 1) {
        jsonSchema.type = "integer";
        delete jsonSchema.multipleOf;
      }
      if (Array.isArray(jsonSchema.items)) {
        Object.assign(jsonSchema, { minItems: jsonSchema.items.length, maxItems: jsonSchema.items.length });
      }
      // It means "frozen once parsed", which an editor would take for "not to be changed".
      delete jsonSchema.readOnly;
    },
  });
  // Zod shares one object between the uses of a schema, and each needs a description of its own.
  return JSON.parse(JSON.stringify(converted));
}

function describeKeys(schema: JsonSchema, descriptions: Descriptions, path: string): void {
  for (const inner of [schema.items, schema.anyOf, schema.oneOf].flat()) {
    if (typeof inner === "object") describeKeys(inner, descriptions, path);
  }
  for (const [key, value] of Object.entries(schema.properties ?? {})) {
    const entry = descriptions[key];
    if (!entry) throw new Error(`Describe ${path}.${key} in scripts/rig-descriptions.ts.`);
    const [description, keys] = typeof entry === "string" ? [entry, {}] : entry;
    describeKeys(Object.assign(value, { description }) as JsonSchema, keys, `${path}.${key}`);
  }
}

/** A rig as it is written: its keys, types, ranges and defaults. Rules between keys are left to `parseRig`. */
export function rigJsonSchema(): JsonSchema {
  const schema = convert(rigSchema);
  describeKeys(schema, RIG_DESCRIPTIONS, "rig");
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "earfield rig",
    description: "Where the drivers and the listeners are, and how to design the filters.",
    ...schema,
  };
}

if (process.argv[1] === import.meta.filename) {
  writeFileSync(RIG_SCHEMA_FILE, `${JSON.stringify(rigJsonSchema(), null, 2)}\n`);
}
