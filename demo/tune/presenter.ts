import { effect } from "@preact/signals";
import type { Rig } from "earfield";
import { createEngine, type Engine } from "earfield/web";
import { outputDeviceId } from "../devices/devices.ts";
import { connectOutput, faultOf } from "../devices/output.ts";
import { JobWorker } from "../jobs/client.ts";
import { volumeGain } from "../playback/levels.ts";
import { playback } from "../playback/playback.ts";
import { readFile, readRigFiles } from "../storage/files.ts";
import { headTracking } from "../tracking/tracking.ts";
import type { Comparison } from "./search.ts";
import { loudEarOf, pulsedNoise, TURN_SECONDS, withTuning } from "./stimulus.ts";

/** Lets the volume and a tracked head's filters arrive in silence. */
const LEAD_SECONDS = 0.2;
/** Outlasts an engine's own fade. */
const STOP_SECONDS = 0.3;
const WATCH_MS = 40;

/** Close it when no more pairs will be played. */
export const levelWorker = new JobWorker();

interface PairOptions {
  /** Fades the sound out and frees everything, at any moment. */
  abort: AbortSignal;
  /** Told again and again which candidate is being heard. */
  onTurn(candidate: number): void;
  onError(error: unknown): void;
}

function onAbort(abort: AbortSignal, release: () => void): void {
  if (abort.aborted) release();
  else abort.addEventListener("abort", release);
  abort.throwIfAborted();
}

function followSettings(engine: Engine, rig: Rig, abort: AbortSignal): void {
  onAbort(
    abort,
    effect(() => engine.setVolume(volumeGain.value)),
  );
  for (const tracking of rig.listeners.map((_, listener) => headTracking(listener))) {
    const stopFollowing = effect(() => {
      const tracker = tracking.realTracker.value;
      return tracker && engine.follow(tracker, tracking.listener);
    });
    onAbort(abort, stopFollowing);
  }
}

/** Plays the two candidates in turn until aborted. Each has its own engine, so no filter changes while it sounds. */
export async function playPair(
  rig: Rig,
  listener: number,
  comparison: Comparison,
  { abort, onTurn, onError }: PairOptions,
): Promise<void> {
  const [, context] = await Promise.all([playback.borrowDevice(abort), playback.openContext(abort)]);
  const files = await readRigFiles(rig);
  abort.throwIfAborted();
  const { sampleRate } = context;
  const build = async (candidate: Rig): Promise<Engine> => {
    const engine = await createEngine(context, candidate, { volume: 0, readFile, signal: abort });
    onAbort(abort, () => engine.dispose());
    engine.onError = onError;
    followSettings(engine, rig, abort);
    return engine;
  };
  const [gains, engines] = await Promise.all([
    levelWorker.run(
      "matchLevels",
      { rig: { ...rig, sampleRate }, listener, comparison },
      { files, signal: abort },
    ),
    Promise.all(comparison.pair.map((tuning) => build(withTuning(rig, listener, tuning)))),
  ]);
  abort.throwIfAborted();
  const routes = await Promise.all(
    engines.map((engine) => connectOutput(engine, context, outputDeviceId.peek(), rig)),
  );

  const noise = pulsedNoise(comparison.bandHz, sampleRate);
  const startTime = context.currentTime + LEAD_SECONDS;
  engines.forEach((engine, candidate) => {
    const buffer = context.createBuffer(1, 2 * noise.length, sampleRate);
    buffer.copyToChannel(
      noise.map((sample) => sample * gains[candidate]),
      0,
      candidate * noise.length,
    );
    const source = new AudioBufferSourceNode(context, { buffer, loop: true });
    const merger = new ChannelMergerNode(context, { numberOfInputs: engine.inputs });
    source.connect(merger, 0, loudEarOf(listener, comparison.quietEar) % engine.inputs).connect(engine.input);
    source.start(startTime);
    onAbort(abort, () => source.stop(context.currentTime + STOP_SECONDS));
  });

  const link = routes[0]?.link;
  const watch = setInterval(() => {
    const heardSeconds = context.currentTime - startTime - (link?.delaySeconds ?? context.outputLatency ?? 0);
    const fault = faultOf(routes[0]);
    if (fault) onError(fault);
    else if (heardSeconds >= 0) onTurn(Math.floor(heardSeconds / TURN_SECONDS) % 2);
  }, WATCH_MS);
  onAbort(abort, () => clearInterval(watch));
}
