import { createPlantModel } from "../../acoustics/plant.ts";
import { conditionNumber } from "../../math/condition.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { type Zone, zonesOf } from "../../rig/bands.ts";
import { headRadiusMetres } from "../../rig/head.ts";
import { type Rig, seatsOf } from "../../rig/rig.ts";

/** Nothing is cancelled below this, so one subwoofer is no fault. */
const CANCELS_FROM_HZ = 200;
/** Spread unevenly, so that an ordinary layout cannot be ill-conditioned at all of them. */
const PROBE_HZ = [530, 870, 1310, 2090, 3370];
const SINGULAR_CONDITION = 30;

/** Judged in free field: a layout that only the pinnae tell apart fails for any head but the model's. */
function isSingular(rig: Rig, drivers: number[]): boolean {
  const bare: Rig = {
    ...rig,
    speakers: drivers.map((driver) => ({ position: rig.speakers[driver].position })),
    listeners: rig.listeners.map((listener) => ({
      ...listener,
      tuning: undefined,
      head: { model: "free-field", radius: headRadiusMetres(listener.head), earAzimuth: 90 },
    })),
  };
  const model = createPlantModel(
    { rig: bare, heads: rig.listeners.map(() => null), warnings: [] },
    listGrid(PROBE_HZ),
  );
  const { transfer } = model.plantAt(seatsOf(rig));
  const matrix = new Float64Array(2 * transfer.rows * transfer.columns);
  return PROBE_HZ.every((_, bin) => {
    transfer.readBin(bin, matrix);
    return conditionNumber(matrix, transfer.rows, transfer.columns) > SINGULAR_CONDITION;
  });
}

function describe({ lowHz, highHz }: Zone): string {
  if (Number.isFinite(highHz)) return lowHz > 0 ? ` from ${lowHz} to ${highHz} Hz` : ` below ${highHz} Hz`;
  return lowHz > 0 ? ` above ${lowHz} Hz` : "";
}

/** Says what to change in a layout that can be built but cannot work. */
export function layoutWarnings(rig: Rig): string[] {
  const ears = 2 * rig.listeners.length;
  return zonesOf(rig).flatMap((zone) => {
    const { drivers, lowHz, highHz } = zone;
    const where = describe(zone);
    if (highHz <= CANCELS_FROM_HZ && (lowHz === 0 || drivers.length > 0)) return [];
    if (drivers.length === 0)
      return `No speaker plays${where}, so that is silent. Widen a speaker's band, or add one.`;
    if (drivers.length < ears) {
      const fewer = ears > 2 ? ", or remove a listener" : "";
      return `Too few speakers${where}: ${drivers.length} cannot control ${ears} ears. Add ${ears - drivers.length} more${fewer}.`;
    }
    if (!isSingular(rig, drivers)) return [];
    return `This layout is singular${where}: some speakers reach the ears alike, as when they stand very close, one above another, or mirror each other front and back as in a square. Spread them from left to right, in front; "earfield place" finds good places.`;
  });
}
