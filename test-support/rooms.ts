// Rooms to design for and to listen in, built with none of the product's acoustics.
import { readFileSync } from "node:fs";
import type { HrirSet } from "../src/acoustics/heads/hrir-set.ts";
import { bandMean, colourationDb, separationDb } from "../src/analysis/scores/measures.ts";
import { spectraOf } from "../src/design/fir.ts";
import type { FilterMatrix } from "../src/dsp/filter-matrix.ts";
import { type Pose, toHeadFrame } from "../src/geometry/pose.ts";
import { dot, norm, subtract, unit, type Vector3 } from "../src/geometry/vector.ts";
import { readWav, writeWav } from "../src/io/wav.ts";
import { inverseRealFft, realFft } from "../src/math/fft.ts";
import { applyDelay, fftGrid } from "../src/math/frequency-grid.ts";
import { powerToDb, smoothStep } from "../src/math/scalar.ts";
import { addScaled } from "../src/math/spectrum.ts";
import { TransferMatrix } from "../src/math/transfer-matrix.ts";
import { seededNoise } from "./random.ts";
import { HEADLINE_BANDS_HZ } from "./score.ts";
import { sharedPath } from "./shared-data.ts";

/** [speaker][ear], at 48 kHz. */
export type Room = Float32Array[][];

export const ROOM_RATE = 48_000;
const SPEED_OF_SOUND = 343;
const FFT_SIZE = 32_768;

/** A KU100 before two speakers at ±30° and 2 m in a listening room (Pike and Romanov, BBC R&D, CC BY-SA 4.0). */
export function listeningRoom(): Promise<Room> {
  const read = async (azimuth: string): Promise<Float32Array[]> =>
    (await readWav(readFileSync(sharedPath(`data/wav/brir/BBCRD_LR_M${azimuth}.wav`)), azimuth)).channels;
  return Promise.all([read("+030"), read("-030")]);
}

/** The rig's `measured`, and a `readFile` that serves it. */
export function asWavFiles(room: Room, sampleRate = ROOM_RATE) {
  const measured = room.map((_, speaker) => `${speaker}.wav`);
  const readFile = async (path: string): Promise<Uint8Array> =>
    writeWav({ sampleRate, channels: room[measured.indexOf(path)] });
  return { measured, readFile };
}

export interface Surroundings {
  /** [axis]: the lowest and highest wall, from the seat. */
  walls: number[][];
  reflection: number;
  /** The height of a desk top, which mirrors each speaker once more for sound that leaves it towards the seat. */
  deskTopMetres?: number;
  /** Speakers face the seat. Side-on, they fall by 6 dB an octave above this. */
  beamingHz?: number;
  /** How far outside each ear the sound is picked up. */
  outsideMetres?: number;
}

/** 5 × 4.1 × 2.6 m. */
const LIVING_ROOM: Surroundings = {
  walls: [
    [-2.2, 2.8],
    [-1.8, 2.3],
    [-1.15, 1.45],
  ],
  reflection: 0.7,
};
const DESK_REFLECTION = 0.7;
const EAR_METRES = 0.09;
const SINC_REACH = 16;

interface Image {
  position: Vector3;
  facing: Vector3;
  gain: number;
}

function imagesOf(
  speaker: Vector3,
  order: number,
  { walls, reflection, deskTopMetres }: Surroundings,
): Image[] {
  const steps = Array.from({ length: 2 * order + 1 }, (_, at) => at - order);
  const cells = steps.flatMap((x) => steps.flatMap((y) => steps.map((z) => [x, y, z])));
  const forward = unit([-speaker[0], -speaker[1], 0]);
  const images = cells.flatMap((cell): Image[] => {
    const bounces = cell.reduce((sum, step) => sum + Math.abs(step), 0);
    if (bounces > order) return [];
    const [x, y, z] = walls.map(([low, high], axis) => {
      const inRoom = cell[axis] % 2 === 0 ? speaker[axis] : low + high - speaker[axis];
      return inRoom + cell[axis] * (high - low);
    });
    const facing: Vector3 = [forward[0] * (-1) ** cell[0], forward[1] * (-1) ** cell[1], 0];
    return [{ position: [x, y, z], facing, gain: reflection ** bounces }];
  });
  if (deskTopMetres === undefined) return images;
  const position: Vector3 = [speaker[0], speaker[1], 2 * deskTopMetres - speaker[2]];
  return [...images, { position, facing: forward, gain: DESK_REFLECTION }];
}

/** Adds `response` to `sum`, `frames` late, through a Hann-windowed sinc. */
function addDelayed(sum: Float64Array, response: Float64Array, frames: number): void {
  for (let first = Math.ceil(frames - SINC_REACH); first < frames + SINC_REACH; first++) {
    const radians = Math.PI * (first - frames);
    const weight = (radians ? Math.sin(radians) / radians : 1) * Math.cos(radians / (2 * SINC_REACH)) ** 2;
    const end = Math.min(response.length, sum.length - first);
    for (let tap = Math.max(0, -first); tap < end; tap++) sum[first + tap] += weight * response[tap];
  }
}

/** Image sources (Allen and Berkley 1979), each heard through the nearest measurement of `head`. */
export function imageRoom(
  head: HrirSet,
  speakers: Vector3[],
  pose: Pose,
  order = 4,
  size = 8192,
  surroundings = LIVING_ROOM,
): Room {
  const { sampleRate, tapCount, positions } = head;
  const { beamingHz, deskTopMetres, outsideMetres = 0 } = surroundings;
  const directions = Float64Array.from(positions, (value, at) => {
    const first = at - (at % 3);
    return value / Math.hypot(positions[first], positions[first + 1], positions[first + 2]);
  });
  const nearestTo = ([x, y, z]: Vector3): number => {
    let [nearest, most] = [0, -1];
    for (let at = 0; at < directions.length; at += 3) {
      const likeness = x * directions[at] + y * directions[at + 1] + z * directions[at + 2];
      if (likeness <= most) continue;
      most = likeness;
      nearest = at / 3;
    }
    return nearest;
  };
  const response = new Float64Array(tapCount);
  return speakers.map((speaker) => {
    const ears = [new Float64Array(size), new Float64Array(size)];
    for (const { position, facing, gain } of imagesOf(speaker, order, surroundings)) {
      const [source] = toHeadFrame(pose, [position]);
      const [metres, direction] = [norm(source), unit(source)];
      const nearest = nearestTo(direction);
      const offAxis = (1 - dot(facing, unit(subtract(pose.position, position)))) / 2;
      const pole = beamingHz ? Math.exp((-Math.PI * beamingHz) / (sampleRate * Math.max(offAxis, 1e-9))) : 0;
      // At a desk the head moves by less than the measurements' spacing, so the ears' lead must follow in between.
      const between = deskTopMetres === undefined ? 0 : direction[1] - directions[3 * nearest + 1];
      const leadMetres = EAR_METRES * between + outsideMetres * direction[1];
      ears.forEach((sum, ear) => {
        const start = (2 * nearest + ear) * tapCount;
        for (let tap = 0, state = 0; tap < tapCount; tap++) {
          state = pole * state + (1 - pole) * head.responses[start + tap];
          response[tap] = (state * gain) / metres;
        }
        addDelayed(
          sum,
          response,
          ((metres + (ear ? leadMetres : -leadMetres)) / SPEED_OF_SOUND) * sampleRate,
        );
      });
    }
    return ears.map((sum) => Float32Array.from(sum));
  });
}

/**
 * A room measured at one seat, as it might be with the head `leftMetres` to the side. The first 3 ms come from the
 * speaker, and are delayed as geometry says. Each later 2 ms is taken to come from a seeded random direction.
 */
export function sidestepped(room: Room, speakers: Vector3[], leftMetres: number): Room {
  const grid = fftGrid(FFT_SIZE, ROOM_RATE);
  const sliceTaps = 0.002 * ROOM_RATE;
  return room.map((ears, speaker) => {
    const peak = Math.max(...ears.map((ear) => ear.reduce((most, tap) => Math.max(most, Math.abs(tap)), 0)));
    const onset = Math.min(
      ...ears.map((ear) => ear.findIndex((tap) => Math.abs(tap) > 0.2 * peak)).filter((tap) => tap >= 0),
    );
    const noise = seededNoise(ears[0].length, 1 + speaker);
    const largest = noise.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
    const passed = (tap: number, slice: number): number =>
      slice < 0 ? 1 : smoothStep((tap - onset) / sliceTaps - 1.5 - slice, -0.25, 0.25);
    return ears.map((ear) => {
      const sum = new Float64Array(FFT_SIZE + 2);
      for (let slice = 0; slice * sliceTaps < ear.length; slice++) {
        const spectrum = realFft(
          ear.map((value, tap) => value * (passed(tap, slice - 1) - passed(tap, slice))),
          FFT_SIZE,
        );
        const fromLeft = slice === 0 ? unit(speakers[speaker])[1] : noise[slice] / largest;
        applyDelay(spectrum, grid, (-fromLeft * leftMetres) / SPEED_OF_SOUND);
        addScaled(sum, spectrum, 1);
      }
      return Float32Array.from(inverseRealFft(sum).subarray(0, ear.length));
    });
  });
}

/** The share, in dB, of what the left ear gets from its input that comes between two times from the peak. */
function shareDb(filters: FilterMatrix | null, room: Room, fromSeconds: number, toSeconds: number): number {
  const atEars = filters ? plantOf(room).times(spectraOf(filters, FFT_SIZE)) : plantOf(room);
  const heard = inverseRealFft(atEars.path(0, 0)).map((tap) => tap * tap);
  const peak = heard.indexOf(heard.reduce((most, power) => Math.max(most, power)));
  const [from, to] = [fromSeconds, toSeconds].map((seconds) => Math.max(0, peak + seconds * ROOM_RATE));
  const energyOf = (powers: Float64Array): number => powers.reduce((sum, power) => sum + power, 0);
  return powerToDb(energyOf(heard.subarray(from, to)) / energyOf(heard));
}

/** What reaches the left ear from its input more than 5 ms before the peak, beside all that it gets, in dB. */
export const preEchoDb = (filters: FilterMatrix, room: Room): number => shareDb(filters, room, -1, -0.005);

/** The same for what comes more than 5 ms after the peak. Null is no filters. */
export const echoDb = (filters: FilterMatrix | null, room: Room): number => shareDb(filters, room, 0.005, 1);

function plantOf(room: Room): TransferMatrix {
  const plant = new TransferMatrix(room[0].length, room.length, FFT_SIZE / 2 + 1);
  for (const [speaker, ears] of room.entries())
    for (const [ear, response] of ears.entries())
      plant.path(ear, speaker).set(realFft(response.subarray(0, FFT_SIZE), FFT_SIZE));
  return plant;
}

/** Separation in each headline band with every echo counted, then side and centre colouration. Null is no filters. */
export function scoreInRoom(filters: FilterMatrix | null, room: Room, sampleRate = ROOM_RATE): number[] {
  const grid = fftGrid(FFT_SIZE, sampleRate);
  const plant = plantOf(room);
  const atEars = filters ? plant.times(spectraOf(filters, FFT_SIZE)) : plant;
  const curve = separationDb(atEars);
  const { side, centre } = colourationDb(atEars, plant, grid);
  return [...HEADLINE_BANDS_HZ.map(([lowHz, highHz]) => bandMean(curve, grid, lowHz, highHz)), side, centre];
}
