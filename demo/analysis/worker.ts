import { analyzeRig } from "earfield/analysis";
import type { AnalysisReply, AnalysisRequest } from "./messages.ts";

async function answer({ rig, playback, files }: AnalysisRequest): Promise<AnalysisReply> {
  const readFile = async (path: string): Promise<Uint8Array> => {
    const bytes = files.get(path);
    if (!bytes) throw new Error(`"${path}" was not sent with the rig`);
    return bytes;
  };
  const onProgress = (fraction: number): void => self.postMessage({ fraction } satisfies AnalysisReply);
  try {
    return { analysis: await analyzeRig(rig, { playback, readFile, onProgress }) };
  } catch (cause) {
    const { name, message } = cause instanceof Error ? cause : new Error(String(cause));
    return { error: { name, message } };
  }
}

self.onmessage = async ({ data }: MessageEvent<AnalysisRequest>) => self.postMessage(await answer(data));
