import { createHash } from "node:crypto";
import * as z from "zod";
import { EarfieldError } from "../../errors.ts";
import { encodeWavHeader, type WavShape } from "../../io/wav/wav-encode.ts";
import { planSweeps, type SweepPlan } from "../../measurement/plan.ts";
import { withInputFile } from "../../node/files/input-file.ts";
import type { Rig } from "../../rig/rig.ts";

/** What a sweep file says of itself, so that `measure` cannot be given other options than `sweep` was. */
const noteSchema = z.object({
  version: z.literal(1),
  isThroughFilters: z.boolean(),
  options: z.object({
    sampleRate: z.number(),
    drivers: z.number(),
    cup: z.enum(["left", "right"]).optional(),
    sweepSeconds: z.number().optional(),
    responseSeconds: z.number().optional(),
    levelDb: z.number().optional(),
    lowHz: z.number().optional(),
    highHz: z.number().optional(),
  }),
  /** Of all in the plan that came from the rig and shaped the sound. */
  digest: z.string(),
});

export type SweepRecipe = Pick<z.output<typeof noteSchema>, "isThroughFilters" | "options">;

const NOTE_START = "earfield sweep ";
const SEARCHED_BYTES = 4096;
const DATA_CHUNK_HEADER_BYTES = 8;

/** The filters already hold each driver's band and routing. */
export const planFor = (rig: Rig, { isThroughFilters, options }: SweepRecipe): SweepPlan =>
  planSweeps({ ...options, rig: isThroughFilters ? undefined : rig });

function digestOf({ channels, swept }: SweepPlan): string {
  const facts = swept.map(({ lowHz, highHz, gain, delaySeconds }) =>
    [lowHz, highHz, gain, delaySeconds].map((value) => value.toPrecision(6)),
  );
  return createHash("sha256")
    .update(JSON.stringify([channels, facts]))
    .digest("hex")
    .slice(0, 16);
}

function chunk(id: string, body: Buffer): Buffer {
  const header = Buffer.alloc(8, id);
  header.writeUInt32LE(body.length, 4);
  return Buffer.concat([header, body]);
}

/** A float32 WAV header with the recipe as its comment. */
export function sweepFileHeader(shape: WavShape, recipe: SweepRecipe, plan: SweepPlan): Uint8Array {
  const note = NOTE_START + JSON.stringify({ version: 1, ...recipe, digest: digestOf(plan) });
  const comment = chunk("ICMT", Buffer.from(note.padEnd(4 * Math.ceil((note.length + 1) / 4), "\0")));
  const list = chunk("LIST", Buffer.concat([Buffer.from("INFO"), comment]));
  const plain = encodeWavHeader(shape);
  const split = plain.length - DATA_CHUNK_HEADER_BYTES;
  const header = Buffer.concat([plain.subarray(0, split), list, plain.subarray(split)]);
  if (header.toString("latin1", 0, 4) === "RF64")
    header.writeBigUInt64LE(header.readBigUInt64LE(20) + BigInt(list.length), 20);
  else header.writeUInt32LE(Math.min(0xffff_ffff, header.readUInt32LE(4) + list.length), 4);
  return header;
}

function parseNote(text: string): z.output<typeof noteSchema> | undefined {
  const start = text.indexOf(`${NOTE_START}{`);
  if (start < 0) return undefined;
  try {
    return noteSchema.parse(JSON.parse(text.slice(start + NOTE_START.length, text.indexOf("\0", start))));
  } catch {
    return undefined;
  }
}

export async function readSweepFile(path: string, rig: Rig): Promise<SweepRecipe & { plan: SweepPlan }> {
  const start = await withInputFile(path, (source) => source.read(0, SEARCHED_BYTES));
  const note = parseNote(Buffer.from(start).toString("latin1"));
  if (!note) {
    throw new EarfieldError(
      `${path} is not a sweep file that this version of earfield wrote. Give --sweep the file from \`earfield sweep\`, unconverted.`,
    );
  }
  const otherRig = `${path} was made for another rig, or its drivers, bands or routing have changed since. Give the rig that it was made for, or sweep again.`;
  let plan: SweepPlan;
  try {
    plan = planFor(rig, note);
  } catch (cause) {
    throw cause instanceof EarfieldError ? new EarfieldError(otherRig, { cause }) : cause;
  }
  if (digestOf(plan) !== note.digest) throw new EarfieldError(otherRig);
  return { ...note, plan };
}
