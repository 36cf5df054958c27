import { EarfieldError } from "../errors.ts";
import { unit } from "../geometry/vector.ts";
import { applyDelay, listGrid } from "../math/frequency-grid.ts";
import { mean, powerToDb, smoothStep } from "../math/scalar.ts";
import { addConjugateProduct, powerOf, scaleInPlace } from "../math/spectrum.ts";
import { createSpectrumSampler } from "../math/spectrum-sampler.ts";
import { seatsOf } from "../rig/rig.ts";
import type { Plant } from "./direct-plant.ts";
import type { LoadedRig } from "./loaded-rig.ts";
import type { MeasuredRoom } from "./measured-room.ts";
import { createPlantModel } from "./plant.ts";
import { DIRECT_CYCLES, windowByFrequency, windowCyclesOf } from "./room-window.ts";

/** A room's responses as their files hold them: at any level, and after any delay that they share. */
export interface RoomResponses {
  name: string;
  sampleRate: number;
  /** [driver][ear] */
  responses: Float32Array[][];
  /** [driver][ear]: to be added to each response. */
  delaysSamples: number[][];
}

/** Kept before and after each speaker's onset. */
const KEPT_SECONDS = { before: 0.005, after: 0.5 };
/** A sound starts where it first reaches this share of its peak. */
const ONSET_SHARE = 0.2;
/** Where heads and speakers differ least, so that level, side and polarity can be compared with the model's. */
const MATCHED = listGrid(Array.from({ length: 12 }, (_, step) => 300 * 2 ** (step / 4)));
const POLARITY_BINS = 5;
const LAG_SECONDS = { odd: 0.001, most: 0.05 };
/** A speaker 15° to one side is clearly louder in that ear. */
const LATERAL_SINE = 0.25;
const WRONG_SIDE_DB = -1.5;

/** When a speaker is first heard by any ear, in samples. */
function onsetSamples(responses: Float32Array[], delaysSamples: number[]): number {
  const peaks = responses.map((response) => response.reduce((most, tap) => Math.max(most, Math.abs(tap)), 0));
  const threshold = ONSET_SHARE * Math.max(...peaks);
  const onsets = responses.map((response, ear) => {
    const tap = response.findIndex((value) => Math.abs(value) >= threshold);
    if (tap < 0) return Number.POSITIVE_INFINITY;
    const [before, after] = [Math.abs(response[tap - 1] ?? 0), Math.abs(response[tap])];
    return delaysSamples[ear] + tap - (after - threshold) / (after - before);
  });
  return Math.min(...onsets);
}

/** `taps` taps from `first`, which may lie before the start. A response that is cut short fades out. */
function excerpt(response: Float32Array, first: number, taps: number): Float32Array {
  const isCut = response.length > first + taps;
  return new Float32Array(taps).map(
    (_, tap) => (response[first + tap] ?? 0) * (isCut ? smoothStep(tap, taps, 0.8 * taps) : 1),
  );
}

/** What looks miswired, from the direct sound's spectra, [ear][driver], beside the model's. */
function wiringWarnings(
  room: MeasuredRoom,
  heard: Float64Array[],
  model: Plant,
  fullRange: number[],
): string[] {
  const drivers = room.lagSeconds.length;
  const levelDb = (ear: number, driver: number): number =>
    powerToDb(mean(powerOf(heard[ear * drivers + driver])));
  const sides = fullRange.flatMap((driver) => {
    const [, left] = unit(model.sources[0][driver]);
    return Math.abs(left) < LATERAL_SINE ? [] : Math.sign(left) * (levelDb(0, driver) - levelDb(1, driver));
  });
  if (mean(sides) < WRONG_SIDE_DB) {
    return [
      `In ${room.name}, speakers at the side are louder in the far ear. The microphones or the speakers were swapped: correct that, and measure again.`,
    ];
  }

  const likeness = fullRange.map((driver) => {
    const sum = new Float64Array(2 * model.transfer.bins);
    for (const ear of [0, 1]) {
      addConjugateProduct(sum, model.transfer.path(ear, driver), heard[ear * drivers + driver]);
    }
    applyDelay(sum, MATCHED, -room.lagSeconds[driver]);
    return sum.subarray(0, 2 * POLARITY_BINS);
  });
  const [first] = fullRange;
  return fullRange.flatMap((driver, at) => {
    const warnings: string[] = [];
    const lateSeconds = room.lagSeconds[driver] - room.lagSeconds[first];
    if (Math.abs(lateSeconds) > LAG_SECONDS.odd) {
      warnings.push(
        `In ${room.name}, speakers[${driver}] is heard ${(1000 * Math.abs(lateSeconds)).toFixed(1)} ms ${lateSeconds > 0 ? "later" : "sooner"} than its place explains, beside speakers[${first}]. Check the distances in the rig, and that the responses were not trimmed one by one.`,
      );
    }
    const agreement = likeness[at].reduce((sum, value, index) => sum + value * likeness[0][index], 0);
    if (agreement < -0.7 * Math.hypot(...likeness[at]) * Math.hypot(...likeness[0])) {
      warnings.push(
        `In ${room.name}, speakers[${driver}] and speakers[${first}] have opposite polarity. Swap the wires of one or give it "invert": true, and measure again.`,
      );
    }
    return warnings;
  });
}

/** Brings a measurement to the level and time of the rig's model, with one gain and one delay for all its paths. */
export function calibrateRoom(
  { name, sampleRate, responses, delaysSamples }: RoomResponses,
  loaded: LoadedRig,
): { room: MeasuredRoom; warnings: string[] } {
  const { rig } = loaded;
  const model = createPlantModel(loaded, MATCHED).quickPlantAt(seatsOf(rig));
  const drivers = responses.length;
  const paths = Array.from(model.arrivalSeconds, (_, path) => [Math.floor(path / drivers), path % drivers]);
  const offsets = responses.map((ofDriver, driver) => {
    const arrivals = ofDriver.map((_, ear) => model.arrivalSeconds[ear * drivers + driver]);
    return onsetSamples(ofDriver, delaysSamples[driver]) / sampleRate - Math.min(...arrivals);
  });
  const latencySeconds = Math.min(...offsets);
  const lagSeconds = Float64Array.from(offsets, (offset) => offset - latencySeconds);
  const latest = lagSeconds.indexOf(Math.max(...lagSeconds));
  if (lagSeconds[latest] > LAG_SECONDS.most) {
    throw new EarfieldError(
      `In ${name}, speakers[${latest}] is heard ${Math.round(1000 * lagSeconds[latest])} ms later than its place explains. The responses must share one time origin: measure all the speakers in one recording.`,
    );
  }

  const leadTaps = Math.round(KEPT_SECONDS.before * sampleRate);
  const firstTaps = paths.map(([ear, driver], path) =>
    Math.round(
      (model.arrivalSeconds[path] + offsets[driver]) * sampleRate - delaysSamples[driver][ear] - leadTaps,
    ),
  );
  const longest = Math.max(
    ...paths.map(([ear, driver], path) => responses[driver][ear].length - firstTaps[path]),
  );
  const taps = Math.min(longest, leadTaps + Math.round(KEPT_SECONDS.after * sampleRate));
  const kept = paths.map(([ear, driver], path) => excerpt(responses[driver][ear], firstTaps[path], taps));
  const cycles = windowCyclesOf(rig.design);
  const [windowed, direct] = [cycles, Math.min(cycles, DIRECT_CYCLES)].map((count) =>
    kept.map((response) => windowByFrequency(response, leadTaps, sampleRate, count)),
  );
  const startSeconds = Float64Array.from(
    paths,
    ([ear, driver], path) => (firstTaps[path] + delaysSamples[driver][ear]) / sampleRate - latencySeconds,
  );

  const heard = direct.map(createSpectrumSampler(MATCHED, sampleRate, direct[0].length));
  for (const [path, spectrum] of heard.entries()) applyDelay(spectrum, MATCHED, startSeconds[path]);
  const heardPower = mean(heard.map((spectrum) => mean(powerOf(spectrum))));
  const gain = Math.sqrt(mean(powerOf(model.transfer.data)) / heardPower);
  for (const response of [...kept, ...windowed, ...direct]) scaleInPlace(response, gain);

  const room = { name, sampleRate, responses: kept, windowed, direct, startSeconds, lagSeconds };
  const fullRange = [...rig.speakers.keys()].filter((driver) => {
    const { band } = rig.speakers[driver];
    return !band || (band[0] <= MATCHED.frequenciesHz[0] && band[1] >= 2000);
  });
  return { room, warnings: wiringWarnings(room, heard, model, fullRange) };
}
