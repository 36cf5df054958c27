import type { Tracker } from "earfield/tracking";
import { createEngine, type Engine } from "earfield/web";
import { CHOOSE_ANOTHER_OUTPUT, SoundOutput } from "../devices/context.ts";
import { SERVER_PLAYER } from "../devices/output.ts";
import { playback } from "../playback/playback.ts";
import { ProblemError, toProblem } from "../problems/problems.ts";
import { roomPosition } from "../sound/placing/placed-source.ts";
import { toAudioBuffer } from "../sound/source.ts";
import { readFile } from "../storage/files.ts";
import type { Condition, Trial } from "./run.ts";
import { noiseBurst } from "./stimuli.ts";

/** Lets the source and the filters arrive in silence, so that no movement is heard. */
const LEAD_SECONDS = 0.3;

/** Where a source is at 0 dB. */
const SOURCE_METRES = 1;

/** Holds an engine for every condition at once, so that no pause gives away a change between them. */
export class BurstPresenter {
  private readonly output = new SoundOutput((problem) => this.close(new ProblemError(problem)));
  private readonly context = this.output.context;
  private readonly closing = new AbortController();
  private readonly engines: Engine[] = [];
  private unfollow?: () => void;

  /** Call it from a click or a key press: browsers start no sound without one. */
  constructor(private readonly conditions: readonly Condition[]) {}

  async open(outputId: string, onProgress: (fraction: number) => void): Promise<void> {
    const { signal } = this.closing;
    if (outputId === SERVER_PLAYER) {
      throw new ProblemError({
        what: "The test cannot play through the server's player.",
        cure: CHOOSE_ANOTHER_OUTPUT,
      });
    }
    await this.borrowDevice();
    await this.output.route(outputId);
    for (const { name, rig } of this.conditions) {
      try {
        const options = { sources: [{ azimuth: 0 }], readFile, onProgress, signal };
        const engine = await createEngine(this.context, rig, options);
        this.engines.push(engine);
        engine.onError = (error) => this.close(error);
        this.connect(engine);
      } catch (error) {
        signal.throwIfAborted();
        const what = `“${name}” cannot be played.`;
        throw new ProblemError({ ...toProblem(error, what), what });
      }
    }
    await this.output.start();
  }

  /** Silences the programme. */
  borrowDevice(): Promise<void> {
    return playback.borrowDevice(this.closing.signal);
  }

  /** Resolves when the burst is over. Rejects if it was cut short. */
  play(trial: Trial, levelDb: number, tracker?: Tracker): Promise<void> {
    const { context } = this;
    const { signal } = this.closing;
    signal.throwIfAborted();
    const engine = this.engines[trial.condition];
    // The system's default may have become a device with fewer channels.
    this.connect(engine);
    this.unfollow?.();
    this.unfollow = tracker && engine.follow(tracker);
    const [source] = engine.sources;
    const [seat] = this.conditions[trial.condition].rig.listeners;
    source.moveTo({ position: roomPosition(seat, { ...trial.target, distance: SOURCE_METRES }) });

    const samples = noiseBurst(trial.noiseSeed, levelDb + trial.roveDb, context.sampleRate);
    const buffer = toAudioBuffer([samples], context.sampleRate);
    const burst = new AudioBufferSourceNode(context, { buffer });
    burst.connect(source);
    burst.start(context.currentTime + LEAD_SECONDS);
    return new Promise((resolve, reject) => {
      signal.onabort = () => reject(signal.reason);
      burst.onended = () => resolve();
    });
  }

  close(fault?: Error): void {
    if (this.closing.signal.aborted) return;
    this.closing.abort(fault);
    for (const engine of this.engines) engine.dispose();
    this.output.close(LEAD_SECONDS);
  }

  private connect(engine: Engine): void {
    try {
      engine.connect(this.context.destination);
    } catch (error) {
      const { what, cure } = toProblem(error, "The output cannot carry this test.");
      throw new ProblemError({
        what,
        cure: `${cure} The test cannot use that player, but it can simulate the speakers on headphones.`,
      });
    }
  }
}
