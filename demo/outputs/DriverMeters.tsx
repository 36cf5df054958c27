import type { JSX } from "preact";
import { FLOOR_DB, useDriverLevelsDb } from "./use-driver-levels.ts";
import { soloedDriver, toggleSolo } from "./walk-through.ts";

/** With more drivers than this, the meters shrink so that all stay in sight. */
const ROOMY_DRIVERS = 32;

/** A peak meter for each driver, over a button that plays it alone. */
export function DriverMeters(): JSX.Element {
  const levelsDb = useDriverLevelsDb();
  return (
    <div class="driver-meters" data-dense={levelsDb.length > ROOMY_DRIVERS}>
      {levelsDb.map((levelDb, driver) => (
        <div key={driver} style={{ "--level": `${100 * (1 - levelDb / FLOOR_DB)}%` }}>
          <meter
            class="visually-hidden"
            aria-label={`Level of driver ${driver + 1}`}
            aria-valuetext={levelDb > FLOOR_DB ? `${levelDb} dB` : "silent"}
            min={FLOOR_DB}
            max={0}
            value={levelDb}
          />
          <button
            type="button"
            aria-label={`Test driver ${driver + 1}`}
            aria-pressed={soloedDriver.value === driver}
            onClick={() => toggleSolo(driver)}
          >
            {driver + 1}
          </button>
        </div>
      ))}
    </div>
  );
}
