import type { Medium } from "../../acoustics/heads/head.ts";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createHead } from "../../acoustics/plant.ts";
import {
  diffuseCoherence,
  diffuseHearing,
  EARS_APART_METRES,
  echoPower,
  type RoomAcoustics,
  radiatedPower,
} from "../../acoustics/rooms/diffuse-field.ts";
import { type MeasuredRoom, roomSpectra } from "../../acoustics/rooms/measured-room.ts";
import { speakerBodies } from "../../acoustics/spheres/bodies.ts";
import { indices } from "../../math/samples.ts";
import { addScaled, multiplyByGains, powerOf } from "../../math/spectrum.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";

/** What some drives (drivers × inputs) bring to the ears beyond the plant's own sound. */
export interface Echoes {
  /** [ear][input][bin]: the power of the part that nobody can foresee. */
  powers: Float64Array[][];
  /** Ears × inputs: measured echoes that are gone, since the head has left the place where they were measured. */
  lost?: TransferMatrix;
}

export type EchoModel = (drives: TransferMatrix) => Echoes;

/** A diffuse field. `shareAt` gives the part of its power that is left at a frequency. */
export function modelledEchoes(
  loaded: LoadedRig,
  room: RoomAcoustics,
  medium: Medium,
  shareAt: (hertz: number) => number = () => 1,
): EchoModel {
  const { frequenciesHz } = medium.grid;
  const { drivers } = speakerBodies(loaded.rig);
  const power = echoPower(room, medium.speedOfSound);
  const gainsByEar = loaded.rig.listeners.flatMap((_, listener) => {
    const hearing = diffuseHearing(createHead(loaded, listener, medium), frequenciesHz.length);
    const gains = hearing.map((gain, bin) => gain * power * shareAt(frequenciesHz[bin]));
    return [gains, gains];
  });
  return (drives) => {
    const radiated = radiatedPower(drives, drivers, medium);
    return {
      powers: gainsByEar.map((gains) => radiated.map((sent) => sent.map((value, bin) => value * gains[bin]))),
    };
  };
}

/** `metres` from where they were measured, echoes E become ρE, and new ones of power (1 − ρ²)|E|² join them. */
export function movedEchoes(room: MeasuredRoom, metres: number, { grid, speedOfSound }: Medium): EchoModel {
  const echoes = roomSpectra(room.responses, room, grid);
  addScaled(echoes.data, roomSpectra(room.direct, room, grid).data, -1);
  const coherence = grid.frequenciesHz.map((hz) => diffuseCoherence(hz, metres, speedOfSound));
  const lostShare = coherence.map((kept) => 1 - kept);
  return (drives) => {
    const lost = echoes.times(drives);
    const powers = indices(lost.rows).map((ear) =>
      indices(lost.columns).map((input) => {
        multiplyByGains(lost.path(ear, input), lostShare);
        const sum = new Float64Array(lost.bins);
        for (let driver = 0; driver < drives.rows; driver++) {
          const drive = powerOf(drives.path(driver, input));
          powerOf(echoes.path(ear, driver)).forEach((power, bin) => {
            sum[bin] += (1 - coherence[bin] ** 2) * power * drive[bin];
          });
        }
        return sum;
      }),
    );
    return { powers, lost };
  };
}

/**
 * Adds one draw of the echoes to `atEars`: complex normal, and as coherent between a head's ears as a diffuse field.
 * Only the levels mean anything afterwards. Every input meets the same draw at the same phase, so that what one input
 * gains by luck at an ear, the other loses, and few draws find the mean.
 */
export function addEchoes(
  atEars: TransferMatrix,
  { powers, lost }: Echoes,
  normal: () => number,
  { grid, speedOfSound }: Medium,
): void {
  if (lost) addScaled(atEars.data, lost.data, -1);
  const coherence = grid.frequenciesHz.map((hz) => diffuseCoherence(hz, EARS_APART_METRES, speedOfSound));
  function add(ear: number, bin: number, re: number, im: number): void {
    for (let input = 0; input < atEars.columns; input++) {
      const path = atEars.path(ear, input);
      const spread = Math.sqrt(powers[ear][input][bin] / 2);
      path[2 * bin] = Math.sqrt(path[2 * bin] ** 2 + path[2 * bin + 1] ** 2) + spread * re;
      path[2 * bin + 1] = spread * im;
    }
  }
  // Bin by bin, so that a band draws the same echoes whether or not higher ones follow it.
  coherence.forEach((alike, bin) => {
    const unlike = Math.sqrt(1 - alike ** 2);
    for (let ear = 0; ear < atEars.rows; ear += 2) {
      const [re, im] = [normal(), normal()];
      add(ear, bin, re, im);
      add(ear + 1, bin, alike * re + unlike * normal(), alike * im + unlike * normal());
    }
  });
}
