import type { JSX } from "preact";
import type { Cup } from "../rig/kinds.ts";
import { CupDrawing } from "./CupDrawing.tsx";
import { FLOOR_DB, useDriverLevelsDb } from "./use-driver-levels.ts";
import { soloedDriver } from "./walk-through.ts";

const SHADED_DB = 30;

/** Both cups, with each driver shaded by its level. */
export function Cups({ places, isNumbered }: { places: Cup["drivers"]; isNumbered?: boolean }): JSX.Element {
  const levelsDb = useDriverLevelsDb();
  const unshadedDb = Math.max(FLOOR_DB, Math.max(...levelsDb) - SHADED_DB);
  const attributesOf = (driver: number): object => {
    const levelDb = levelsDb[driver] ?? FLOOR_DB;
    return {
      "data-level-db": levelDb,
      "data-soloed": soloedDriver.value === driver,
      style: { "--level": `${(100 * Math.max(0, levelDb - unshadedDb)) / SHADED_DB}%` },
    };
  };
  return (
    <CupDrawing places={places} isNumbered={isNumbered} attributesOf={attributesOf}>
      Each cup is seen from outside. The stronger a driver's colour, the louder it is.
    </CupDrawing>
  );
}
