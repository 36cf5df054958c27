import { EarfieldError } from "../../errors.ts";
import { PLAYER_WORKER_SOURCE } from "../../generated/threads.ts";
import { startWorker } from "../../script-url.ts";
import {
  type PageToPlayerWorker,
  PLAYER_ROUTE_VERSION,
  type PlayerFormat,
  type ServerToPage,
} from "./player-protocol.ts";

/** An engine's way to a system player. Its members change as it plays. */
export interface PlayerLink {
  /**
   * It is `waiting` while no audio reaches the player, as in a suspended context. `failed` and `closed` are
   * final.
   */
  readonly state: "playing" | "waiting" | "failed" | "closed";
  /** The state in words, fit to show to a user. */
  readonly message: string;
  /** An estimate of the time from the engine to the player's output. */
  readonly delaySeconds: number;
  /** The breaks in the sound since the player started. */
  readonly underruns: number;
  /** Fades this engine out of the player. Disposing of the engine does the same. */
  close(): void;
}

/** How long the player outlives its last engine, in case another follows. */
const LINGER_MS = 1000;
const START_TIMEOUT_MS = 15_000;
/** At −200 dB. Chromium moves a context that outputs only zeros from the device's clock to a coarse timer. */
const KEEP_AWAKE_LEVEL = 1e-10;

/** One connection to the server's player. The engines of a context share it, and are summed in the worklet. */
export class PlayerSession {
  state: PlayerLink["state"] = "waiting";
  message = "The player is starting.";
  delaySeconds = 0;
  underruns = 0;
  /** Settles when the player is taking audio, or cannot. */
  readonly started: Promise<void>;
  /** Passes nothing on. A node that is connected to it is kept running. */
  readonly sink: GainNode;
  /** The worklet's end, until the first engine takes it there. */
  private audioPort: MessagePort | undefined;
  private readonly worker = startWorker(PLAYER_WORKER_SOURCE, "earfield player", (cause) =>
    this.end("failed", `The player's worker failed: ${cause}`),
  );
  private readonly keepAwake: ConstantSourceNode;
  /** For each engine, what lets it go. */
  private readonly members = new Set<() => void>();
  private name = "the player";
  private lingerTimer: ReturnType<typeof setTimeout> | undefined;
  private settle: (error?: Error) => void = () => {};

  constructor(
    private readonly context: BaseAudioContext,
    readonly url: string,
    readonly format: PlayerFormat,
    readonly id: number,
  ) {
    this.started = new Promise((resolve, reject) => {
      const late = `The player at ${url} did not start in time. Look at the terminal of "earfield serve".`;
      const timer = setTimeout(() => this.end("failed", late), START_TIMEOUT_MS);
      this.settle = (error) => {
        clearTimeout(timer);
        if (error) reject(error);
        else resolve();
      };
    });
    this.sink = Object.assign(context.createGain(), { channelCount: 1, channelCountMode: "explicit" });
    this.sink.gain.value = 0;
    this.keepAwake = context.createConstantSource();
    this.keepAwake.offset.value = KEEP_AWAKE_LEVEL;
    this.keepAwake.start();
    for (const node of [this.sink, this.keepAwake]) node.connect(context.destination);
    context.addEventListener("statechange", this.onContextChange);

    this.worker.onmessage = ({ data }: MessageEvent<ServerToPage>) => this.receive(data);
    const { port1, port2 } = new MessageChannel();
    this.audioPort = port2;
    this.worker.postMessage({ type: "open", url, format, audioPort: port1 } satisfies PageToPlayerWorker, [
      port1,
    ]);
  }

  get hasEnded(): boolean {
    return this.state === "failed" || this.state === "closed";
  }

  /** `release` is called if the session ends first. Only the first to join is given the port. */
  join(release: () => void): MessagePort | undefined {
    clearTimeout(this.lingerTimer);
    this.members.add(release);
    const { audioPort } = this;
    this.audioPort = undefined;
    return audioPort;
  }

  leave(release: () => void): void {
    if (!this.members.delete(release) || this.members.size > 0 || this.hasEnded) return;
    this.pause();
    this.lingerTimer = setTimeout(() => this.end("closed", "The player was closed."), LINGER_MS);
  }

  end(state: "failed" | "closed", message: string): void {
    if (this.hasEnded) return;
    this.state = state;
    this.message = message;
    this.settle(new EarfieldError(message));
    clearTimeout(this.lingerTimer);
    for (const release of this.members) release();
    this.worker.onmessage = null;
    this.worker.terminate();
    this.context.removeEventListener("statechange", this.onContextChange);
    this.keepAwake.stop();
    for (const node of [this.sink, this.keepAwake]) node.disconnect();
  }

  private readonly onContextChange = (): void => {
    if (this.context.state === "closed") this.end("closed", "The audio context was closed.");
    else if (this.context.state !== "running") this.pause();
  };

  private pause(): void {
    this.worker.postMessage({ type: "pause" } satisfies PageToPlayerWorker);
  }

  private receive(message: ServerToPage): void {
    if (message.type === "failed") {
      this.end("failed", message.message);
    } else if (message.type === "hello") {
      this.name = message.name;
      if (message.version === PLAYER_ROUTE_VERSION) return;
      this.end(
        "failed",
        "This page and the server are different versions of earfield. Update the older one.",
      );
    } else if (message.type === "status") {
      this.state = message.state;
      this.delaySeconds = message.delaySeconds;
      this.underruns = message.underruns;
      this.message =
        message.state === "playing"
          ? `Playing ${this.format.channels} channels through ${this.name}.`
          : `Waiting for audio to play through ${this.name}.`;
      this.settle();
    }
  }
}
