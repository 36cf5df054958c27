// Whether a file is of the kind that is wanted, by its labels and shapes alone, before any array is inflated.
import { EarfieldError } from "../../errors.ts";
import { counted } from "../counted.ts";
import type { SofaFile } from "./sofa-file.ts";
import { layoutOf, MEASUREMENT_FORMAT, type Refusal, type SofaLayout } from "./sofa-layout.ts";

const refusalFor =
  (file: SofaFile, cure: string): Refusal =>
  (contents) => {
    const convention = file.attribute("SOFAConventions");
    return new EarfieldError(`${file.name} holds ${contents}${convention && ` (${convention})`}. ${cure}`);
  };

/** The file is sound, but belongs in a rig's `measured`. */
export class RoomAsHeadError extends EarfieldError {
  constructor(file: string, evidence: string) {
    super(
      `${file} holds room responses, not a head in a free field (${evidence}). Name it as the rig's "measured", or give "head" an anechoic set.`,
    );
  }
}

export function findHeadLayout(file: SofaFile): SofaLayout {
  const convention = file.attribute("SOFAConventions");
  const refuse = refusalFor(
    file,
    "Use a file of free-field head-related responses, such as SimpleFreeFieldHRIR.",
  );
  const asRoom = (): EarfieldError => new RoomAsHeadError(file.name, convention);
  if (file.attribute(MEASUREMENT_FORMAT.attribute))
    throw new RoomAsHeadError(file.name, "measured by earfield");
  if (/headphone/i.test(convention)) throw refuse("headphone responses, not a head in a free field");
  // Two receivers may be ears in an anechoic room, which the responses themselves then show.
  const mayBeEars = file.variable("Data.IR")?.shape[1] === 2;
  if (/SRIR|DRIR|room/i.test(convention) && !mayBeEars) throw asRoom();
  const layout = layoutOf(file, refuse);
  const { receivers, type } = layout;
  if (receivers !== 2) throw refuse(`${counted(receivers, "receiver")}, not two ears`);
  if (/BRIR/i.test(convention) && type !== "FIRE" && type !== "FIR-E") throw asRoom();
  return layout;
}

/** Responses from speakers to any number of microphones, in a room or not. */
export function findRoomLayout(file: SofaFile): SofaLayout {
  const refuse = refusalFor(
    file,
    "Use impulse responses from the speakers to the ears, as earfield measure writes.",
  );
  if (/headphone/i.test(file.attribute("SOFAConventions"))) throw refuse("headphone responses");
  const layout = layoutOf(file, refuse);
  if (layout.type === "TF") throw refuse("spectra");
  return layout;
}

/** Responses from a headphone prototype's drivers to its control points. */
export function findPrototypeLayout(file: SofaFile): SofaLayout {
  const refuse = refusalFor(file, "Export impulse responses (GeneralFIR).");
  const layout = layoutOf(file, refuse, "FIR-E");
  if (layout.type === "TF") throw refuse("spectra");
  return layout;
}
