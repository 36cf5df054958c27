import { signal } from "@preact/signals";
import type { Pose, Vector3 } from "earfield";
import {
  type Command,
  ENGINE_LIMITS,
  ENGINE_ROUTE,
  ENGINE_ROUTE_VERSION,
  type EngineState,
  type EngineToPage,
  inMessages,
  type Movement,
} from "../../src/engine/remote-protocol.ts";
import { isMetering } from "../playback/levels.ts";
import { type Problem, ProblemError } from "../problems/problems.ts";

type Bytes = Uint8Array<ArrayBuffer>;

const RETRY_MS = 1000;

const GONE: Problem = {
  what: "The engine cannot be reached.",
  cure: "Start “earfield play” again, and this page will reconnect by itself.",
};
const OTHER_VERSION: Problem = {
  what: "The engine is another version of earfield.",
  cure: "Reload the page.",
};

/** Undefined while the engine cannot be reached. */
export const engineState = signal<EngineState | undefined>(undefined);
/** Why it cannot. */
export const linkFault = signal<Problem | undefined>(undefined);
/** The newest of each. They change too often for a signal. */
export const meters: { levels: number[]; poses: Pose[]; seconds?: number | undefined } = {
  levels: [],
  poses: [],
};
/** Where another page has last put the sources. */
export const movedElsewhere = signal<Vector3[] | undefined>(undefined);

let socket: WebSocket | undefined;
let lastId = 0;
const unanswered = new Map<number, { resolve(answer: Blob): void; reject(error: Error): void }>();

function takeMeters({ levels, poses, seconds }: typeof meters): void {
  Object.assign(meters, { levels, poses, seconds });
  isMetering.value = levels.some((level) => level > 0);
}

/** Connects, and does so again whenever the engine has gone. */
export function connect(): void {
  const opened = new WebSocket(`ws://${location.host}${ENGINE_ROUTE}`);
  let pieces: Blob[] = [];
  let fault = GONE;
  socket = opened;
  opened.onmessage = ({ data }: MessageEvent<string | Blob>) => {
    if (typeof data !== "string") return void pieces.push(data);
    const message = JSON.parse(data) as EngineToPage;
    if (message.type === "hello" && message.version !== ENGINE_ROUTE_VERSION) {
      fault = OTHER_VERSION;
      opened.close();
    } else if (message.type === "state") {
      linkFault.value = undefined;
      engineState.value = message.state;
    } else if (message.type === "meters") takeMeters(message);
    else if (message.type === "sources") movedElsewhere.value = message.positions;
    else if (message.type === "dismissed")
      fault = { what: "The engine let this page go.", cure: message.fault };
    else if (message.type === "answer") {
      const asker = unanswered.get(message.id);
      unanswered.delete(message.id);
      if (message.fault === undefined) asker?.resolve(new Blob(pieces));
      else asker?.reject(Object.assign(new Error(message.fault), { name: "EarfieldError" }));
      pieces = [];
    }
  };
  opened.onclose = () => {
    takeMeters({ levels: [], poses: [] });
    linkFault.value = fault;
    engineState.value = undefined;
    for (const { reject } of unanswered.values()) reject(new ProblemError(fault));
    unanswered.clear();
    if (fault !== OTHER_VERSION) setTimeout(connect, RETRY_MS);
  };
}

export function presentState(): EngineState {
  const state = engineState.peek();
  if (!state) throw new ProblemError(linkFault.peek() ?? GONE);
  return state;
}

export function checkUpload(bytes: number, what: string): void {
  if (bytes <= ENGINE_LIMITS.uploadBytes) return;
  throw new ProblemError({
    what: `${what} would take more than the ${ENGINE_LIMITS.uploadBytes / 2 ** 20} MB that this page can send to the engine.`,
    cure: "Name it in the command instead: earfield play RIG FILE.",
  });
}

/** Resolves when the engine has done it, and `engineState` shows the result. */
export async function ask(command: Command, upload: readonly Bytes[] = []): Promise<Blob> {
  presentState();
  const id = ++lastId;
  for (const piece of upload.flatMap((bytes) => [...inMessages(bytes)])) socket?.send(piece);
  socket?.send(JSON.stringify({ ...command, id }));
  return new Promise((resolve, reject) => unanswered.set(id, { resolve, reject }));
}

/** One that would have to wait is dropped, since it would be out of date. */
export function tell(movement: Movement): void {
  if (engineState.peek() && socket && socket.bufferedAmount < ENGINE_LIMITS.messageBytes)
    socket.send(JSON.stringify(movement));
}
