import type { Pose } from "../geometry/pose.ts";
import type { Place } from "../rig/schema/place-schema.ts";
import type { Bed } from "../scene/beds.ts";
import type { Tracker } from "../tracking/tracker.ts";
import type { EngineDestination } from "./channels.ts";

export interface EngineOptions {
  /** Linear gain from the first frame on; 1 by default. */
  volume?: number;
  /** Gives the bytes of a file that the rig names, such as a SOFA head. */
  readFile?: (path: string) => Promise<Uint8Array>;
  /** Follows the solving of a new headphone cup, from 0 to 1. It is not called if there is nothing to solve. */
  onProgress?: (fraction: number) => void;
  /** Stops that solving. The promise then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** Mono sources, and where each starts. They become `engine.sources`. */
  sources?: readonly Place[];
  /** Stereo, surround or AmbiX inputs. They become `engine.beds`. */
  beds?: readonly Bed[];
}

/** A sound at a place in the room. Connect any node to it; it is mixed to mono. */
export interface SourceNode extends GainNode {
  /** Glides there in a few hundredths of a second. A place that is not finite is ignored. */
  moveTo(place: Place): void;
}

/** Turns the signals wanted at the ears into the signals for the drivers, inside a Web Audio graph. */
export interface Engine {
  /** Takes left and right for each listener. Mono into two inputs feeds both. */
  readonly input: AudioNode;
  /** One for each of the `sources` option. They stay in place as heads move. */
  readonly sources: readonly SourceNode[];
  /** One for each of the `beds` option. Each takes its layout's channels, by index. */
  readonly beds: readonly GainNode[];
  /** One discrete channel for each driver, in the rig's order. Web Audio carries only the first 32. */
  readonly output: AudioNode;
  readonly inputs: number;
  readonly outputs: number;
  /** The filters' modelling delay plus the limiter's look-ahead. The context's own latency comes on top. */
  readonly latencySeconds: number;
  /** What looks wrong with the rig, fit to show to a user. */
  readonly warnings: readonly string[];
  /** Opens enough channels on a context's destination. Throws rather than let the outputs be mixed down. */
  connect(destination: EngineDestination): void;
  disconnect(): void;
  /** What `pose` leaves out comes from the listener's seat. A pose that is not finite is ignored. */
  setPose(pose: Partial<Pose>, listener?: number): void;
  /**
   * Follows a tracker, smoothing its noise and predicting to the moment when the sound arrives. It replaces
   * the listener's last one. The function returned stops following, and goes back to the seat.
   */
  follow(tracker: Tracker, listener?: number): () => void;
  /** The pose that the filters are being designed for, in the rig's frame. */
  getPose(listener?: number): Pose;
  /** Crossfades to plain playback at the same level and delay. */
  setBypass(on: boolean): void;
  /** Ramps to a linear gain, applied before the limiter. */
  setVolume(linear: number): void;
  /** Each output's recent peak, linear, for meters. Metering starts with the first call, which gives zeros. */
  readLevels(): Float32Array;
  /** Plays quiet bursts of noise on that output alone, in place of the programme. `null` goes back. */
  soloOutput(output: number | null): void;
  /** Called when the worker or the worklet fails. Without it, failures go to the console. */
  onError: ((error: Error) => void) | null;
  /** Fades out, then ends the worker and the processor. Later calls on the engine do nothing. */
  dispose(): void;
}
