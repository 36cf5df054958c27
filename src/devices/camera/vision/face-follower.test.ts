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
    for (const middle of await follow(decodeClip("sofa-78-250", "all").slice(0, 4))) {
      expect(middle.x).toBeCloseTo(0.5, 1);
    }
  });

  it("takes nobody while the listener is turned away, and then the listener again", async () => {
    const pictures = decodeClip("two-faces-turn", "as-is");
    const seen = await follow(
      [0, 12, 28, 29, 30, 50].map((index) => pictures[index]),
      700,
    );
    expect(seen.map((middle) => middle && Math.round(10 * middle.x))).toEqual([
      5,
      5,
      undefined,
      undefined,
      undefined,
      5,
    ]);
  });

  it("fits a face that comes back in another place as if it were new", async () => {
    const pictures = decodeClip("real-pointing04", "as-is");
    const [fresh] = await follow([pictures[212]]);
    const again = (await follow(pictures.slice(207, 213))).at(-1);
    expect(Math.hypot(again.x - fresh.x, again.y - fresh.y)).toBeLessThan(0.005);
  });
});
