import { EarfieldError } from "../../errors.ts";
import { type FrequencyGrid, listGrid } from "../../math/frequency-grid.ts";
import { excerpt, indices } from "../../math/samples.ts";
import { mean, smoothStep } from "../../math/scalar.ts";
import { powerOf, scaleInPlace } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import { DIRECT_CYCLES } from "../../rig/profiles.ts";
import type { Rig } from "../../rig/rig.ts";
import { roomPlanOf } from "../../rig/room-plan.ts";
import type { Plant } from "../direct-plant.ts";
import type { LoadedRig } from "../loaded-rig.ts";
import { createPlantModel } from "../plant.ts";
import { copyWarning, MATCHED, noiseWarning, wiringWarnings } from "../sense/room-sense.ts";
import { unwrapRoom } from "../sense/wrapping.ts";
import { type MeasuredRoom, measuredSeats, type RoomResponses, roomSpectra } from "./measured-room.ts";
import { onsetSeconds } from "./room-onset.ts";
import { windowByFrequency } from "./room-window.ts";

/** Kept before and after each speaker's onset. */
const KEPT_SECONDS = { before: 0.005, after: 0.5 };
const MOST_LAG_SECONDS = 0.05;
/** For the level of a rig in which no speaker plays any of `MATCHED`. */
const WIDE = listGrid(indices(30).map((step) => 20 * 2 ** (step / 3)));

const plays = ({ band }: Rig["speakers"][number], hz: number): boolean =>
  !band || (band[0] <= hz && hz <= band[1]);

const modelOn = (loaded: LoadedRig, grid: FrequencyGrid, room: MeasuredRoom | RoomResponses): Plant =>
  createPlantModel(loaded, grid).quickPlantAt(measuredSeats(loaded.rig, room));

/** [listener][driver]: from the modelled arrival to the measured one. Each head has its own, as no seat is exact. */
function offsetsSeconds(
  { sampleRate, responses, delaysSamples }: RoomResponses,
  rig: Rig,
  { arrivalSeconds }: Plant,
): number[][] {
  return rig.listeners.map((_, listener) => {
    const ears = [2 * listener, 2 * listener + 1];
    return rig.speakers.map(({ band }, driver) => {
      const heardSeconds = onsetSeconds(
        ears.map((ear) => responses[driver][ear]),
        ears.map((ear) => delaysSamples[driver][ear]),
        sampleRate,
        band?.[1],
      );
      return heardSeconds - Math.min(...ears.map((ear) => arrivalSeconds[ear * responses.length + driver]));
    });
  });
}

/** `taps` taps from `first`. A response that is cut short fades out. */
function keptPart(response: Float32Array, first: number, taps: number): Float32Array {
  const part = excerpt(response, first, taps);
  return response.length > first + taps
    ? part.map((value, tap) => value * smoothStep(tap, taps, 0.8 * taps))
    : part;
}

/** Over all paths, at the frequencies that each one's speaker plays. */
function powerInBands(transfer: TransferMatrix, { speakers }: Rig, { frequenciesHz }: FrequencyGrid): number {
  let sum = 0;
  for (const [driver, speaker] of speakers.entries()) {
    for (let ear = 0; ear < transfer.rows; ear++) {
      for (const [bin, power] of powerOf(transfer.path(ear, driver)).entries())
        if (plays(speaker, frequenciesHz[bin])) sum += power;
    }
  }
  return sum;
}

/** The gain that brings the direct sound to the model's level. */
function matchingGain(room: MeasuredRoom, loaded: LoadedRig, matched: Plant): number {
  const gainOn = (grid: FrequencyGrid, { transfer }: Plant): number =>
    Math.sqrt(
      powerInBands(transfer, loaded.rig, grid) /
        powerInBands(roomSpectra(room.direct, room, grid), loaded.rig, grid),
    );
  const gain = gainOn(MATCHED, matched) || gainOn(WIDE, modelOn(loaded, WIDE, room));
  if (Number.isFinite(gain)) return gain;
  throw new EarfieldError(
    `${room.name} holds no sound in the speakers' bands. Check each "band" in the rig, or measure again.`,
  );
}

/** Brings a measurement to the level and time of the rig's model, with one gain and one delay for all its paths. */
export function calibrateRoom(
  stored: RoomResponses,
  loaded: LoadedRig,
): { room: MeasuredRoom; warnings: string[] } {
  const { measurement, warnings } = unwrapRoom(stored);
  const { name, sampleRate, responses, delaysSamples } = measurement;
  const { rig } = loaded;
  const model = modelOn(loaded, MATCHED, measurement);
  const drivers = indices(responses.length);
  const noisy = noiseWarning(measurement, rig);
  const offsets = offsetsSeconds(measurement, rig, model);
  const latencySeconds = Math.min(...offsets.flat());
  const lags = offsets.map((ofListener) => ofListener.map((offset) => offset - latencySeconds));
  const longestLags = drivers.map((driver) => Math.max(...lags.map((ofListener) => ofListener[driver])));
  const latest = longestLags.indexOf(Math.max(...longestLags));
  if (longestLags[latest] > MOST_LAG_SECONDS) {
    throw new EarfieldError(
      noisy ??
        `In ${name}, speakers[${latest}] is heard ${Math.round(1000 * longestLags[latest])} ms later than its place explains. The responses must share one time origin: measure all the speakers in one recording.`,
    );
  }

  const leadTaps = Math.round(KEPT_SECONDS.before * sampleRate);
  const paths = Array.from(model.arrivalSeconds, (arrivalSeconds, path) => {
    const [ear, driver] = [Math.floor(path / drivers.length), path % drivers.length];
    const delay = delaysSamples[driver][ear];
    const first = Math.round((arrivalSeconds + offsets[ear >> 1][driver]) * sampleRate - delay - leadTaps);
    const startSeconds = (first + delay) / sampleRate - latencySeconds;
    return { response: responses[driver][ear], first, startSeconds };
  });
  const longest = Math.max(...paths.map(({ response, first }) => response.length - first));
  const taps = Math.min(longest, leadTaps + Math.round(KEPT_SECONDS.after * sampleRate));
  const kept = paths.map(({ response, first }) => keptPart(response, first, taps));
  const { cycles, longestSeconds, causal } = roomPlanOf(rig);
  const windowed = kept.map((path) => windowByFrequency(path, leadTaps, sampleRate, cycles, longestSeconds));
  const direct = kept.map((path) =>
    windowByFrequency(path, leadTaps, sampleRate, Math.min(cycles, DIRECT_CYCLES)),
  );
  const early =
    causal && kept.map((path) => windowByFrequency(path, leadTaps, sampleRate, cycles, causal.earlySeconds));
  const room: MeasuredRoom = {
    name,
    sampleRate,
    seat: measurement.seat,
    note: measurement.note,
    responses: kept,
    windowed,
    early,
    direct,
    startSeconds: Float64Array.from(paths, ({ startSeconds }) => startSeconds),
    lagSeconds: Float64Array.from(drivers, (driver) => mean(lags.map((ofListener) => ofListener[driver]))),
  };
  const gain = matchingGain(room, loaded, model);
  for (const response of [...kept, ...windowed, ...(early ?? []), ...direct]) scaleInPlace(response, gain);

  const fullRange = drivers.filter((driver) => [300, 2000].every((hz) => plays(rig.speakers[driver], hz)));
  // Noise or a copy would be taken for any fault of the wiring.
  const spoilt = noisy ?? copyWarning(measurement, model, fullRange);
  if (spoilt) return { room, warnings: [...warnings, spoilt] };
  const heard = roomSpectra(direct, room, MATCHED);
  const miswired = wiringWarnings({ measurement, heard, model, lagSeconds: lags, drivers: fullRange });
  return { room, warnings: [...warnings, ...miswired] };
}
