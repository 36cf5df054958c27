import { expect, it } from "vitest";
import { createPlantModel } from "../../src/acoustics/plant.ts";
import { Designer } from "../../src/design/designer.ts";
import { loadRig } from "../../src/load/load-rig.ts";
import { fftGrid } from "../../src/math/frequency-grid.ts";
import { gainToDb } from "../../src/math/scalar.ts";
import { TransferMatrix } from "../../src/math/transfer-matrix.ts";
import { parseRig } from "../../src/rig/parse-rig.ts";
import { loudnessLufs, piece, STEREO } from "../../test-support/loudness-study.ts";
import { heardThrough, MUSIC_FFT_SIZE } from "../../test-support/music-study.ts";
import { FIRST_VOLUME, pieceGainOnRig } from "./built-in-level.ts";

it.each(["desktop", "laptop"])(
  "on %s, heard by the head of its design, the piece has an ordinary loudness, opens at each ear, and keeps its loudness in bypass",
  async (name) => {
    const rig = parseRig(name);
    const loaded = await loadRig(rig);
    const designer = new Designer(loaded);
    const bars = piece(designer);
    const [drive, plainDrive] = [designer.design(), designer.bypass()].map((filters) =>
      heardThrough(filters),
    );
    const outputLufs = loudnessLufs(drive, bars) + gainToDb(FIRST_VOLUME * pieceGainOnRig(rig));
    expect(Math.abs(outputLufs + 23)).toBeLessThan(1);

    const { transfer } = createPlantModel(loaded, fftGrid(MUSIC_FFT_SIZE, rig.sampleRate)).plantAt(
      designer.seats,
    );
    const [filtered, plain] = [drive, plainDrive].map((spectra) => transfer.times(spectra));
    for (const programme of [bars, STEREO])
      expect(Math.abs(loudnessLufs(plain, programme) - loudnessLufs(filtered, programme))).toBeLessThan(1);

    const leftOverRightDb = (heard: TransferMatrix, bar: number): number => {
      const [left, right] = [0, 1].map((ear) => {
        const atEar = new TransferMatrix(1, 2, heard.bins);
        for (const input of [0, 1]) atEar.path(0, input).set(heard.path(ear, input));
        return loudnessLufs(atEar, [bars[bar]]);
      });
      return left - right;
    };
    expect(leftOverRightDb(filtered, 0)).toBeGreaterThan(leftOverRightDb(plain, 0) + 3);
    expect(leftOverRightDb(filtered, 1)).toBeLessThan(leftOverRightDb(plain, 1) - 3);
  },
);
