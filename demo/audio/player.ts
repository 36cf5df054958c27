import type { Rig } from "earfield";
import { createEngine, type Engine } from "earfield/web";

/** Long enough for an engine's volume ramp to reach silence. */
const RETIRE_AFTER_MS = 500;

interface PlayerOptions {
  readFile: (path: string) => Promise<Uint8Array>;
  onError: (error: unknown) => void;
}

/** Plays `input` through one rig at a time. A change of rig fades from the old engine to the new. */
export class Player {
  /** Left ear, right ear. A mono source reaches both. */
  readonly input: GainNode;
  private current?: { rig: Rig; engine: Engine };
  private wanted?: Rig;
  private loading: Promise<unknown> = Promise.resolve();
  private volume = 0;
  private isBypassed = false;

  constructor(
    readonly context: AudioContext,
    private readonly options: PlayerOptions,
  ) {
    this.input = new GainNode(context, { channelCount: 2, channelCountMode: "explicit" });
  }

  /** Resolves to the engine that is playing. Loads take turns, and only the newest rig is built. */
  load(rig: Rig): Promise<Engine> {
    this.wanted = rig;
    const turn = (): Promise<Engine> => this.swapTo(this.wanted ?? rig);
    const loaded = this.loading.then(turn, turn);
    this.loading = loaded;
    return loaded;
  }

  setVolume(linear: number): void {
    this.volume = linear;
    this.current?.engine.setVolume(linear);
  }

  setBypass(isOn: boolean): void {
    this.isBypassed = isOn;
    this.current?.engine.setBypass(isOn);
  }

  private async swapTo(rig: Rig): Promise<Engine> {
    if (this.current?.rig === rig) return this.current.engine;
    const engine = await createEngine(this.context, rig, { volume: 0, readFile: this.options.readFile });
    try {
      engine.connect(this.context.destination);
    } catch (error) {
      engine.dispose();
      throw error;
    }
    engine.onError = (error) => {
      if (this.current?.engine !== engine) return;
      // The next load then builds a fresh engine.
      this.retire();
      this.options.onError(error);
    };
    this.input.connect(engine.input);
    this.retire();
    this.current = { rig, engine };
    engine.setBypass(this.isBypassed);
    engine.setVolume(this.volume);
    return engine;
  }

  private retire(): void {
    if (!this.current) return;
    const { engine } = this.current;
    this.current = undefined;
    engine.setVolume(0);
    setTimeout(() => {
      this.input.disconnect(engine.input);
      engine.dispose();
    }, RETIRE_AFTER_MS);
  }
}
