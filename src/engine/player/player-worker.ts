// The entry point of the worker that carries audio from the worklet to the server; scripts/embed-threads.ts bundles it.
import {
  type PageToPlayerWorker,
  type PageToServer,
  PLAYER_BLOCK_FRAMES,
  type PlayerFormat,
  type ServerToPage,
} from "./player-protocol.ts";

/** How long this thread may stall before the audio thread runs out of buffers. */
const POOL_SECONDS = 0.25;
const MAX_BACKLOG_SECONDS = 0.5;

let socket: WebSocket | undefined;

function tellServer(message: PageToServer): void {
  if (socket?.readyState === WebSocket.OPEN) socket.send(JSON.stringify(message));
}

function open(url: string, format: PlayerFormat, audioPort: MessagePort): WebSocket {
  const opened = new WebSocket(url);
  const cure = 'Run "earfield serve --player NAME" and, for a page from another server, add --allow-origin.';
  let farewell = `No player answers at ${url}. ${cure}`;
  opened.onopen = () => {
    farewell = 'The connection to "earfield serve" was lost. Check that it is running, and play again.';
    tellServer({ type: "start", ...format });
  };
  opened.onmessage = ({ data }: MessageEvent<string>) => self.postMessage(JSON.parse(data));
  opened.onclose = () => self.postMessage({ type: "failed", message: farewell } satisfies ServerToPage);

  const { channels, sampleRate } = format;
  const maxBacklogBytes = MAX_BACKLOG_SECONDS * sampleRate * channels * Float32Array.BYTES_PER_ELEMENT;
  audioPort.onmessage = ({ data }: MessageEvent<Float32Array<ArrayBuffer>>) => {
    if (opened.readyState === WebSocket.OPEN && opened.bufferedAmount < maxBacklogBytes) opened.send(data);
    audioPort.postMessage(data.fill(0), [data.buffer]);
  };
  for (let frames = 0; frames < POOL_SECONDS * sampleRate; frames += PLAYER_BLOCK_FRAMES) {
    const block = new Float32Array(channels * PLAYER_BLOCK_FRAMES);
    audioPort.postMessage(block, [block.buffer]);
  }
  return opened;
}

self.onmessage = ({ data }: MessageEvent<PageToPlayerWorker>) => {
  if (data.type === "open") socket = open(data.url, data.format, data.audioPort);
  else tellServer({ type: "pause" });
};
