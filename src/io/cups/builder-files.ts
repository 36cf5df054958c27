import { EarfieldError } from "../../errors.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import type { RigInput } from "../../rig/rig.ts";
import { cupChannelTable } from "./channel-table.ts";
import { cupStl } from "./cup-stl.ts";

/**
 * What it takes to build a rig's headphones, by file name: a table of the channels, and each cup as a solid to print,
 * in millimetres, with a hole for each driver. `wallMetres` is the wall's thickness, 0.003 by default.
 */
export function builderFiles(
  rig: RigInput,
  { wallMetres }: { wallMetres?: number } = {},
): {
  "channels.csv": string;
  "left-cup.stl": Uint8Array<ArrayBuffer>;
  "right-cup.stl": Uint8Array<ArrayBuffer>;
} {
  const cup = parseRig(rig).headphones;
  if (!cup) {
    throw new EarfieldError('This rig has no cup to build. Give a rig with "headphones", such as rise-9.');
  }
  return {
    "channels.csv": cupChannelTable(cup),
    "left-cup.stl": cupStl(cup, "left", wallMetres),
    "right-cup.stl": cupStl(cup, "right", wallMetres),
  };
}
