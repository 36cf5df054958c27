import type { WebSocket } from "ws";
import {
  type Command,
  ENGINE_LIMITS,
  ENGINE_MARK,
  ENGINE_ROUTE,
  ENGINE_ROUTE_VERSION,
  type EngineToPage,
  inMessages,
} from "../../../engine/remote-protocol.ts";
import { isFromOwnPage } from "../serve-guards.ts";
import type { SocketRoute } from "../serve-sockets.ts";
import type { EngineControl } from "./engine-control.ts";
import { parsePageMessage } from "./page-messages.ts";

const METERS_MS = 33;
/** A page that is further behind misses meters and states, and catches up with the newest. */
const MAX_BACKLOG_BYTES = 65_536;

const send = (page: WebSocket, message: EngineToPage): void => page.send(JSON.stringify(message));

function dismiss(page: WebSocket, fault: string): void {
  send(page, { type: "dismissed", fault });
  page.close();
}

/** In a buffer of their own, which `Buffer.concat` does not promise. */
function joined(pieces: readonly Uint8Array[], length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  let at = 0;
  for (const piece of pieces) {
    bytes.set(piece, at);
    at += piece.length;
  }
  return bytes;
}

/** The route by which the app controls `earfield play`. Every page is told every change. */
export function engineRoute(control: EngineControl): SocketRoute & { hasPages(): boolean } {
  const { engine } = control;
  /** With the state that each was last sent. */
  const pages = new Map<WebSocket, string>();
  let meters: ReturnType<typeof setInterval> | undefined;

  const keepingUp = (): WebSocket[] =>
    [...pages.keys()].filter((page) => page.bufferedAmount <= MAX_BACKLOG_BYTES);

  function sendState(to: readonly WebSocket[]): void {
    const { state } = control;
    const message = JSON.stringify({ type: "state", state } satisfies EngineToPage);
    for (const page of to) {
      if (!pages.has(page) || pages.get(page) === message) continue;
      pages.set(page, message);
      page.send(message);
    }
  }

  const lastReadings = new WeakMap<WebSocket, string>();
  let ticks = 0;
  function tick(): void {
    // The state also changes with no command, as when a file ends or a device goes away.
    if (ticks++ % 8 === 0) sendState(keepingUp());
    const [levels, { poses }] = [[...engine.readLevels()], engine.status];
    const seconds = control.sounds.positionSeconds;
    const readings = JSON.stringify([levels, poses, seconds]);
    for (const page of keepingUp()) {
      // In silence nothing changes, and each message would wake the browser.
      if (lastReadings.get(page) !== readings) send(page, { type: "meters", levels, poses, seconds });
      lastReadings.set(page, readings);
    }
  }

  async function answer(
    page: WebSocket,
    command: Command & { id: number },
    upload: Uint8Array,
  ): Promise<void> {
    let fault: string | undefined;
    try {
      const bytes = await control.run(page, command, upload);
      if (bytes && page.bufferedAmount > ENGINE_LIMITS.uploadBytes) return page.terminate();
      for (const piece of bytes ? inMessages(bytes) : []) page.send(piece);
    } catch (error) {
      fault = (error as Error).message;
    }
    sendState([page, ...keepingUp()]);
    send(page, { type: "answer", id: command.id, fault });
  }

  function connect(page: WebSocket): void {
    let pieces: Uint8Array[] = [];
    let piecesBytes = 0;
    const waiting = { commands: 0, bytes: 0 };
    pages.set(page, "");
    meters ??= setInterval(tick, METERS_MS);
    send(page, { type: "hello", version: ENGINE_ROUTE_VERSION });
    sendState([page]);

    page.on("message", async (data: Buffer, isBinary) => {
      if (page.readyState !== page.OPEN) return;
      if (isBinary) {
        piecesBytes += data.length;
        if (data.length > 0) pieces.push(data);
        if (piecesBytes + waiting.bytes > ENGINE_LIMITS.uploadBytes)
          dismiss(page, `The engine takes no more than ${ENGINE_LIMITS.uploadBytes / 2 ** 20} MB at a time.`);
        return;
      }
      const message = parsePageMessage(data.toString());
      if (!message) return dismiss(page, "The engine did not understand the page. Reload the page.");
      if (message.type === "head") return control.moveHead(message);
      if (message.type === "sources") {
        if (!control.sounds.move(message.positions)) return;
        for (const other of keepingUp()) if (other !== page) send(other, message);
        return;
      }
      if (++waiting.commands > ENGINE_LIMITS.waitingCommands)
        return dismiss(page, "The page asked for more than the engine could keep up with.");
      const upload = joined(pieces, piecesBytes);
      [pieces, piecesBytes] = [[], 0];
      waiting.bytes += upload.length;
      await answer(page, message, upload);
      waiting.bytes -= upload.length;
      waiting.commands--;
    });
    page.on("close", () => {
      pages.delete(page);
      void control.leave(page);
      if (pages.size > 0) return;
      clearInterval(meters);
      meters = undefined;
    });
  }

  return {
    path: ENGINE_ROUTE,
    maxClients: ENGINE_LIMITS.pages,
    maxMessageBytes: ENGINE_LIMITS.messageBytes,
    admits: isFromOwnPage,
    pageMark: `<meta name="${ENGINE_MARK}" content="${ENGINE_ROUTE_VERSION}" />`,
    connect,
    hasPages: () => pages.size > 0,
  };
}
