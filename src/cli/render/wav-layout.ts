import { EarfieldError } from "../../errors.ts";
import type { WavInput } from "../../node/files/process-wav.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { BED_LAYOUTS, type Bed } from "../../scene/beds.ts";
import { mapOfMask } from "../../scene/channel-map.ts";

const USUAL: Record<number, Bed["layout"]> = { 6: "5.1", 8: "7.1", 12: "7.1.4" };
/** Ambisonic files come in several orders and scalings, and four channels may be quadraphonic. */
const PERHAPS: Record<number, Bed["layout"]> = { 4: "ambix1", 9: "ambix2", 16: "ambix3" };

/** What a file of more than two channels holds. Where that cannot be known, the user is asked. */
export function layoutOf({ path, header: { channels, channelMask } }: WavInput): Bed["layout"] {
  const map = mapOfMask(channelMask, channels);
  // Many programs label every file by its number of channels alone.
  if (map && PERHAPS[channels]) {
    reportWarnings([
      `${path} labels its channels ${map.join(", ")}, and they were placed so. If it is ambisonic, add --layout ${PERHAPS[channels]}.`,
    ]);
  }
  if (map) return map;
  const usual = USUAL[channels];
  if (usual && channelMask === 0) {
    reportWarnings([
      `${path} does not label its ${channels} channels, so they were taken as ${usual}. Say otherwise with --layout or --scene.`,
    ]);
    return usual;
  }
  const guess = PERHAPS[channels] ?? usual;
  const cure = guess
    ? `If it is ${guess}, add --layout ${guess}.`
    : `--layout takes ${BED_LAYOUTS.join(", ")}, or speakers such as FL,FR,LFE.`;
  throw new EarfieldError(
    `What are the ${channels} channels of ${path}? Its layout is ambiguous. ${cure} Otherwise place each channel with --source or --scene.`,
  );
}
