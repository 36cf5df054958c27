import { type ReadonlySignal, signal } from "@preact/signals";
import { type Problem, ProblemError } from "../problems/problems.ts";
import { updateAudioSession } from "./audio-session.ts";
import { watchDevice } from "./watch-device.ts";

type RoutableContext = AudioContext & { sinkId: string; setSinkId(id: string): Promise<void> };

/** A context may pause for a moment by itself, as the system changes device. */
const PAUSE_GRACE_MS = 1000;
const START_WITHIN_MS = 15_000;
/** Outlasts a fade-out, the ringing of a long filter, and the device's own delay. */
const TAIL_SECONDS = 2.5;

export const CHOOSE_ANOTHER_OUTPUT = "Choose another output under “Play through”.";

export const OUTPUT_LOST: Problem = {
  what: "The sound output stopped working.",
  cure: "Check that it is plugged in, or choose another under “Play through”. Then start the sound again.",
};

const PAUSED: Problem = {
  what: "The browser or the system paused the sound.",
  cure: "A call or another program may have taken the output. Start the sound again.",
};

export const canChooseOutput = "setSinkId" in (globalThis.AudioContext?.prototype ?? {});

/** Why this page can make no sound, if it cannot. */
export function findSoundObstacle(): Problem | undefined {
  if (!isSecureContext) {
    return {
      what: "Browsers process sound, and open cameras and microphones, only on secure pages.",
      cure: "Open this page over https, or as localhost on the machine that serves it.",
    };
  }
  const missing = ["AudioContext", "AudioWorkletNode", "WebAssembly"].find((name) => !(name in globalThis));
  if (!missing) return undefined;
  return {
    what: `This browser has no ${missing}, which earfield needs.`,
    cure: "Use a current Chrome, Edge, Firefox or Safari, with any lockdown mode turned off for this site.",
  };
}

/** An AudioContext that says when its sound is lost, and why. */
export class SoundOutput {
  readonly context: AudioContext;
  private readonly closing = new AbortController();
  private routed = new AbortController();
  private isRouting = false;
  private holds = 0;
  private restTimer: ReturnType<typeof setTimeout> | undefined;
  private readonly resting = signal(false);
  /** True from when it suspends itself until `start` has woken it. */
  readonly isResting: ReadonlySignal<boolean> = this.resting;

  /** Call it from a click or a key press: browsers start no sound without one. */
  constructor(
    private readonly onLost: (problem: Problem) => void,
    options?: AudioContextOptions,
  ) {
    const obstacle = findSoundObstacle();
    if (obstacle) throw new ProblemError(obstacle);
    updateAudioSession();
    this.context = new AudioContext(options);
    const closed = this.closing.signal;
    let pause: ReturnType<typeof setTimeout> | undefined;
    let hasFailed = false;
    const onError = (): void => {
      hasFailed = true;
      onLost(OUTPUT_LOST);
    };
    const onStateChange = (): void => {
      clearTimeout(pause);
      if (this.context.state === "running") hasFailed = false;
      // A failed device and a change of device both suspend the context too.
      else if (!this.resting.peek())
        pause = setTimeout(
          () => hasFailed || this.isRouting || closed.aborted || this.resting.peek() || onLost(PAUSED),
          PAUSE_GRACE_MS,
        );
    };
    this.context.addEventListener("error", onError, { signal: closed });
    this.context.addEventListener("statechange", onStateChange, { signal: closed });
  }

  /** An empty `deviceId` is the system's default. A browser that cannot choose always plays there. */
  async route(deviceId: string): Promise<void> {
    const routable = this.context as RoutableContext;
    if (!canChooseOutput || (routable.sinkId === deviceId && !this.routed.signal.aborted)) return;
    this.routed.abort();
    this.isRouting = true;
    try {
      // Choosing the same device again does nothing, even if the system has moved the sound off it.
      if (routable.sinkId === deviceId) await routable.setSinkId("");
      await routable.setSinkId(deviceId);
    } catch {
      throw new ProblemError({
        what: "The chosen output is not available.",
        cure: "Plug it in again, or choose another under “Play through”.",
      });
    } finally {
      this.isRouting = false;
    }
    this.routed.abort();
    this.routed = new AbortController();
    if (deviceId === "" || this.closing.signal.aborted) return;
    watchDevice("audiooutput", deviceId, this.routed.signal, () => {
      this.routed.abort();
      this.onLost(OUTPUT_LOST);
    });
  }

  /** With no working device, `resume` itself never settles. */
  async start(): Promise<void> {
    await new Promise((resolve, reject) => {
      const problem = { ...OUTPUT_LOST, what: "The sound output did not start." };
      const timer = setTimeout(() => reject(new ProblemError(problem)), START_WITHIN_MS);
      this.context
        .resume()
        .then(resolve, () => reject(new ProblemError(problem)))
        .finally(() => clearTimeout(timer));
    });
    this.resting.value = false;
  }

  /**
   * Keeps the context from resting, until the function that it returns is called. Soon after the last hold ends,
   * the context is suspended, since even silence costs several percent of a core. `route` and `start` wake it.
   */
  hold(): () => void {
    this.holds++;
    clearTimeout(this.restTimer);
    return () => {
      if (--this.holds === 0) this.restAt(this.context.currentTime + TAIL_SECONDS);
    };
  }

  /** By the sound's own clock, which on a busy machine falls behind the timers. */
  private restAt(seconds: number): void {
    if (this.closing.signal.aborted) return;
    const leftSeconds = seconds - this.context.currentTime;
    if (leftSeconds > 0 && this.context.state === "running") {
      this.restTimer = setTimeout(() => this.restAt(seconds), 1000 * leftSeconds + 50);
      return;
    }
    // Nobody watches a chosen device meanwhile, so the next `route` must find it afresh.
    if ((this.context as RoutableContext).sinkId) this.routed.abort();
    this.resting.value = true;
    if (this.context.state !== "closed") void this.context.suspend();
  }

  /** Whatever is playing has `fadeSeconds` in which to fade out. */
  close(fadeSeconds: number): void {
    if (this.closing.signal.aborted) return;
    this.closing.abort();
    this.routed.abort();
    setTimeout(() => this.context.close(), 1000 * fadeSeconds);
  }
}
