import type { FaceMesh, Options } from "@mediapipe/face_mesh";
import type { FaceReply, FaceRequest } from "./camera-protocol.ts";

declare function importScripts(url: string): void;
const scope = globalThis as unknown as {
  FaceMesh: typeof FaceMesh;
  postMessage(reply: FaceReply): void;
  onmessage(event: MessageEvent<FaceRequest>): void;
};

const OPTIONS: Options = {
  enableFaceGeometry: true,
  maxNumFaces: 1,
  // Usual for a webcam. MediaPipe's own 63° would put the head a third too near.
  cameraVerticalFovDegrees: 45,
};

/** As Blob URLs, so that neither the host's media types nor a bundler's file names matter. */
async function download(name: string, url: string): Promise<[string, string]> {
  const response = await fetch(url).catch(() => undefined);
  // A single-page host answers with its page where a file is missing.
  if (!response?.ok || response.headers.get("content-type")?.includes("html")) {
    throw new Error(`${url} is missing. Check the connection, and that the site serves this file.`);
  }
  const type = name.endsWith(".wasm") ? "application/wasm" : "text/javascript";
  return [name, URL.createObjectURL(new Blob([await response.arrayBuffer()], { type }))];
}

/** MediaPipe's path for workers never keeps its WebGL context, so it is given the little of a page it needs. */
function imitatePage(): void {
  const createScript = (): EventTarget =>
    Object.assign(new EventTarget(), {
      setAttribute: (name: string, value: string) => name === "src" && importScripts(value),
    });
  Object.assign(globalThis, {
    window: globalThis,
    document: {
      createElement: (tag: string) => (tag === "canvas" ? new OffscreenCanvas(1, 1) : createScript()),
      body: { appendChild: (script: EventTarget) => script.dispatchEvent(new Event("load")) },
    },
  });
}

/** Without a graphics processor, the network runs several times faster in WebAssembly than in shaders. */
function isWebGlEmulated(): boolean {
  const gl = typeof OffscreenCanvas !== "undefined" && new OffscreenCanvas(1, 1).getContext("webgl2");
  if (!gl) throw new Error("it needs WebGL 2. Turn on graphics acceleration in the browser's settings.");
  const name = gl.getExtension("WEBGL_debug_renderer_info")?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER;
  return /swiftshader|llvmpipe|basic render/i.test(gl.getParameter(name));
}

let mesh: FaceMesh;
let matrix: number[] | undefined;

async function load(files: Record<string, string>): Promise<void> {
  const useCpuInference = isWebGlEmulated();
  const urls = new Map(await Promise.all(Object.entries(files).map(([name, url]) => download(name, url))));
  const locateFile = (name: string): string => urls.get(name) ?? "data:,";
  imitatePage();
  importScripts(locateFile("face_mesh.js"));
  mesh = new scope.FaceMesh({ locateFile });
  mesh.setOptions({ ...OPTIONS, ...(useCpuInference && { useCpuInference }) });
  mesh.onResults(({ multiFaceGeometry, image }) => {
    matrix = multiFaceGeometry?.[0]?.getPoseTransformMatrix().getPackedDataList();
    if (image instanceof ImageBitmap) image.close();
  });
  await mesh.initialize();
  for (const url of urls.values()) URL.revokeObjectURL(url);
}

async function find(picture: ImageBitmap): Promise<void> {
  matrix = undefined;
  // Typed for elements only, but it goes straight to texImage2D.
  await mesh.send({ image: picture as unknown as HTMLCanvasElement });
  picture.close();
}

scope.onmessage = async ({ data }) => {
  try {
    await ("files" in data ? load(data.files) : find(data.picture));
    scope.postMessage({ matrix });
  } catch (error) {
    scope.postMessage({ fault: error instanceof Error ? error.message : String(error) });
  }
};
