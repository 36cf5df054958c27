import type { Designer } from "../../design/designer.ts";
import { SceneDesigner } from "../../design/scenes/scene-designer.ts";
import { toRoomFrame } from "../../geometry/pose.ts";
import { norm, type Vector3 } from "../../geometry/vector.ts";
import { applyDelay, listGrid } from "../../math/frequency-grid.ts";
import { dbToGain } from "../../math/scalar.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { type Rig, routingOf } from "../../rig/rig.ts";

/** [tap][re, im]: e^(−jωn). */
function phasors(cyclesPerFrame: number, tapCount: number): Float64Array {
  const table = new Float64Array(2 * tapCount);
  for (let tap = 0; tap < tapCount; tap++) {
    table[2 * tap] = Math.cos(2 * Math.PI * cyclesPerFrame * tap);
    table[2 * tap + 1] = -Math.sin(2 * Math.PI * cyclesPerFrame * tap);
  }
  return table;
}

/** A direct sum, because the frequencies need not be bins of any FFT at this sample rate. */
function transform(taps: Float32Array, tables: Float64Array[], spectrum: Float64Array): void {
  tables.forEach((table, bin) => {
    let re = 0;
    let im = 0;
    for (let tap = 0; tap < taps.length; tap++) {
      re += taps[tap] * table[2 * tap];
      im += taps[tap] * table[2 * tap + 1];
    }
    spectrum[2 * bin] = re;
    spectrum[2 * bin + 1] = im;
  });
}

/**
 * Returns a function that reads the finished filters for a source (in the head's frame) as the left and right cups'
 * drives, each drivers × 1 at `frequenciesHz`. Routing, headroom and the modelling delay are undone, and the flight
 * from the source is put back, so that a perfect cup would give exactly the field of a unit source.
 */
export function createCupDrives(
  designer: Designer,
  rig: Rig,
  frequenciesHz: readonly number[],
): (source: Vector3) => TransferMatrix[] {
  const { sampleRate, seats, channels, delayFrames, headroomDb, shape } = designer;
  const sceneDesigner = new SceneDesigner(designer, [{ position: [1, 0, 0] }]);
  const tables = frequenciesHz.map((hz) => phasors(hz / sampleRate, shape.tapCount));
  const grid = listGrid(frequenciesHz);
  const routing = routingOf(rig);
  const drivers = routing.length / 2;
  return (source) => {
    const { taps } = sceneDesigner.design(seats, [toRoomFrame(seats[0], source)]);
    const lagSeconds = norm(source) / rig.speedOfSound - delayFrames / sampleRate;
    return [0, drivers].map((first) => {
      const drive = new TransferMatrix(drivers, 1, tables.length);
      for (let driver = 0; driver < drivers; driver++) {
        const { trimDb = 0, delayMs = 0, invert } = routing[first + driver];
        const gain = (invert ? -1 : 1) * dbToGain(-trimDb - headroomDb);
        transform(taps[channels[first + driver]], tables, drive.path(driver, 0));
        applyDelay(drive.path(driver, 0), grid, lagSeconds - delayMs / 1000, gain);
      }
      return drive;
    });
  };
}
