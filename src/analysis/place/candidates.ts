import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createPlantModel } from "../../acoustics/plant.ts";
import { EarfieldError } from "../../errors.ts";
import { distance } from "../../geometry/vector.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { checkLayout } from "../../rig/check-layout.ts";
import { methodsFor } from "../../rig/methods.ts";
import { parseRig } from "../../rig/parse-rig.ts";
import { type Rig, type RigInput, type Speaker, seatsOf } from "../../rig/rig.ts";
import { rigSchema } from "../../rig/schema/rig-schema.ts";
import { validate } from "../../rig/validate.ts";

/** Checks a rig, but not yet its layout: candidates never all stand there at once. */
export function parseCandidates(input: RigInput): Rig {
  const rig = typeof input === "string" ? parseRig(input) : input;
  if (rig?.headphones || methodsFor("binaural").some((name) => name === rig?.design?.method)) {
    throw new EarfieldError(
      "Placement chooses among speakers, and this rig has headphones. To compare layouts of a cup, analyse each one.",
    );
  }
  return validate(rigSchema, rig, "rig");
}

/** The same rig with bare points for speakers, which passes the layout check when only cabinets overlap. */
export const withoutCabinets = (rig: Rig): Rig => ({
  ...rig,
  speakers: rig.speakers.map(({ position }) => ({ position })),
});

/** Whether these speakers can stand together with the rig's listeners, by the rule that every rig meets. */
export function canStand(rig: Rig, speakers: Speaker[]): boolean {
  try {
    checkLayout({ ...rig, speakers });
    return true;
  } catch (error) {
    if (error instanceof EarfieldError) return false;
    throw error;
  }
}

/** [candidate][candidate]: true where two different candidates cannot both be chosen. */
export function clashesOf(rig: Rig): boolean[][] {
  const reach = ({ position, cabinet, baffle }: Speaker): number =>
    baffle ? distance(position, baffle.centre) : (cabinet?.radius ?? 0);
  const clash = (first: Speaker, second: Speaker): boolean =>
    distance(first.position, second.position) < 2.1 * (reach(first) + reach(second)) &&
    !canStand(rig, [first, second]);
  return rig.speakers.map((first) => rig.speakers.map((second) => first !== second && clash(first, second)));
}

/**
 * Ears × `speakers`. A cabinet is solved alone with the heads, since its neighbours are not yet known.
 * Points scatter nothing, so one solve serves them all. So it does for the caps on one baffle.
 */
export function candidatePlant(
  loaded: LoadedRig,
  speakers: Speaker[],
  frequenciesHz: number[],
  onProgress: (fraction: number) => void,
): { transfer: TransferMatrix; headNames: string[]; warnings: string[] } {
  const transfer = new TransferMatrix(2 * loaded.rig.listeners.length, speakers.length, frequenciesHz.length);
  const bodies = speakers.map(({ cabinet, baffle }, index) => (cabinet ? index : String(baffle?.centre)));
  // A measurement is of all the rig's speakers, as they stood together.
  const groups = loaded.room
    ? [loaded.rig.speakers]
    : [...new Set(bodies)].map((body) => speakers.filter((_, index) => bodies[index] === body));
  let headNames: string[] = [];
  const warnings: string[] = [];
  groups.forEach((group, done) => {
    const rig = {
      ...loaded.rig,
      speakers: group.map(({ position, cabinet, baffle }) => ({ position, cabinet, baffle })),
    };
    const model = createPlantModel({ ...loaded, rig }, listGrid(frequenciesHz));
    const part = model.plantAt(seatsOf(rig)).transfer;
    group.forEach((speaker, column) => {
      for (let ear = 0; ear < part.rows && speakers.includes(speaker); ear++) {
        transfer.path(ear, speakers.indexOf(speaker)).set(part.path(ear, column));
      }
    });
    headNames = model.headNames;
    warnings.push(...model.warnings);
    onProgress((done + 1) / groups.length);
  });
  return { transfer, headNames, warnings };
}
