import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { bundle } from "./embed-threads.ts";
import { faceModelFiles } from "./face-model-files.ts";

const generated = join(import.meta.dirname, "../src/generated");
export const FACE_MODEL_FOLDER: string = join(generated, "face-model");
export const FACE_MODEL_LICENCE: string = join(import.meta.dirname, "face-model-licence.txt");

function writeWhole(path: string, write: (draft: string) => void): void {
  const draft = join(generated, `face-model.${process.pid}.tmp`);
  write(draft);
  renameSync(draft, path);
}

/** Puts the face model beside a module that names each file in the way that bundlers follow. */
export async function embedFaceModel(): Promise<void> {
  const files = { ...faceModelFiles(), "LICENCE.txt": readFileSync(FACE_MODEL_LICENCE) };
  mkdirSync(FACE_MODEL_FOLDER, { recursive: true });
  for (const name of readdirSync(FACE_MODEL_FOLDER)) {
    if (!(name in files)) rmSync(join(FACE_MODEL_FOLDER, name), { force: true });
  }
  for (const [name, bytes] of Object.entries(files)) {
    writeWhole(join(FACE_MODEL_FOLDER, name), (draft) => writeFileSync(draft, bytes));
  }
  const entries = Object.keys(files)
    .filter((name) => name !== "LICENCE.txt")
    .map((name) => `  { name: "${name}", url: () => new URL("./face-model/${name}", import.meta.url) },`);
  const source = `// Written by scripts/embed-face-model.ts.
/*! MediaPipe's face models and TensorFlow.js's kernels, copyright their authors. Apache License 2.0: https://www.apache.org/licenses/LICENSE-2.0 */
export const FACE_MODEL_FILES: { name: string; url: () => URL }[] = [
${entries.join("\n")}
];
export const CAMERA_WORKER_SOURCE: string = ${JSON.stringify(await bundle("src/devices/camera/camera-worker.ts"))};
`;
  writeWhole(join(generated, "face-model.ts"), (draft) => writeFileSync(draft, source));
}
