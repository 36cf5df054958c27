import { startBackend } from "./kernels.ts";
import { createNetwork, type Network } from "./network.ts";
import type { NetworkGraph } from "./network-file.ts";
import { cutOut, type Picture, pointIn, type Region, sidesApart } from "./picture.ts";

export interface Mesh {
  /** As in `SeenFace`. */
  landmarks: Float32Array;
  confidence: number;
  /** The square that just holds the face, level with its eyes. */
  region: Region;
}

export interface FaceNetworks {
  /** The faces in an upright region, surest first. */
  detect(picture: Picture, within: Region): Region[];
  /** The face that roughly fills `region`, if there is one. */
  fitMesh(picture: Picture, region: Region): Mesh | undefined;
}

export type ModelFile = "kernels.wasm" | "layers.txt" | "detector.bin" | "mesh.bin";

/** Face Mesh was trained with a quarter of the face's size as a margin on each side. */
const MESH_MARGIN = 1.5;
const [RIGHT_EYE_CORNER, LEFT_EYE_CORNER] = [33, 263];
const MIN_DETECTION = 0.4;
const MIN_CONFIDENCE = 0.5;
/** For each cell of the detector's grid: a box's centre and size, and six points, of which the eyes come first. */
const NUMBERS_PER_CELL = 16;

const logistic = (logit: number): number => 1 / (1 + Math.exp(-logit));

/** BlazeFace (Bazarevsky et al. 2019, arXiv:1907.05047). Full range, as the short-range model misses faces beyond 1.4 m. */
function detect(network: Network, picture: Picture, within: Region): Region[] {
  const [boxes, logits] = network.run((input) => cutOut(picture, within, input, -1));
  const cells = Math.sqrt(logits.length);
  const likely = [...logits.keys()].filter((cell) => logistic(logits[cell]) > MIN_DETECTION);
  const faces: Region[] = [];
  for (const cell of likely.sort((a, b) => logits[b] - logits[a])) {
    const [across, down, width, height, rightX, rightY, leftX, leftY] = boxes
      .subarray(NUMBERS_PER_CELL * cell, NUMBERS_PER_CELL * (cell + 1))
      .map((pixels) => pixels / network.sidePixels);
    const centre = (index: number): number => (index + 0.5) / cells - 0.5;
    const [x, y] = pointIn(within, centre(cell % cells) + across, centre(Math.floor(cell / cells)) + down);
    const side = Math.max(width, height) * within.side;
    const face = { x, y, side, clockwiseRad: Math.atan2(leftY - rightY, leftX - rightX) };
    if (faces.every((surer) => sidesApart(surer, face) > 0.5)) faces.push(face);
  }
  return faces;
}

/** The least and the greatest of the landmarks along one axis. */
export function extentOf(landmarks: Float32Array, axis: 0 | 1): [number, number] {
  const values = landmarks.filter((_, index) => index % 3 === axis);
  return [Math.min(...values), Math.max(...values)];
}

/** Face Mesh (Kartynnik et al. 2019, arXiv:1907.06724). The larger mesh refines only the eyes and lips. */
function fitMesh(network: Network, picture: Picture, face: Region): Mesh | undefined {
  const crop = { ...face, side: MESH_MARGIN * face.side };
  const [points, [logit]] = network.run((input) => cutOut(picture, crop, input, 0));
  const confidence = logistic(logit);
  if (!(confidence > MIN_CONFIDENCE)) return undefined;
  const landmarks = points.map((pixels) => pixels / network.sidePixels);
  for (let at = 0; at < landmarks.length; at += 3) {
    landmarks.set(pointIn(crop, landmarks[at] - 0.5, landmarks[at + 1] - 0.5), at);
    landmarks[at + 2] *= crop.side;
  }
  const [[left, right], [top, bottom]] = [extentOf(landmarks, 0), extentOf(landmarks, 1)];
  const eyeLine = (axis: number): number =>
    landmarks[3 * LEFT_EYE_CORNER + axis] - landmarks[3 * RIGHT_EYE_CORNER + axis];
  const region = {
    x: (left + right) / 2,
    y: (top + bottom) / 2,
    side: Math.max(right - left, bottom - top),
    clockwiseRad: Math.atan2(eyeLine(1), eyeLine(0)),
  };
  return { landmarks, confidence, region };
}

export async function loadFaceNetworks(
  read: (name: ModelFile) => Promise<ArrayBuffer>,
): Promise<FaceNetworks> {
  const [backend, layers, detectorWeights, meshWeights] = await Promise.all([
    read("kernels.wasm").then(startBackend),
    read("layers.txt"),
    read("detector.bin"),
    read("mesh.bin"),
  ]);
  const graphs: Record<"detector" | "mesh", NetworkGraph> = JSON.parse(new TextDecoder().decode(layers));
  const detector = createNetwork(backend, graphs.detector, detectorWeights);
  const mesh = createNetwork(backend, graphs.mesh, meshWeights);
  return {
    detect: (picture, within) => detect(detector, picture, within),
    fitMesh: (picture, region) => fitMesh(mesh, picture, region),
  };
}
