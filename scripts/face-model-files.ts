import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { ModelFile } from "../src/devices/camera/vision/face-networks.ts";
import { readTflite } from "./read-tflite.ts";

const readPackaged = (path: string): Buffer => readFileSync(createRequire(import.meta.url).resolve(path));

/** Face Mesh's package joins its models into one file, and its loader lists where each one is. */
function unpackMesh(): Buffer {
  const pack = "@mediapipe/face_mesh/face_mesh_solution_packed_assets";
  const place = /face_landmark\.tflite", "start": (\d+), "end": (\d+)/.exec(
    `${readPackaged(`${pack}_loader.js`)}`,
  );
  if (!place) throw new Error("@mediapipe/face_mesh does not hold face_landmark.tflite.");
  return readPackaged(`${pack}.data`).subarray(Number(place[1]), Number(place[2]));
}

/** What the camera's worker downloads. The kernels are the SIMD build, since the convolver needs SIMD anyway. */
export function faceModelFiles(): Record<ModelFile, Uint8Array<ArrayBuffer>> {
  const detector = readTflite(readPackaged("@mediapipe/face_detection/face_detection_full_range.tflite"), [
    "reshaped_regressor_face_4",
    "reshaped_classifier_face_4",
  ]);
  const mesh = readTflite(unpackMesh(), ["conv2d_21", "conv2d_31"]);
  const kernels = readPackaged("@tensorflow/tfjs-backend-wasm/dist/tfjs-backend-wasm-simd.wasm");
  return {
    "kernels.wasm": new Uint8Array(kernels),
    // A development server might rewrite a .json file as a module.
    "layers.txt": new TextEncoder().encode(JSON.stringify({ detector: detector.graph, mesh: mesh.graph })),
    "detector.bin": new Uint8Array(detector.weights.buffer),
    "mesh.bin": new Uint8Array(mesh.weights.buffer),
  };
}
