// A lock that the system frees when its holder dies, however that happens: a local socket with a known name.
import { createHash } from "node:crypto";
import { once } from "node:events";
import { rm } from "node:fs/promises";
import { connect, createServer } from "node:net";
import { homedir, tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import { EarfieldError } from "../../errors.ts";

const LEAVING = "leaving";
const PATIENCE_MS = 10_000;
const ANSWER_MS = 2000;

export interface OnlyCopy {
  /** From now on another copy waits for its turn, and is not refused. */
  beginLeaving(): void;
  release(): void;
}

function addressOf(key: string): string {
  const name = `earfield-system-${createHash("sha256").update(key).digest("hex").slice(0, 16)}`;
  if (process.platform === "linux") return `\0${name}`;
  return process.platform === "win32" ? `\\\\.\\pipe\\${name}` : join(tmpdir(), name);
}

/** Undefined if nobody is there. A holder that is suspended says nothing. */
function askHolder(address: string): Promise<string | undefined> {
  const socket = connect(address).setTimeout(ANSWER_MS, () => socket.destroy());
  return text(socket).catch(({ code }: NodeJS.ErrnoException) =>
    code === "ERR_STREAM_PREMATURE_CLOSE" ? "" : undefined,
  );
}

/** `key` names what is locked: a sound server, or else this user's sound. */
export async function becomeOnlyCopy(key = homedir()): Promise<OnlyCopy> {
  const address = addressOf(key);
  let answer = String(process.pid);
  for (const deadline = Date.now() + PATIENCE_MS; ; await pause(50)) {
    const server = createServer((socket) => socket.on("error", () => undefined).end(answer)).unref();
    try {
      await once(server.listen(address), "listening");
      return {
        beginLeaving() {
          answer = LEAVING;
        },
        release: () => void server.close(),
      };
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EADDRINUSE") throw error;
    }
    const holder = await askHolder(address);
    // Only a socket in a folder outlives its holder.
    if (holder === undefined && address.startsWith("/")) await rm(address, { force: true });
    if ((holder !== undefined && holder !== LEAVING) || Date.now() > deadline) {
      const which = /^\d+$/.test(holder ?? "") ? `, as process ${holder}` : "";
      throw new EarfieldError(
        `earfield is already playing this computer's sound${which}. Stop that copy first.`,
      );
    }
  }
}
