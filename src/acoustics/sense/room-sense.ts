import { unit } from "../../geometry/vector.ts";
import { applyDelay, listGrid } from "../../math/frequency-grid.ts";
import { energyOf, indices, peakIndex, peakOf } from "../../math/samples.ts";
import { gainToDb, mean, powerToDb } from "../../math/scalar.ts";
import { addConjugateProduct, scaleInPlace } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { Rig } from "../../rig/rig.ts";
import type { Plant } from "../direct-plant.ts";
import type { RoomResponses } from "../rooms/measured-room.ts";
import { noiseFloorOf, WOOFER_HZ } from "../rooms/room-onset.ts";
import { sidesFaults } from "./room-sides.ts";

/** Where heads and speakers differ least, so that level, side and polarity can be compared with the model's. */
export const MATCHED = listGrid(indices(12).map((step) => 300 * 2 ** (step / 4)));
const POLARITY_BINS = 5;
const OPPOSITE_COSINE = -0.7;
const ODD_LAG_SECONDS = 0.001;
const ODD_LEVEL_DB = 20;
const LEAST_PEAK_TO_NOISE_DB = 20;
/** A speaker 15° to one side is clearly louder in that ear. */
const LATERAL_SINE = 0.25;
const WRONG_SIDE_DB = -1.5;
const COPY_COSINE = 0.9999;
/** Paths that should arrive closer together than this may be alike in a simulated room. */
const DISTINCT_SAMPLES = 1.5;

/** A measurement's direct sound beside the model's, both on `MATCHED`. */
interface RoomComparison {
  measurement: RoomResponses;
  heard: TransferMatrix;
  model: Plant;
  /** [listener][driver]: how much later it is heard than the places explain. */
  lagSeconds: number[][];
  /** The drivers that play all of `MATCHED`. */
  drivers: number[];
}

/** Names the response that stands least above its noise, if that is too little. A woofer's may ring throughout. */
export function noiseWarning({ name, sampleRate, responses }: RoomResponses, rig: Rig): string | undefined {
  const [worst] = responses
    .flatMap((ears, driver) =>
      (rig.speakers[driver].band?.[1] ?? WOOFER_HZ) < WOOFER_HZ
        ? []
        : ears.map((response, ear) => ({
            driver,
            ear,
            marginDb: -gainToDb(noiseFloorOf(response, sampleRate) / peakOf(response)),
          })),
    )
    .sort((a, b) => a.marginDb - b.marginDb);
  if (!worst || worst.marginDb >= LEAST_PEAK_TO_NOISE_DB) return undefined;
  return `In ${name}, the response from speakers[${worst.driver}] to channel ${worst.ear + 1} peaks only ${Math.floor(worst.marginDb)} dB above its noise, hum or offset. Check that speaker and microphone, and measure again, louder or with a longer sweep.`;
}

/** heard · model*, at the lowest bins and without the lag, of length 1: its phase is the path's polarity. */
function likeness(
  { heard, model, lagSeconds }: RoomComparison,
  ears: number[],
  driver: number,
): Float64Array {
  const sum = new Float64Array(2 * heard.bins);
  for (const ear of ears) addConjugateProduct(sum, model.transfer.path(ear, driver), heard.path(ear, driver));
  applyDelay(sum, MATCHED, -lagSeconds[ears[0] >> 1][driver]);
  const low = sum.subarray(0, 2 * POLARITY_BINS);
  scaleInPlace(low, 1 / Math.sqrt(energyOf(low)));
  return low;
}

function cosineBetween(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let product = 0;
  for (let at = 0; at < Math.min(a.length, b.length); at++) product += a[at] * b[at];
  return product / Math.sqrt(energyOf(a) * energyOf(b));
}

const areOpposite = (a: ArrayLike<number>, b: ArrayLike<number>): boolean =>
  cosineBetween(a, b) < OPPOSITE_COSINE;

/** Names two responses of one speaker, or at one ear, that are one signal but for a gain. */
export function copyWarning(
  { name, sampleRate, responses, delaysSamples }: RoomResponses,
  { arrivalSeconds }: Plant,
  drivers: number[],
): string | undefined {
  const paths = drivers.flatMap((driver) =>
    responses[driver].map((taps, ear) => ({
      driver,
      ear,
      taps,
      peakSamples: peakIndex(taps) + delaysSamples[driver][ear],
      dueSamples: arrivalSeconds[ear * responses.length + driver] * sampleRate,
    })),
  );
  for (const [at, path] of paths.entries()) {
    const copy = paths
      .slice(at + 1)
      .find(
        (other) =>
          (other.driver === path.driver || other.ear === path.ear) &&
          other.peakSamples === path.peakSamples &&
          Math.abs(other.dueSamples - path.dueSamples) > DISTINCT_SAMPLES &&
          Math.abs(cosineBetween(other.taps, path.taps)) > COPY_COSINE,
      );
    if (!copy) continue;
    return copy.driver === path.driver
      ? `In ${name}, channels ${path.ear + 1} and ${copy.ear + 1} of speakers[${path.driver}] hold one signal, so the ears cannot be told apart. Record in stereo, with a microphone in each ear, and measure again.`
      : `In ${name}, speakers[${path.driver}] and speakers[${copy.driver}] have the same response. Give each speaker its own measurement. If one was made as the mirror image of the other, its two channels must be swapped.`;
  }
  return undefined;
}

const howLate = (seconds: number): string =>
  `${(1000 * Math.abs(seconds)).toFixed(1)} ms ${seconds > 0 ? "later" : "sooner"}`;

/** What is wrong with one listener's microphones or seat. */
function listenerFaults(room: RoomComparison, listener: number): string[] {
  const { measurement, heard, model, lagSeconds, drivers } = room;
  const [left, right] = [2 * listener, 2 * listener + 1];
  const of = lagSeconds.length > 1 ? ` of listeners[${listener}]` : "";
  const lateness = drivers.map((driver) => lagSeconds[listener][driver] - lagSeconds[0][driver]);
  const odd = lateness.findIndex((seconds) => Math.abs(seconds) > ODD_LAG_SECONDS);
  if (odd >= 0) {
    return [
      `listeners[${listener}] hears speakers[${drivers[odd]}] ${howLate(lateness[odd])} than the seat explains, beside listeners[0]. Check the seats in the rig, and that the channels are in the listeners' order.`,
    ];
  }
  const atSides = sidesFaults(measurement, listener, model.sources[listener], drivers, of);
  if (atSides.length > 0) return atSides;
  const nearSideDb = drivers.flatMap((driver) => {
    const [, side] = unit(model.sources[listener][driver]);
    const leftDb = powerToDb(energyOf(heard.path(left, driver)) / energyOf(heard.path(right, driver)));
    return Math.abs(side) < LATERAL_SINE ? [] : Math.sign(side) * leftDb;
  });
  if (mean(nearSideDb) < WRONG_SIDE_DB) {
    return [
      `speakers at the side are louder in the far ear${of}, though they do not reach it first. The ears were probably normalised one by one. Export all the responses with one gain, from microphones that match.`,
    ];
  }
  const [atLeft, atRight] = [left, right].map((ear) =>
    drivers.flatMap((driver) => [...likeness(room, [ear], driver)]),
  );
  if (!areOpposite(atLeft, atRight)) return [];
  return [`the two microphones${of} have opposite polarity. Swap the wires of one, and measure again.`];
}

/** What is wrong with one speaker, beside the first. */
function speakerFaults(room: RoomComparison, driver: number): string[] {
  const { heard, model, lagSeconds, drivers } = room;
  const [first] = drivers;
  const levelDb = (of: number): number =>
    powerToDb(
      mean([0, 1].map((ear) => energyOf(heard.path(ear, of)) / energyOf(model.transfer.path(ear, of)))),
    );
  const louderDb = levelDb(driver) - levelDb(first);
  const lateSeconds = lagSeconds[0][driver] - lagSeconds[0][first];
  return [
    Math.abs(louderDb) > ODD_LEVEL_DB &&
      `speakers[${driver}] is ${Math.round(Math.abs(louderDb))} dB ${louderDb > 0 ? "louder" : "quieter"} than its place explains, beside speakers[${first}]. Match their volumes, or give a woofer or tweeter its "band".`,
    Math.abs(lateSeconds) > ODD_LAG_SECONDS &&
      `speakers[${driver}] is heard ${howLate(lateSeconds)} than its place explains, beside speakers[${first}]. Check the distances in the rig, and that the responses were not trimmed one by one.`,
    areOpposite(likeness(room, [0, 1], driver), likeness(room, [0, 1], first)) &&
      `speakers[${driver}] and speakers[${first}] have opposite polarity. Swap the wires of one or give it "invert": true, and measure again.`,
  ].filter((fault) => fault !== false);
}

/** What looks miswired. Speakers are judged only through microphones that look right. */
export function wiringWarnings(room: RoomComparison): string[] {
  const atEars = room.lagSeconds.flatMap((_, listener) => listenerFaults(room, listener));
  const faults = atEars.length > 0 ? atEars : room.drivers.flatMap((driver) => speakerFaults(room, driver));
  return faults.map((fault) => `In ${room.measurement.name}, ${fault}`);
}
