import { copyFileSync, mkdirSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { bundle } from "./embed-threads.ts";

const generated = join(import.meta.dirname, "../src/generated");
export const FACE_MODEL_FOLDER: string = join(generated, "face-model");
export const FACE_MODEL_LICENCE: string = join(import.meta.dirname, "face-model-licence.txt");

/** The SIMD build alone, since the convolver needs SIMD anyway. */
const NAMES = [
  "face_mesh.js",
  "face_mesh.binarypb",
  "face_mesh_solution_packed_assets.data",
  "face_mesh_solution_packed_assets_loader.js",
  "face_mesh_solution_simd_wasm_bin.js",
  "face_mesh_solution_simd_wasm_bin.wasm",
];

function writeWhole(path: string, write: (draft: string) => void): void {
  const draft = join(generated, `face-model.${process.pid}.tmp`);
  write(draft);
  renameSync(draft, path);
}

/** Puts the face model beside a module that names each file in the way that bundlers follow. */
export async function embedFaceModel(): Promise<void> {
  const { resolve } = createRequire(import.meta.url);
  mkdirSync(FACE_MODEL_FOLDER, { recursive: true });
  const copy = (from: string, name: string): void =>
    writeWhole(join(FACE_MODEL_FOLDER, name), (draft) => copyFileSync(from, draft));
  copy(FACE_MODEL_LICENCE, "LICENCE.txt");
  const entries = NAMES.map((name) => {
    // A development server would rewrite a .js file as a module.
    const storedAs = name.replace(/\.js$/, ".txt");
    copy(resolve(`@mediapipe/face_mesh/${name}`), storedAs);
    return `  { name: "${name}", storedAs: "${storedAs}", url: () => new URL("./face-model/${storedAs}", import.meta.url) },`;
  });
  const source = `// Written by scripts/embed-face-model.ts.
/*! MediaPipe Face Mesh, copyright The MediaPipe Authors. Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0 */
export const FACE_MODEL_FILES: { name: string; storedAs: string; url: () => URL }[] = [
${entries.join("\n")}
];
export const CAMERA_WORKER_SOURCE: string = ${JSON.stringify(await bundle("src/devices/camera/camera-worker.ts"))};
`;
  writeWhole(join(generated, "face-model.ts"), (draft) => writeFileSync(draft, source));
}
