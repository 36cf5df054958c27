import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { seededNoise } from "../../../test-support/random.ts";
import { readHead } from "../../../test-support/raw-heads.ts";
import {
  asWavFiles,
  imageRoom,
  listeningRoom,
  preEchoDb,
  scoreInRoom,
  sidestepped,
} from "../../../test-support/rooms.ts";
import { hasSharedData } from "../../../test-support/shared-data.ts";
import { analyzeRig } from "../../analysis/analyze.ts";
import { placeSpeakers } from "../../analysis/place/place.ts";
import { Designer } from "../../design/designer.ts";
import { CENTRED_POSE } from "../../geometry/pose.ts";
import { fromSpherical } from "../../geometry/vector.ts";
import { loadKemar } from "../../load/bundled-heads.ts";
import { loadRig } from "../../load/load-rig.ts";
import { realFft } from "../../math/fft.ts";
import { listGrid } from "../../math/frequency-grid.ts";
import { createPlantModel } from "../plant.ts";
import { windowByFrequency } from "./room-window.ts";

const places = [30, -30].map((azimuth) => fromSpherical(azimuth, 0, 2));
const speakers = places.map((position) => ({ position }));

async function load(room, more = {}, sampleRate = 48_000) {
  const { measured, readFile } = asWavFiles(room, sampleRate);
  return loadRig({ speakers, measured, ...more }, { readFile });
}

const kemar = await loadKemar();
const anechoic = imageRoom(kemar, places, CENTRED_POSE, 0, 1024);
const changed = (room, change) => room.map((ears, speaker) => ears.map((ear) => change(ear, speaker)));
const delayed = (response, taps, gain = 1) => {
  const longer = new Float32Array(response.length + taps);
  longer.set(
    response.map((tap) => gain * tap),
    taps,
  );
  return longer;
};

describe("the window", () => {
  it("keeps a reflection at low frequencies, and drops it at high ones", () => {
    const response = new Float32Array(4096);
    [response[240], response[240 + 288]] = [1, 0.5];
    const spectrum = realFft(windowByFrequency(response, 240, 48_000, 16), 4096);
    for (let bin = 5; bin < 2000; bin++) {
      const hz = (bin * 48_000) / 4096;
      const gain = Math.hypot(spectrum[2 * bin], spectrum[2 * bin + 1]);
      // 16 cycles are flat for 6 ms up to 1.3 kHz, and over by then from 2.7 kHz, give or take half an octave.
      if (hz < 800) expect(gain).toBeCloseTo(Math.sqrt(1.25 + Math.cos(2 * Math.PI * hz * 0.006)), 2);
      if (hz > 4000) expect(gain).toBeCloseTo(1, 2);
    }
  });
});

describe("a measured plant", () => {
  const plantOf = (loaded) =>
    createPlantModel(loaded, listGrid([500, 1000, 3000, 6000])).plantAt([CENTRED_POSE]).transfer.data;

  it("is the same after any common gain and delay", async () => {
    const wanted = plantOf(await load(anechoic, {}, kemar.sampleRate));
    await fc.assert(
      fc.asyncProperty(
        fc.nat(20_000),
        fc.double({ min: 1e-4, max: 100, noNaN: true }),
        async (taps, gain) => {
          const loaded = await load(
            changed(anechoic, (ear) => delayed(ear, taps, gain)),
            {},
            kemar.sampleRate,
          );
          expect(loaded.warnings).toEqual([]);
          for (const [at, value] of plantOf(loaded).entries()) expect(value).toBeCloseTo(wanted[at], 3);
        },
      ),
      { seed: 9, numRuns: 4 },
    );
  });

  it("names swapped channels, a reversed speaker, and responses with no common origin", async () => {
    const warningsOf = async (room) => (await load(room, {}, kemar.sampleRate)).warnings;
    const second = (taps, gain) =>
      changed(anechoic, (ear, speaker) => (speaker ? delayed(ear, taps, gain) : ear));
    expect(await warningsOf(anechoic.toReversed())).toEqual([expect.stringContaining("swapped")]);
    expect(await warningsOf(second(0, -1))).toEqual([expect.stringContaining("opposite polarity")]);
    expect(await warningsOf(second(132, 1))).toEqual([expect.stringContaining("3.0 ms later")]);
    await expect(warningsOf(second(9000, 1))).rejects.toThrow("one time origin");
  });

  it("gives finite filters for any responses and pose", async () => {
    const noise = [0, 1].map((speaker) => [0, 1].map((ear) => seededNoise(3000, 2 * speaker + ear)));
    const designer = new Designer(await load(noise));
    for (const position of [[0, 0, 0], places[0], [40, 40, 0]]) {
      const { taps } = designer.design([{ position, yaw: 30, pitch: 0, roll: 0 }]);
      expect(taps.every((path) => path.every((tap) => Math.abs(tap) < 2))).toBe(true);
    }
  });

  it("is named by the analyser, and serves placement", async () => {
    const { measured, readFile } = asWavFiles(anechoic, kemar.sampleRate);
    const own = await analyzeRig({ speakers, measured }, { readFile });
    expect(own).toMatchObject({ listeningHead: "the head measured in 0.wav and 1.wav", isDesignHead: true });
    const other = await analyzeRig({ speakers, measured }, { readFile, playback: "sphere" });
    expect(other).toMatchObject({ listeningHead: "rigid sphere", isDesignHead: false });
    const placed = await placeSpeakers({ speakers, measured }, { readFile, choose: 2, bands: [[500, 2000]] });
    expect(placed.listeningHead).toBe(own.listeningHead);
  });
});

describe.skipIf(!hasSharedData)("filters for a measured seat", () => {
  it("beat the default ones in a real room, also 2 cm off, and do not pre-ring", async () => {
    const room = await listeningRoom();
    const fitted = new Designer(await load(room)).design();
    const generic = new Designer(await loadRig({ speakers })).design();
    for (const heard of [room, sidestepped(room, places, 0.02)]) {
      const [after, before] = [fitted, generic].map((filters) => scoreInRoom(filters, heard));
      expect(after[0]).toBeGreaterThan(before[0] + 1.5);
      expect(after[1]).toBeGreaterThan(before[1] + 2.5);
    }
    expect(preEchoDb(fitted, room)).toBeLessThan(-50);
    const exact = new Designer(await load(room, { design: { profile: "exact" } })).design();
    expect(preEchoDb(exact, room)).toBeLessThan(-40);
  });

  it("follow a KU100 that leaves it", async () => {
    const head = await readHead("thk_ku100_L2702");
    const moved = { ...CENTRED_POSE, position: [0, 0.08, 0], yaw: 10 };
    const designer = new Designer(await load(imageRoom(head, places, CENTRED_POSE, 0)));
    const there = imageRoom(head, places, moved, 0);
    expect(scoreInRoom(designer.design(), there)[0]).toBeLessThan(8);
    expect(scoreInRoom(designer.design([moved]), there)[0]).toBeGreaterThan(20);
  });
});
