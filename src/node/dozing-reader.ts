import type { Socket } from "node:dgram";

/** The system holds about 250 small packets, and a tracker is taken for lost after 600 ms. */
const DOZE_MS = 400;

interface Handle {
  recvStart(): number;
  recvStop(): number;
}

/** Node has no documented way to pause a UDP socket, so its handle is used only if it is there. */
function handleOf(socket: Socket): Handle | undefined {
  return Object.getOwnPropertySymbols(socket)
    .map((key): Partial<Handle> | undefined => Reflect.get(socket, key)?.handle)
    .find((handle): handle is Handle => Boolean(handle?.recvStart && handle.recvStop));
}

/** Reads a bound socket: each packet as it comes or, while it dozes, all that have gathered at once. */
export class DozingReader {
  private readonly handle: Handle | undefined;
  private isDozing = false;
  private hasRead = false;
  /** Set from the first packet of a batch until the next is due. */
  private nap: NodeJS.Timeout | undefined;

  constructor(socket: Socket, take: (bytes: Buffer) => void) {
    // Windows may drop a read that is under way.
    this.handle = process.platform === "win32" ? undefined : handleOf(socket);
    socket.on("message", (bytes) => {
      if (this.isDozing && !this.nap) this.beginNap();
      this.hasRead = true;
      take(bytes);
    });
  }

  doze(isOn: boolean): void {
    this.isDozing = isOn && this.handle !== undefined;
    if (!isOn && this.nap) this.endNap();
  }

  private beginNap(): void {
    const nap = setTimeout(() => this.endNap(), DOZE_MS).unref();
    this.nap = nap;
    // One turn of the event loop reads only so many packets, so it stops after a turn that brought none.
    const stopOnceEmpty = (): void => {
      if (this.nap !== nap) return;
      if (this.hasRead) setImmediate(stopOnceEmpty);
      else this.handle?.recvStop();
      this.hasRead = false;
    };
    setImmediate(stopOnceEmpty);
  }

  private endNap(): void {
    clearTimeout(this.nap);
    this.nap = undefined;
    this.handle?.recvStart();
  }
}
