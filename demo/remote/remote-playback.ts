import { batch, computed, effect } from "@preact/signals";
import { SoundOutput } from "../devices/context.ts";
import { outputDeviceId } from "../devices/devices.ts";
import { SERVER_PLAYER } from "../devices/output.ts";
import { type EngineView, engine, engineListeners } from "../playback/engine.ts";
import { isBypassed, volumeGain, volumePercent } from "../playback/levels.ts";
import type { Playback } from "../playback/playback-state.ts";
import { attempt, reportProblem } from "../problems/problems.ts";
import { rig } from "../rig/rig.ts";
import { audioFile, openNoFile, sourceKind } from "../sound/chosen-source.ts";
import { rewindOrbits } from "../sound/placing/placed-source.ts";
import { NO_OFFSET } from "../tracking/drag-tracker.ts";
import { bytesOf, renderEarCheck, shapeOf } from "./clips.ts";
import { ask, connect, engineState, linkFault, meters, presentState, tell } from "./engine-link.ts";
import { mirror } from "./mirror.ts";
import { mirrorRig } from "./mirror-rig.ts";
import { mirrorSound, positionSeconds, seek, stopSound, wantsSound } from "./mirror-sound.ts";

/** Outlasts a test's fade, and the gap between one test and the next. */
const RETURN_DEVICE_MS = 700;

function viewOf(outputs: number, warnings: string[]): EngineView {
  return {
    outputs,
    warnings,
    readLevels: () => Float32Array.from(meters.levels),
    getPose: (listener = 0) => meters.poses[listener] ?? rig.peek().listeners[listener] ?? NO_OFFSET,
    soloOutput(output) {
      if (engineState.peek())
        void attempt("solo", "The test sound could not play.", () => ask({ type: "solo", output }));
    },
    follow(tracker, listener = 0) {
      const unsubscribe = tracker.subscribe(({ pose, timeMs, errorMetres }) =>
        tell({ type: "head", listener, offset: pose, ageMs: performance.now() - timeMs, errorMetres }),
      );
      const view = engine.peek();
      return () => {
        unsubscribe();
        if (engine.peek() === view) tell({ type: "head", listener, offset: null, ageMs: 0 });
      };
    },
  };
}

function showEngine(): void {
  const shape = computed(() => {
    const state = engineState.value;
    return state && JSON.stringify([state.outputs, state.warnings, state.rig.listeners.length]);
  });
  shape.subscribe(() => {
    const state = engineState.peek();
    batch(() => {
      engine.value = state && viewOf(state.outputs, state.warnings);
      engineListeners.value = state?.rig.listeners.length ?? 0;
    });
  });
}

function mirrorLevels(): void {
  mirror({
    topic: "volume",
    what: "The engine's volume could not be changed.",
    here: () => volumeGain.value,
    there: ({ volume }) => volume,
    send: () => ask({ type: "volume", linear: volumeGain.peek() }),
    fetch: (state) => () => {
      volumePercent.value = 100 * Math.sqrt(state.volume);
    },
  });
  mirror({
    topic: "bypass",
    what: "The effect could not be switched.",
    here: () => isBypassed.value,
    there: ({ bypass }) => bypass,
    send: () => ask({ type: "bypass", isOn: isBypassed.peek() }),
    fetch: (state) => () => {
      isBypassed.value = state.bypass;
    },
  });
}

/** The tests that have the device. */
const loans = new Set<AbortSignal>();

async function borrowDevice(end: AbortSignal): Promise<void> {
  end.throwIfAborted();
  const giveBack = (): void => {
    // If the engine has gone, so has the loan.
    if (loans.delete(end) && loans.size === 0) ask({ type: "borrow", isOn: false }).catch(() => undefined);
  };
  if (!loans.has(end)) end.addEventListener("abort", () => setTimeout(giveBack, RETURN_DEVICE_MS));
  loans.add(end);
  await ask({ type: "borrow", isOn: true });
}

/** Drives the engine of `earfield play`, which plays on without the page. */
export function startRemotePlayback(): Playback {
  connect();
  showEngine();
  mirrorLevels();
  const rigSettled = mirrorRig();
  const soundSettled = mirrorSound(rigSettled);
  let output: SoundOutput | undefined;

  const isLinked = computed(() => engineState.value !== undefined);
  // An engine that has been started again knows nothing of a test under way.
  isLinked.subscribe((linked) => {
    if (linked && loans.size > 0) ask({ type: "borrow", isOn: true }).catch(() => undefined);
  });
  const firstWord = new Promise<void>((resolve) => {
    effect(() => {
      if (isLinked.value || linkFault.value) resolve();
    });
  });

  /** A studio may stay open between its takes, and each take borrows the device afresh. */
  async function prepare(): Promise<void> {
    loans.clear();
    await Promise.all([ask({ type: "borrow", isOn: false }), rigSettled()]);
  }

  return {
    ready: firstWord.then(soundSettled),
    async play() {
      await attempt("playback", "The sound could not start.", async () => {
        if (sourceKind.peek() === "file" && !audioFile.peek()) await openNoFile();
        await prepare();
        if (sourceKind.peek() === "built-in") rewindOrbits();
        wantsSound.value = true;
      });
    },
    stop: stopSound,
    positionSeconds,
    seek,
    prepare,
    async playEarCheck(ear) {
      const [clip] = await Promise.all([renderEarCheck(ear, presentState().sampleRate), prepare()]);
      await ask({ type: "play-over", ...shapeOf(clip) }, bytesOf(clip));
    },
    borrowDevice,
    async openContext(end) {
      end.throwIfAborted();
      output ??= new SoundOutput((problem) => reportProblem("playback", problem));
      end.addEventListener("abort", output.hold());
      await output.route(outputDeviceId.peek() === SERVER_PLAYER ? "" : outputDeviceId.peek());
      await output.start();
      return output.context;
    },
  };
}
