/** The types found at each path of a JSON value, such as `{ ".bands[].lowHz": ["number"] }`. */
export function shapeOf(value: unknown, path = "", shape: Record<string, string[]> = {}): typeof shape {
  const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  shape[path] ??= [];
  if (!shape[path].includes(type)) shape[path].push(type);
  if (typeof value !== "object" || value === null) return shape;
  for (const [key, part] of Object.entries(value))
    shapeOf(part, type === "array" ? `${path}[]` : `${path}.${key}`, shape);
  return shape;
}

interface Schema {
  [keyword: string]: unknown;
  properties?: Record<string, Schema>;
  items?: Schema | Schema[];
  anyOf?: Schema[];
  oneOf?: Schema[];
  allOf?: Schema[];
  enum?: unknown[];
}

type Bounds = [lowest: number | null, highest: number | null];

/** All that a JSON Schema lets a file say, as "path: type" or "path = value", with bounds on a number or a length. */
export function allowedBy(schema: Schema, path = "", allowed: Record<string, Bounds> = {}): typeof allowed {
  const values = schema.enum ?? ("const" in schema ? [schema.const] : undefined);
  const bounds = [
    schema.minimum ?? schema.minItems ?? schema.minLength ?? null,
    schema.maximum ?? schema.maxItems ?? schema.maxLength ?? null,
  ] as Bounds;
  if (values) for (const value of values) allowed[`${path} = ${JSON.stringify(value)}`] = bounds;
  else if (schema.type) allowed[`${path}: ${schema.type}`] = bounds;
  for (const [key, part] of Object.entries(schema.properties ?? {}))
    allowedBy(part, `${path}.${key}`, allowed);
  for (const item of [schema.items ?? []].flat()) allowedBy(item, `${path}[]`, allowed);
  for (const branch of [schema.anyOf, schema.oneOf, schema.allOf].flatMap((list) => list ?? []))
    allowedBy(branch, path, allowed);
  return allowed;
}
