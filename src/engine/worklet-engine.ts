import { limiterLatencyFrames } from "../dsp/limiter.ts";
import { EarfieldError } from "../errors.ts";
import { completePose, isFinitePose, type Pose } from "../geometry/pose.ts";
import { LIMITS } from "../limits.ts";
import { clockSeconds } from "../runtime/clock.ts";
import { toPoseSample } from "../tracking/head-follower.ts";
import type { Tracker } from "../tracking/tracker.ts";
import { carriedChannels, channelLayout, type EngineDestination, prepareDestination } from "./channels.ts";
import type { DesignClient } from "./design-client.ts";
import type { Engine, SourceNode } from "./engine.ts";
import { PlayerOutlet } from "./player/player-outlet.ts";
import type { PlayerLink, PlayerSession } from "./player/player-session.ts";
import { createSceneNodes, type EngineScene } from "./source-nodes.ts";
import type { FirstDesign } from "./worker-protocol.ts";
import { type Levels, type PageToWorklet, VOLUME_PARAMETER, type WorkletToPage } from "./worklet-protocol.ts";

/** Once this many levels in a row have gone unread, which takes two seconds, they come less often. */
const UNREAD_LEVELS = { after: 60, everyMs: 200 };

export function checkVolume(linear: number): void {
  if (Number.isFinite(linear) && linear >= 0 && linear <= LIMITS.maxVolume) return;
  throw new EarfieldError(
    `The volume is a linear gain from 0 to ${LIMITS.maxVolume}, not ${linear}. From decibels, use 10 ** (dB / 20).`,
  );
}

/** From the graph to the drivers. A wrapped context knows only part of it, and an offline one none. */
function outputSeconds(context: BaseAudioContext): number {
  const { baseLatency = 0, outputLatency = 0 } = context as Partial<AudioContext>;
  return baseLatency + outputLatency;
}

/** The graph is input → worklet → output. The two gains keep users' connections apart from the worklet's. */
export class WorkletEngine implements Engine {
  readonly input: AudioNode;
  readonly output: AudioNode;
  readonly sources: readonly SourceNode[];
  readonly beds: readonly GainNode[];
  readonly inputs: number;
  readonly outputs: number;
  readonly latencySeconds: number;
  readonly warnings: readonly string[];
  onError: ((error: Error) => void) | null = null;

  // Private to the language, so that they stay out of the public object.
  readonly #context: BaseAudioContext;
  readonly #node: AudioWorkletNode;
  readonly #designer: DesignClient;
  readonly #seats: readonly Pose[];
  #poses: readonly Pose[];
  /** By listener: unsubscribes from their tracker. */
  readonly #following = new Map<number, () => void>();
  readonly #outlet: PlayerOutlet;
  /** Absent until someone reads them. */
  #levels: Float32Array | undefined;
  #unreadLevels = 0;
  #processorFailed = false;
  #disposed = false;

  constructor(
    context: BaseAudioContext,
    node: AudioWorkletNode,
    designer: DesignClient,
    design: FirstDesign,
    scene: EngineScene,
  ) {
    this.#context = context;
    this.#node = node;
    this.#designer = designer;
    this.#outlet = new PlayerOutlet(node);
    this.#seats = design.seats;
    this.#poses = [...design.seats];
    this.inputs = design.shape.inputs;
    this.outputs = design.shape.outputs;
    this.warnings = design.warnings;
    this.latencySeconds =
      (design.delayFrames + limiterLatencyFrames(context.sampleRate)) / context.sampleRate;
    this.input = Object.assign(context.createGain(), channelLayout(this.inputs, "input"));
    this.output = Object.assign(context.createGain(), channelLayout(carriedChannels(this.outputs), "output"));
    this.input.connect(node).connect(this.output);
    ({ sources: this.sources, beds: this.beds } = createSceneNodes(node, scene, (channel, position) => {
      if (!this.#disposed) designer.send({ type: "move", channel, position });
    }));

    context.addEventListener("statechange", this.#disposeIfClosed);
    designer.onError = (error) => this.#report(error);
    designer.onPoses = (poses) => {
      this.#poses = poses;
    };
    node.onprocessorerror = (event) => {
      this.#processorFailed = true;
      this.#report(new Error(`The audio processor stopped: ${event.message || "no reason was given"}`));
    };
    node.port.onmessage = ({ data }: MessageEvent<WorkletToPage>) => {
      if (data.type === "stopped") this.#unplug();
      else if (data.type === "left-player") this.#outlet.onFadedOut();
      else this.#takeLevels(data);
    };
  }

  /** Static, so that it stays out of the public object. */
  static linkToPlayer(
    engine: Engine,
    findSession: (context: BaseAudioContext) => PlayerSession,
  ): { session: PlayerSession; link: PlayerLink } {
    if (!(engine instanceof WorkletEngine)) {
      throw new EarfieldError("connectPlayer takes an engine from createEngine.");
    }
    if (engine.#disposed) throw new EarfieldError("This engine has been disposed of. Make a new one.");
    if ("startRendering" in engine.#context) {
      throw new EarfieldError(
        "A player runs in real time. Make the engine in an AudioContext, not an offline one.",
      );
    }
    const session = findSession(engine.#context);
    return { session, link: engine.#outlet.join(session) };
  }

  connect(destination: EngineDestination): void {
    if (!this.#disposed) this.output.connect(prepareDestination(destination, this.outputs));
  }

  disconnect(): void {
    if (!this.#disposed) this.output.disconnect();
  }

  setPose(partial: Partial<Pose>, listener = 0): void {
    if (this.#disposed) return;
    const pose = completePose(partial, this.#seatOf(listener));
    if (!isFinitePose(pose)) return;
    // Copied, because a framework's reactive array cannot be cloned to a worker.
    pose.position = [pose.position[0], pose.position[1], pose.position[2]];
    this.#designer.send({ type: "pose", listener, pose });
  }

  follow(tracker: Tracker, listener = 0): () => void {
    if (this.#disposed) return () => {};
    const seat = this.#seatOf(listener);
    this.#following.get(listener)?.();
    const unsubscribe = tracker.subscribe((tracked) => {
      const sample = toPoseSample(tracked, seat, clockSeconds());
      const delaySeconds = this.#outlet.delaySeconds ?? outputSeconds(this.#context);
      this.#designer.send({ type: "sample", listener, sample, outputSeconds: delaySeconds });
    });
    this.#following.set(listener, unsubscribe);
    return () => {
      if (this.#following.get(listener) !== unsubscribe) return;
      this.#following.delete(listener);
      unsubscribe();
      this.setPose(seat, listener);
    };
  }

  getPose(listener = 0): Pose {
    this.#seatOf(listener);
    return structuredClone(this.#poses[listener]);
  }

  #seatOf(listener: number): Pose {
    const seat = this.#seats[listener];
    if (seat) return seat;
    const last = this.#seats.length - 1;
    throw new EarfieldError(`There is no listener ${listener}. This rig's are numbered from 0 to ${last}.`);
  }

  setBypass(on: boolean): void {
    if (!this.#disposed) this.#designer.send({ type: "bypass", on });
  }

  setVolume(linear: number): void {
    if (this.#disposed) return;
    checkVolume(linear);
    const parameter = this.#node.parameters.get(VOLUME_PARAMETER);
    if (parameter) parameter.value = linear;
  }

  readLevels(): Float32Array {
    if (this.#disposed || this.#context.state !== "running") return new Float32Array(this.outputs);
    if (!this.#levels) {
      this.#levels = new Float32Array(this.outputs);
      this.#node.port.postMessage({ type: "levels", levels: this.#levels.slice() } satisfies PageToWorklet);
    }
    this.#unreadLevels = 0;
    return this.#levels.slice();
  }

  /** Hands the buffer back for the next levels. Each trip wakes two threads, so it dawdles while nobody reads. */
  #takeLevels(message: Levels): void {
    this.#levels?.set(message.levels);
    const handBack = (): void => this.#node.port.postMessage(message, [message.levels.buffer]);
    if (++this.#unreadLevels > UNREAD_LEVELS.after) setTimeout(handBack, UNREAD_LEVELS.everyMs);
    else handBack();
  }

  soloOutput(output: number | null): void {
    if (this.#disposed) return;
    if (output !== null && !(Number.isInteger(output) && output >= 0 && output < this.outputs)) {
      throw new EarfieldError(
        `There is no output ${output}. This rig's are numbered from 0 to ${this.outputs - 1}.`,
      );
    }
    this.#node.port.postMessage({ type: "solo", output } satisfies PageToWorklet);
  }

  dispose(): void {
    if (this.#disposed) return;
    this.#disposed = true;
    this.#context.removeEventListener("statechange", this.#disposeIfClosed);
    for (const unsubscribe of this.#following.values()) unsubscribe();
    this.#following.clear();
    this.#designer.dispose();
    this.#outlet.close();
    this.#node.port.postMessage({ type: "stop" } satisfies PageToWorklet);
    // A sounding processor fades out first, and says when it has.
    if (this.#context.state !== "running" || this.#processorFailed) this.#unplug();
  }

  /** Otherwise each finished offline rendering would leave a worker behind. */
  readonly #disposeIfClosed = (): void => {
    if (this.#context.state === "closed") this.dispose();
  };

  #unplug(): void {
    this.#node.port.onmessage = null;
    for (const node of [this.input, this.#node, this.output]) node.disconnect();
  }

  #report(error: Error): void {
    if (this.#disposed) return;
    if (this.onError) this.onError(error);
    else console.error(error);
  }
}
