import { designFilters, exportFilters } from "earfield";
import { strToU8, zipSync } from "fflate";
import type { Archive, ExportRequest, FromWorker, ToWorker } from "./messages.ts";

const FIXED =
  "These filters are fixed, for a head at the seat. There is no head tracking and no limiter. One gain is common to all paths, so nothing may normalise them one by one.";

const send = (message: FromWorker): void => self.postMessage(message);
const waiting: { path: string; deliver: (bytes: Uint8Array) => void }[] = [];

/** The page keeps the files. If it lacks one, it stops this worker. */
function readFile(path: string): Promise<Uint8Array> {
  send({ wanted: path });
  return new Promise((deliver) => waiting.push({ path, deliver }));
}

async function pack({ rig, program, sampleRate, folder }: ExportRequest): Promise<Archive> {
  const onProgress = (fraction: number): void => send({ fraction });
  const filters = await designFilters(rig, { sampleRate, readFile, onProgress });
  const { files, usage } = exportFilters(filters, program, folder);
  const note = [
    `earfield filters at ${sampleRate} Hz`,
    ...(folder ? [`Unpack these files into ${folder}`] : []),
    usage,
    FIXED,
    ...filters.warnings,
  ];
  const zip = zipSync({ ...files, "README.txt": strToU8(`${note.join("\n\n")}\n`) });
  return { zip, usage, warnings: filters.warnings };
}

self.onmessage = async ({ data }: MessageEvent<ToWorker>) => {
  if ("bytes" in data) {
    const index = waiting.findIndex(({ path }) => path === data.path);
    waiting.splice(index, 1)[0].deliver(data.bytes);
    return;
  }
  try {
    send({ archive: await pack(data.request) });
  } catch (cause) {
    const { name, message } = cause instanceof Error ? cause : new Error(String(cause));
    send({ error: { name, message } });
  }
};
