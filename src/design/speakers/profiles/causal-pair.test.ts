import { describe, expect, it } from "vitest";
import { movingDesk } from "../../../../test-support/moving-desk.ts";
import { readHead } from "../../../../test-support/raw-heads.ts";
import { asWavFiles, imageRoom, preEchoDb, scoreInRoom } from "../../../../test-support/rooms.ts";
import { hasSharedData } from "../../../../test-support/shared-data.ts";
import { CENTRED_POSE } from "../../../geometry/pose.ts";
import { loadKemar } from "../../../load/bundled-heads.ts";
import { loadRig } from "../../../load/load-rig.ts";
import { realFft } from "../../../math/fft.ts";
import { gainToDb } from "../../../math/scalar.ts";
import { parseRig } from "../../../rig/parse-rig.ts";
import { Designer } from "../../designer.ts";
import { peakGain } from "../../fir.ts";

const desktop = parseRig("desktop");
const places = desktop.speakers.map(({ position }) => position);
const aside = (metres) => ({ ...CENTRED_POSE, position: [0, metres, 0] });

async function designerFor(room, design = {}, sampleRate = 48_000) {
  const { measured, readFile } = asWavFiles(room, sampleRate);
  return new Designer(
    await loadRig({ ...desktop, measured, design: { ...desktop.design, ...design } }, { readFile }),
  );
}

const kemar = await loadKemar();
const room = imageRoom(kemar, places, CENTRED_POSE, 4);
const designer = await designerFor(room, {}, kemar.sampleRate);

function differenceDb(first, second) {
  let [error, energy] = [0, 0];
  first.taps.forEach((taps, path) => {
    taps.forEach((tap, at) => {
      error += (tap - second.taps[path][at]) ** 2;
      energy += tap ** 2;
    });
  });
  return 10 * Math.log10(error / energy);
}

describe("filters for a measured pair", () => {
  it("are long and 4 ms late, 2 ms with lowDelay, and short where the rig states its window or length", async () => {
    const layoutOf = async (design) => {
      const { shape, delayFrames } = await designerFor(room, design, kemar.sampleRate);
      return [shape.tapCount, Math.round(delayFrames / 48)];
    };
    expect(await layoutOf({})).toEqual([8192, 4]);
    expect(await layoutOf({ lowDelay: true })).toEqual([8192, 2]);
    expect(await layoutOf({ windowCycles: 16 })).toEqual([2048, 4]);
    expect(await layoutOf({ taps: 512 })).toEqual([512, 4]);
  });

  it("are the same for a microphone of the opposite polarity", async () => {
    const inverted = room.map((ears) => ears.map((ear) => ear.map((tap) => -tap)));
    const filters = (await designerFor(inverted, {}, kemar.sampleRate)).design();
    expect(differenceDb(designer.design(), filters)).toBeLessThan(-60);
  });

  it("play the treble that a measurement at 16 kHz does not hold", async () => {
    const slow = room.map((ears) => ears.map((ear) => ear.filter((_, tap) => tap % 3 === 0)));
    const spectrum = realFft((await designerFor(slow, {}, kemar.sampleRate / 3)).design().taps[0], 8192);
    const levelAt = (hz) =>
      gainToDb(Math.hypot(...spectrum.subarray(2 * Math.round(hz / 5.86)).subarray(0, 2)));
    expect(Math.abs(levelAt(12_000) - levelAt(50))).toBeLessThan(6);
  });

  it("change little in a millimetre, and never drive 3.2 dB above the seat", () => {
    const seatPeak = peakGain(designer.design());
    for (const metres of [0, 0.01, 0.05, 0.2, 0.6]) {
      const filters = designer.design([aside(metres)]);
      expect(gainToDb(peakGain(filters) / seatPeak)).toBeLessThan(3.2);
      // A millimetre alone turns 20 kHz by 0.14 radians between the speakers.
      expect(differenceDb(filters, designer.design([aside(metres + 0.001)]))).toBeLessThan(-15);
    }
  });

  it("follow a step sideways when the speakers stand further off than the rig says", async () => {
    const further = places.map(([front, left]) => [front + 0.25, left, 0]);
    const [seat, there] = [0, 0.2].map((metres) => imageRoom(kemar, further, aside(metres), 0, 1024));
    const { sampleRate } = kemar;
    const { measured, readFile } = asWavFiles(seat, sampleRate);
    const rigs = [
      await loadRig({ ...desktop, sampleRate, measured }, { readFile }),
      await loadRig({ ...desktop, sampleRate }),
    ];
    const [filters, preset] = rigs.map((rig) => new Designer(rig).design([aside(0.2)]));
    const [after, before] = [filters, preset].map((each) => scoreInRoom(each, there, kemar.sampleRate)[0]);
    expect(after).toBeGreaterThan(before + 3);
  });

  it.skipIf(!hasSharedData)(
    "cancel a desk's echoes with no pre-echo, and follow a head that leaves the seat",
    async () => {
      const { measured, heardAt } = movingDesk(await readHead("ari_nh14"), places, 50);
      const [long, short] = [await designerFor(measured), await designerFor(measured, { windowCycles: 16 })];
      const [seat, near] = [0, 0.02].map((metres) => heardAt(aside(metres)));
      const [low, , , side, centre] = scoreInRoom(long.design(), seat);
      expect(low).toBeGreaterThan(scoreInRoom(short.design(), seat)[0] + 6);
      expect(Math.max(side, centre)).toBeLessThan(2.2);
      expect(preEchoDb(long.design(), seat)).toBeLessThan(-40);
      const [nearLow, nearMiddle] = scoreInRoom(long.design([aside(0.02)]), near);
      expect(nearLow).toBeGreaterThan(12);
      expect(nearMiddle).toBeGreaterThan(9);
    },
  );
});
