import type { Pose } from "../geometry/pose.ts";
import type { Place } from "../rig/schema/place-schema.ts";
import type { Bed } from "../scene/beds.ts";
import type { Tracker } from "../tracking/tracker.ts";
import type { EngineDestination } from "./channels.ts";

export interface EngineOptions {
  /** The linear gain from the first frame, 1 by default. To fade in, start at 0 and call `setVolume`. */
  volume?: number;
  /** Gives the bytes of a file that the rig names, such as a SOFA head. By default it is fetched. */
  readFile?: (path: string) => Promise<Uint8Array>;
  /** Follows the solving of a new headphone cup, from 0 to 1. It is not called if there is nothing to solve. */
  onProgress?: (fraction: number) => void;
  /** Stops that solving, or the first design. The promise then rejects with the signal's reason. */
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
  /** Takes left and right for each listener. With two inputs, mono feeds both and surround is mixed to stereo. */
  readonly input: AudioNode;
  /** One for each of the `sources` option. They stay in place as heads move. */
  readonly sources: readonly SourceNode[];
  /** One for each of the `beds` option. Each takes its layout's channels, by index. */
  readonly beds: readonly GainNode[];
  /**
   * One discrete channel for each driver, up to the 32 that Web Audio carries. Prefer the engine's own `connect`,
   * because this node's does not guard against a mix-down.
   */
  readonly output: AudioNode;
  /** The number of input channels. */
  readonly inputs: number;
  /** The number of output channels. */
  readonly outputs: number;
  /**
   * The filters' delay plus the limiter's look-ahead. A scene adds 1.3 ms, except on RISE headphones. The
   * context's `baseLatency` and `outputLatency` come on top.
   */
  readonly latencySeconds: number;
  /** What looks wrong with the rig, fit to show to a user. */
  readonly warnings: readonly string[];
  /**
   * Connects the outputs, and never lets them be mixed down. With more than two drivers, it opens all the
   * channels of `context.destination` and fills them in order, so call it again after `setSinkId`. It throws if
   * the browser cannot play the rig, or if the node has a fixed, smaller channel count, as a compressor has.
   */
  connect(destination: EngineDestination): void;
  /** Undoes `connect`. */
  disconnect(): void;
  /**
   * Goes straight to a pose in the rig's frame. Anything that `pose` leaves out comes from the seat, not from the
   * last pose, and a pose that is not finite is ignored. Call it as often as you like: if several poses arrive
   * during a design, only the latest is designed next. Listeners count from 0, which is the default.
   */
  setPose(pose: Partial<Pose>, listener?: number): void;
  /**
   * Follows a tracker, smoothing its noise and predicting to the moment when the sound arrives. It replaces the
   * listener's previous tracker. Call the function that it returns to stop following and go back to the seat.
   */
  follow(tracker: Tracker, listener?: number): () => void;
  /** The pose that the filters are being designed for, in the rig's frame. */
  getPose(listener?: number): Pose;
  /** Crossfades to plain playback at the same level and delay. A scene's sounds stay placed. */
  setBypass(on: boolean): void;
  /** Ramps to a linear gain. The limiter comes after it, so no sample exceeds 1. */
  setVolume(linear: number): void;
  /**
   * Gives each output's recent peak, which is linear and falls by 20 dB in 0.25 s. Metering starts with the first
   * call, which gives zeros.
   */
  readLevels(): Float32Array;
  /**
   * Plays quiet bursts of noise on one output, counted from 0, through the volume and the limiter. `null` goes
   * back to the programme.
   */
  soloOutput(output: number | null): void;
  /**
   * Called when the worker or the worklet fails. While it is null, failures go to the console. If the worker
   * fails, the last good filters play on. If the worklet fails, the engine stays silent, so make a new engine.
   */
  onError: ((error: Error) => void) | null;
  /**
   * Fades out over 20 ms, then ends the worker and the processor. Later calls on the engine do nothing. Closing
   * the context has the same effect.
   */
  dispose(): void;
}
