import type { HrirSet } from "../../acoustics/heads/hrir-set.ts";
import { responseOf } from "../../acoustics/heads/hrir-shells.ts";
import { responseEnergies } from "../../acoustics/sense/head-cues.ts";
import { type CheckedHead, checkHeadSense } from "../../acoustics/sense/head-sense.ts";
import type { HeadSource } from "../../acoustics/sense/head-strays.ts";
import { EarfieldError } from "../../errors.ts";
import { energyOf, peakIndex } from "../../math/samples.ts";
import { RoomAsHeadError } from "./sofa-kinds.ts";

/** A head, its torso and a loudspeaker have all rung down by then. */
const LATE_AFTER_MS = 20;
/** Interaural differences that only a source at the side gives. */
const CLEAR_LEVEL_DB = 2;
const CLEAR_LAG_SECONDS = 0.0003;
const ROOM_ABOVE_DB = -20;

/** Whether the louder ear is nearly always the later one, which no head does. Time is circular here. */
export function runsBackwards(responses: Float32Array, tapCount: number, sampleRate: number): boolean {
  let later = 0;
  let earlier = 0;
  for (let start = 0; start < responses.length; start += 2 * tapCount) {
    const [left, right] = [start, start + tapCount].map((at) => responses.subarray(at, at + tapCount));
    const leftOverRightDb = 10 * Math.log10(energyOf(left) / energyOf(right));
    const leftLagTaps = ((peakIndex(left) - peakIndex(right) + 1.5 * tapCount) % tapCount) - tapCount / 2;
    if (
      !(Math.abs(leftOverRightDb) > CLEAR_LEVEL_DB) ||
      Math.abs(leftLagTaps) < CLEAR_LAG_SECONDS * sampleRate
    )
      continue;
    if (leftOverRightDb * leftLagTaps > 0) later++;
    else earlier++;
  }
  return later > 3 * earlier;
}

/** The share of all energy that arrives more than LATE_AFTER_MS after the peak of its response. */
function lateEnergyDb(hrirs: HrirSet, energies: Float64Array): number {
  const lateTaps = Math.round((LATE_AFTER_MS / 1000) * hrirs.sampleRate);
  if (hrirs.tapCount <= lateTaps) return Number.NEGATIVE_INFINITY;
  let late = 0;
  let total = 0;
  for (let index = 0; index < energies.length; index++) {
    const samples = responseOf(hrirs, index >> 1, index & 1);
    late += energyOf(samples.subarray(peakIndex(samples) + lateTaps));
    total += energies[index];
  }
  return 10 * Math.log10(late / total);
}

/** Throws if the responses cannot be a head in a free field. Otherwise gives them back, repaired, with what looks odd. */
export function checkHead(stored: HrirSet, options: HeadSource): CheckedHead {
  const { name } = stored;
  const energies = responseEnergies(stored);
  const broken = energies.findIndex((energy) => !Number.isFinite(energy));
  if (broken >= 0) {
    throw new EarfieldError(
      `${name} holds NaN or infinite samples, first in measurement ${(broken >> 1) + 1}. Remove those measurements, or export the file again.`,
    );
  }
  if (energies.every((energy) => energy === 0)) {
    throw new EarfieldError(
      `${name} holds only silence: every sample is zero. Use a file with measurements in it.`,
    );
  }
  for (const [ear, side] of ["left", "right"].entries()) {
    if (energies.every((energy, index) => index % 2 !== ear || energy === 0)) {
      throw new EarfieldError(`${name} holds only silence for the ${side} ear. Use a file with both ears.`);
    }
  }
  const { hrirs, warnings, failed } = checkHeadSense(stored, options, energies);
  const lateDb = lateEnergyDb(hrirs, energies);
  if (lateDb > ROOM_ABOVE_DB) {
    const percent = (100 * 10 ** (lateDb / 10)).toFixed(0);
    throw new RoomAsHeadError(
      name,
      `${percent}% of the energy comes over ${LATE_AFTER_MS} ms after the peak`,
    );
  }

  const silent = energies.filter((energy) => energy === 0).length;
  if (silent > 0) {
    warnings.push(
      `${silent} of the ${energies.length} responses in ${name} are silent, so speakers in those directions cannot be controlled. Remove those measurements from the file.`,
    );
  }
  return { hrirs, warnings, failed };
}
