import type { FaceReply, FaceRequest, Look, LookRequest } from "./camera-protocol.ts";
import { createFaceFollower, type FollowFace } from "./vision/face-follower.ts";
import { loadFaceNetworks } from "./vision/face-networks.ts";

const scope = globalThis as unknown as {
  postMessage(reply: FaceReply): void;
  onmessage(event: MessageEvent<FaceRequest>): void;
};

async function download(url: string): Promise<ArrayBuffer> {
  const response = await fetch(url).catch(() => undefined);
  // A single-page host answers with its page where a file is missing.
  if (!response?.ok || response.headers.get("content-type")?.includes("html")) {
    throw new Error(`${url} is missing. Check the connection, and that the site serves this file.`);
  }
  return response.arrayBuffer();
}

let follow: FollowFace;
let context: OffscreenCanvasRenderingContext2D;

async function load(files: Record<string, string>): Promise<undefined> {
  const created =
    globalThis.OffscreenCanvas && new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  if (!created) throw new Error("this browser has no OffscreenCanvas. Use a current browser.");
  context = created;
  follow = createFaceFollower(await loadFaceNetworks((name) => download(files[name])));
}

function lookAt({ picture, timeMs, choosesAgain }: LookRequest): Look {
  const startMs = performance.now();
  const [{ width, height }, { canvas }] = [picture, context];
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  context.drawImage(picture, 0, 0);
  picture.close();
  const frame = follow(context.getImageData(0, 0, width, height), timeMs, choosesAgain);
  return { frame, workMs: performance.now() - startMs };
}

scope.onmessage = async ({ data }) => {
  try {
    scope.postMessage({ look: "files" in data ? await load(data.files) : lookAt(data) });
  } catch (error) {
    scope.postMessage({ fault: error instanceof Error ? error.message : String(error) });
  }
};
