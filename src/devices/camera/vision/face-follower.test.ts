import { spawnSync } from "node:child_process";
import { describe, expect, it } from "vitest";
import { decodeClip, faceNetworks, hasClips } from "../../../../bench/camera/seen-clips.ts";
import { createFaceFollower } from "./face-follower.ts";

/** The middle of the face in each picture, as a fraction of the width. */
async function follow(pictures, stepMs = 67) {
  const look = createFaceFollower(await faceNetworks());
  const boxes = pictures.map((picture, index) => look(picture, index * stepMs).face?.box);
  return boxes.map((box) => box && { x: box.x + box.width / 2, y: box.y + box.height / 2 });
}

it("sees nobody in black, in noise or in a single pixel", async () => {
  const noise = new Uint8Array(4 * 320 * 240).map((_, at) => Math.imul(at * at, 2_654_435_761) >>> 24);
  const pictures = [noise, new Uint8Array(noise.length)].map((data) => ({ width: 320, height: 240, data }));
  const seen = await follow([...pictures, { width: 1, height: 1, data: new Uint8Array(4) }]);
  expect(seen).toEqual([undefined, undefined, undefined]);
});

describe.skipIf(!hasClips || spawnSync("ffmpeg", ["-version"]).error)("on clips", () => {
  it("finds a face at 2.5 m in a dark and grainy picture", async () => {
    for (const middle of await follow(decodeClip("sofa-78-250", "all", [0, 1, 2, 3]))) {
      expect(middle.x).toBeCloseTo(0.5, 1);
    }
  });

  it("takes nobody while the listener is turned away, and then the listener again", async () => {
    const seen = await follow(decodeClip("two-faces-turn", "as-is", [0, 12, 28, 29, 30, 50]), 700);
    expect(seen.map((middle) => middle && Math.round(10 * middle.x))).toEqual([
      5,
      5,
      undefined,
      undefined,
      undefined,
      5,
    ]);
  });

  /** The same face several times over, once for each [middle as a fraction of the width, zoom]. */
  function gallery(seat, faces, enlarged = 1) {
    const [width, height] = [640 * enlarged, 480 * enlarged];
    const data = new Uint8Array(4 * width * height).fill(110);
    for (const [middle, zoom] of faces) {
      const factor = zoom * enlarged;
      for (let y = -Math.floor(130 * factor); y < 130 * factor; y++) {
        for (let x = -Math.floor(90 * factor); x < 90 * factor; x++) {
          const from =
            4 *
            (Math.round(seat.height / 2 + y / factor) * seat.width + Math.round(seat.width / 2 + x / factor));
          data.set(seat.data.subarray(from, from + 4), 4 * ((height / 2 + y) * width + middle * width + x));
        }
      }
    }
    return { width, height, data };
  }
  const middleOf = ({ face }) => Math.round(10 * (face.box.x + face.box.width / 2)) / 10;

  it("leaves a picture on the wall for the listener when asked to choose again, but not for a neighbour", async () => {
    const [seat] = decodeClip("two-faces-turn", "as-is", [0]);
    for (const [zoom, expected] of [
      [0.5, 0.5],
      [1, 0.2],
    ]) {
      const look = createFaceFollower(await faceNetworks());
      const first = [0.2, zoom];
      const both = gallery(seat, [first, [0.5, zoom === 1 ? 0.8 : 1]]);
      look(gallery(seat, [first]), 0);
      expect(middleOf(look(both, 700))).toBe(0.2);
      const chosen = look(both, 800, true);
      expect([middleOf(chosen), middleOf(look(both, 900))]).toEqual([expected, expected]);
      expect(chosen.isChosenAnew ?? false).toBe(expected !== 0.2);
    }
  });

  it("keeps to the same person when the resolution changes", async () => {
    const [seat] = decodeClip("two-faces-turn", "as-is", [0]);
    const look = createFaceFollower(await faceNetworks());
    look(gallery(seat, [[0.2, 0.7]]), 0);
    expect(
      middleOf(
        look(
          gallery(
            seat,
            [
              [0.2, 0.7],
              [0.5, 1],
            ],
            1.5,
          ),
          100,
        ),
      ),
    ).toBe(0.2);
  });

  it("fits a face that comes back in another place as if it were new", async () => {
    const pictures = decodeClip("real-pointing04", "as-is", [207, 208, 209, 210, 211, 212]);
    const [fresh] = await follow([pictures[5]]);
    const again = (await follow(pictures)).at(-1);
    expect(Math.hypot(again.x - fresh.x, again.y - fresh.y)).toBeLessThan(0.005);
  });
});
