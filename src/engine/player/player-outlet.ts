import type { PageToWorklet } from "../worklet-protocol.ts";
import type { PlayerLink, PlayerSession } from "./player-session.ts";

/** One engine's membership of a player session. */
export class PlayerOutlet {
  private current: { session: PlayerSession; link: PlayerLink } | undefined;
  /** Keeps the node running, until it has faded out of the player. */
  private sink: AudioNode | undefined;

  constructor(private readonly node: AudioWorkletNode) {}

  /** Undefined while the engine has no player. */
  get delaySeconds(): number | undefined {
    return this.current?.session.delaySeconds;
  }

  join(session: PlayerSession): PlayerLink {
    if (this.current?.session === session) return this.current.link;
    this.close();
    this.onFadedOut();
    let isClosed = false;
    const release = (): void => {
      if (this.current?.link !== link) return;
      this.current = undefined;
      isClosed = !session.hasEnded;
      this.node.port.postMessage({ type: "leave-player" } satisfies PageToWorklet);
      session.leave(release);
    };
    const link: PlayerLink = {
      get state() {
        return isClosed ? "closed" : session.state;
      },
      get message() {
        return isClosed ? "The link to the player was closed." : session.message;
      },
      get delaySeconds() {
        return session.delaySeconds;
      },
      get underruns() {
        return session.underruns;
      },
      close: release,
    };
    this.current = { session, link };
    const audioPort = session.join(release);
    const message: PageToWorklet = { type: "join-player", session: session.id, audioPort };
    this.node.port.postMessage(message, audioPort ? [audioPort] : []);
    this.sink = session.sink;
    this.node.connect(session.sink);
    return link;
  }

  close(): void {
    this.current?.link.close();
  }

  onFadedOut(): void {
    if (this.current || !this.sink) return;
    this.node.disconnect(this.sink);
    this.sink = undefined;
  }
}
