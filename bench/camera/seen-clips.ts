import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { faceModelFiles } from "../../scripts/face-model-files.ts";
import { createFaceFollower } from "../../src/devices/camera/vision/face-follower.ts";
import { type FaceNetworks, loadFaceNetworks } from "../../src/devices/camera/vision/face-networks.ts";
import type { Picture } from "../../src/devices/camera/vision/picture.ts";
import type { SeenFrame } from "../../src/tracking/camera/seen-face.ts";
import { sharedPath } from "../../test-support/shared-data.ts";

export const VARIANTS = ["as-is", "mirrored", "darker", "grain", "all"] as const;
export type Variant = (typeof VARIANTS)[number];

/** A clip's JSON. The photographs of real people have no lens. */
export interface ClipInfo {
  width: number;
  height: number;
  fps: number;
  diagonalDeg?: number;
  verticalDeg?: number;
  filter?: string;
  lens?: { position: [number, number, number]; yaw: number; pitch: number };
}

/** A row of a clip's CSV: centimetres and degrees from the seat. */
export type Truth = { segment: string } & Record<
  "seconds" | "x_cm" | "y_cm" | "z_cm" | "yaw" | "pitch" | "roll",
  number
>;

export interface SeenClip {
  /** `info` and `truth` are mirrored where the picture is. */
  info: ClipInfo;
  frames: { timeMs: number; truth: Truth; seen: SeenFrame }[];
}

const FOLDER = sharedPath("data/camera");
const FRAMES_PER_SECOND = 15;
/** Pixel values fall to 35%, which is about a tenth of the light. */
const DARKEN = "lutyuv=y=16+(val-16)*0.35:u=128+(val-128)*0.35:v=128+(val-128)*0.35";

export const hasClips: boolean = existsSync(FOLDER);
export const clipNames = (): string[] =>
  readdirSync(FOLDER).flatMap((file) => (file.endsWith(".mp4") ? [file.slice(0, -4)] : []));

const has = (variant: Variant, change: Variant): boolean => variant === change || variant === "all";
const strideOf = ({ fps }: ClipInfo): number => Math.max(Math.round(fps / FRAMES_PER_SECOND), 1);
const readInfo = (name: string): ClipInfo => JSON.parse(readFileSync(join(FOLDER, `${name}.json`), "utf8"));

/** About 15 pictures for each second, or only those whose indices are `wanted`. The grain is added last, as a sensor adds it. */
export function decodeClip(name: string, variant: Variant, wanted?: readonly number[]): Picture[] {
  const info = readInfo(name);
  const { width, height } = info;
  const filters = [
    `framestep=${strideOf(info)}`,
    has(variant, "mirrored") && "hflip",
    has(variant, "darker") && DARKEN,
    has(variant, "grain") && info.filter,
    wanted && `select='${wanted.map((index) => `eq(n,${index})`).join("+")}',setpts=N/FRAME_RATE/TB`,
  ].filter(Boolean);
  const input = ["-v", "error", "-i", join(FOLDER, `${name}.mp4`), "-vf", filters.join(",")];
  const only = wanted ? ["-frames:v", String(wanted.length)] : [];
  const output = [...only, "-f", "rawvideo", "-pix_fmt", "rgba", "-"];
  const { status, stdout, stderr, error } = spawnSync("ffmpeg", [...input, ...output], {
    maxBuffer: 2 ** 31,
  });
  if (status !== 0) throw new Error(`ffmpeg could not decode ${name}: ${error ?? stderr}`);
  const bytes = 4 * width * height;
  return Array.from({ length: stdout.length / bytes }, (_, index) => ({
    width,
    height,
    data: stdout.subarray(index * bytes, (index + 1) * bytes),
  }));
}

let networks: Promise<FaceNetworks> | undefined;
export function faceNetworks(): Promise<FaceNetworks> {
  if (networks) return networks;
  const files = faceModelFiles();
  networks = loadFaceNetworks(async (name) => files[name].buffer);
  return networks;
}

/** A folder of its own for each state of the code that makes the results. */
function cacheFolder(): string {
  const vision = join(import.meta.dirname, "../../src/devices/camera/vision");
  const sources = readdirSync(vision).filter((file) => !file.endsWith(".test.ts"));
  const scripts = ["face-model-files.ts", "read-tflite.ts"].map((file) => `../../../../scripts/${file}`);
  const hash = createHash("sha256").update(readFileSync(import.meta.filename));
  for (const file of [...sources.sort(), ...scripts]) hash.update(readFileSync(join(vision, file)));
  const folder = join(tmpdir(), "earfield-seen-clips", hash.digest("hex").slice(0, 16));
  mkdirSync(folder, { recursive: true });
  return folder;
}

function readTruths(name: string, side: number): Truth[] {
  const [, ...rows] = readFileSync(join(FOLDER, `${name}.csv`), "utf8")
    .trim()
    .split("\n");
  return rows.map((row) => {
    const cells = row.split(",");
    const [seconds, , x_cm, y_cm, z_cm, yaw, pitch, roll] = cells.map(Number);
    return {
      seconds,
      segment: cells[1],
      x_cm,
      y_cm: side * y_cm,
      z_cm,
      yaw: side * yaw,
      pitch,
      roll: side * roll,
    };
  });
}

/** What the camera's pipeline sees in a clip, beside the truth. Results are kept in the temporary folder. */
export async function seenClip(name: string, variant: Variant = "as-is"): Promise<SeenClip> {
  const info = readInfo(name);
  const side = has(variant, "mirrored") ? -1 : 1;
  if (info.lens) {
    info.lens.position[1] *= side;
    info.lens.yaw *= side;
  }
  const truths = readTruths(name, side).filter((_, index) => index % strideOf(info) === 0);
  const timeMs = (index: number): number => 1000 * truths[index].seconds;
  const path = join(cacheFolder(), `${name}.${variant}`);
  if (!existsSync(path)) {
    const follow = createFaceFollower(await faceNetworks());
    const pictures = decodeClip(name, variant).slice(0, truths.length);
    const draft = `${path}.${process.pid}`;
    writeFileSync(draft, serialize(pictures.map((picture, index) => follow(picture, timeMs(index)))));
    renameSync(draft, path);
  }
  const seen: SeenFrame[] = deserialize(readFileSync(path));
  return {
    info,
    frames: seen.map((frame, index) => ({ timeMs: timeMs(index), truth: truths[index], seen: frame })),
  };
}
