import { EarfieldError } from "../../errors.ts";
import type { WavInput } from "../../node/files/process-wav.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { BED_LAYOUTS, type Bed } from "../../scene/beds.ts";

/** WAVE_FORMAT_EXTENSIBLE masks. 5.1 is labelled with either back or side surrounds. */
const BY_MASK: Record<number, Bed["layout"]> = { 63: "5.1", 1551: "5.1", 1599: "7.1", 185919: "7.1.4" };
const USUAL: Record<number, Bed["layout"]> = { 6: "5.1", 8: "7.1", 12: "7.1.4" };
/** Ambisonic files come in several orders and scalings, and four channels may be quadraphonic. */
const PERHAPS: Record<number, Bed["layout"]> = { 4: "ambix1", 9: "ambix2", 16: "ambix3" };

/** What a file of more than two channels holds. Where that cannot be known, the user is asked. */
export function layoutOf({ path, header: { channels, channelMask } }: WavInput): Bed["layout"] {
  const usual = USUAL[channels];
  if (usual && BY_MASK[channelMask] === usual) return usual;
  if (usual && channelMask === 0) {
    reportWarnings([
      `${path} does not label its ${channels} channels, so they were taken as ${usual}. Say otherwise with --layout or --scene.`,
    ]);
    return usual;
  }
  const guess = PERHAPS[channels] ?? usual;
  const cure = guess
    ? `If it is ${guess}, add --layout ${guess}.`
    : `--layout takes ${BED_LAYOUTS.join(", ")}.`;
  throw new EarfieldError(
    `What are the ${channels} channels of ${path}? Its layout is ambiguous. ${cure} Otherwise place each channel with --source or --scene.`,
  );
}
