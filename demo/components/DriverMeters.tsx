import "./DriverMeters.css";
import type { JSX } from "preact";
import { drivers } from "../state/drivers.ts";
import { engine } from "../state/player.ts";
import { soloedDriver, toggleSolo } from "../state/walk-through.ts";
import { useSampled } from "./use-sampled.ts";

const FLOOR_DB = -72;
const REFRESH_MS = 60;
/** With more drivers than this, the meters shrink so that all stay in sight. */
const ROOMY_DRIVERS = 32;

function readLevelsDb(): number[] {
  const peaks = engine.value?.readLevels();
  return drivers.value.map(({ channel }) =>
    Math.max(FLOOR_DB, Math.round(20 * Math.log10(peaks?.[channel - 1] ?? 0))),
  );
}

/** A peak meter for each driver, over a button that plays it alone. */
export function DriverMeters(): JSX.Element {
  const levelsDb = useSampled(readLevelsDb, REFRESH_MS);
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
