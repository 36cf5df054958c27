import type { Convolver } from "../dsp/convolver/convolver.ts";
import type { Pose } from "../geometry/pose.ts";
import { CountedPath } from "./counted-path.ts";
import type { ConvolverName, DesignRequest, PathLayout, Spectra } from "./path-layout.ts";
import { areNear } from "./resting.ts";
import { Scheduler, type Script } from "./scheduler.ts";

/** Every crossfade is a whole number of these. */
export const LIVE_BLOCK_FRAMES = 128;

/** Blocks are made in runs. A head that was near at the start of one has not moved this much later. */
const SAME_RUN_SECONDS = 0.005;

/** A `PathDesigner` on another thread. */
export interface RemoteDesigner {
  readonly layout: PathLayout;
  /** `into` is a buffer that an earlier design for this convolver came in. It is handed over. */
  designSpectra(request: DesignRequest, into?: Spectra): Promise<Spectra>;
}

export interface LiveRendererOptions {
  script?: Script;
  /**
   * While nothing live is being followed, the sound waits for a script's designs, and so equals `Renderer`'s. It is
   * for a pipe, which may run faster than real time.
   */
  waitsForScript?: boolean;
  /** Linear; 1 by default. */
  volume?: number;
  /** Whether `playBlock` may be given signals for the ears beside a scene. */
  takesEars?: boolean;
  /** To save work, a tracked head that has moved only a little is designed for no more often than this. */
  restSeconds?: number;
  /** Sets what the first filters are designed for. */
  prepare?(scheduler: Scheduler): void;
  /** The clock of the trackers' samples. */
  nowSeconds(): number;
  /** From this renderer's output to the drivers. */
  outputSeconds(): number;
  /** Told of the first in a run of failed designs. The last good filters play on. */
  report(error: unknown): void;
}

/** One convolver's dealings with the designer. It has at most one design under way or waiting. */
interface Line {
  underWay?: Promise<void>;
  arrived?: Spectra;
  spare?: Spectra;
  isFailing?: boolean;
  /** No fade begins before this frame. */
  fadedFrame: number;
  /** When it last asked, in the sound's time, and for which poses. */
  asked?: { seconds: number; poses: readonly Pose[] };
}

/** The engine for live sound without Web Audio. Another thread designs, and the sound plays on meanwhile. */
export class LiveRenderer extends CountedPath {
  /** Takes poses, trackers' samples, sources' moves and the bypass at any time. */
  readonly scheduler: Scheduler;
  private readonly lines: Record<ConvolverName, Line> = { rig: { fadedFrame: 0 }, scene: { fadedFrame: 0 } };
  /** How long the last filters were left in place. */
  private restedSeconds = 0;
  /** When a head that was left to rest is next looked at, on the trackers' clock. */
  private lookSeconds = Number.NEGATIVE_INFINITY;

  private constructor(
    private readonly designer: RemoteDesigner,
    private readonly options: LiveRendererOptions,
  ) {
    super(designer.layout, options.volume);
    this.scheduler = new Scheduler(designer.layout, options.script);
    options.prepare?.(this.scheduler);
  }

  /** Resolves once the first filters are in place. */
  static async create(designer: RemoteDesigner, options: LiveRendererOptions): Promise<LiveRenderer> {
    const renderer = new LiveRenderer(designer, options);
    await renderer.waitForDesigns();
    // Such a scene passes the rig's own filters by, so they are designed once and never follow the head.
    if (options.takesEars && designer.layout.scene?.feeds === "outputs")
      renderer.path.convolver.setSpectra(
        await designer.designSpectra({ convolver: "rig", poses: designer.layout.seats }),
      );
    return renderer;
  }

  /** Unless it `waitsForScript`, the outputs are filled by the time that it returns. */
  async process(inputs: Float32Array[], outputs: Float32Array[]): Promise<void> {
    const { scheduler, options } = this;
    for (const _ of this.playByFades(inputs, outputs)) {
      if (options.waitsForScript && scheduler.hasScript && !scheduler.isFollowing)
        await this.waitForDesigns();
      else this.playOn();
    }
  }

  /**
   * Plays `LIVE_BLOCK_FRAMES` and never waits. It allocates only to ask for a design. `ears` are for the rig's own
   * inputs, where `inputs` are a scene's.
   */
  playBlock(inputs: Float32Array[], outputs: Float32Array[], ears?: Float32Array[]): void {
    const { crossfadeFrames, scene } = this.layout;
    if (this.frame % crossfadeFrames === 0) this.playOn();
    else if (!this.scheduler.hasScript) {
      // A script keeps to the frames at which `Renderer` fades. A live head need not wait for one.
      this.fadeIn("rig", this.path.convolver);
      // A slow fade would begin much sooner than its head was predicted for.
      if (scene?.crossfadeFrames === crossfadeFrames) this.fadeIn("scene", this.path.sceneConvolver);
    }
    this.play(inputs, outputs, ears);
  }

  /** Lets whole blocks of silence go by, with no convolving and no designing. The tail must have played out. */
  skip(frames: number): void {
    this.frame += frames;
  }

  /** Keeps the scheduler's poses up to date while blocks are skipped. */
  followSilently(): void {
    this.advance(true);
  }

  private advance(playsOn: boolean): void {
    const { options, soundSeconds } = this;
    const [nowSeconds, outputSeconds] = [options.nowSeconds(), options.outputSeconds()];
    // Filters that stay for a while should suit the middle of it.
    this.scheduler.advance({
      nowSeconds,
      soundSeconds,
      playsOn,
      outputSeconds: outputSeconds + this.restedSeconds / 2,
    });
  }

  private async waitForDesigns(): Promise<void> {
    this.advance(false);
    for (const [name, convolver] of this.dueConvolvers()) {
      const line = this.lines[name];
      const request = this.scheduler.next(name);
      await line.underWay;
      const spectra = request ? await this.designer.designSpectra(request, line.spare) : line.arrived;
      if (!spectra) continue;
      convolver.setSpectra(spectra);
      this.keepAsSpare(line, spectra);
    }
  }

  /** Fades in the filters that have arrived, and asks for the next. */
  private playOn(): void {
    const due = this.dueConvolvers();
    let hasAdvanced = false;
    for (let index = 0; index < due.length; index++) {
      const name = due[index][0];
      const line = this.lines[name];
      if (line.underWay) continue;
      this.fadeIn(name, due[index][1]);
      if (!this.scheduler.mayHaveNews(name)) continue;
      if (!hasAdvanced && this.mayRest(line) && this.options.nowSeconds() < this.lookSeconds) continue;
      if (!hasAdvanced) this.advance(true);
      hasAdvanced = true;
      if (this.isResting(line)) this.lookSeconds = this.options.nowSeconds() + SAME_RUN_SECONDS;
      else this.ask(line, this.scheduler.next(name));
    }
  }

  /** Begins the fade to the filters that have arrived, if there are any and the last fade is over. */
  private fadeIn(name: ConvolverName, convolver: Convolver | undefined): void {
    const line = this.lines[name];
    if (!convolver || !line.arrived || this.frame < line.fadedFrame) return;
    convolver.setSpectra(line.arrived);
    this.keepAsSpare(line, line.arrived);
    line.fadedFrame = this.frame + this.layout.crossfadeFrames;
  }

  private get restSeconds(): number {
    return this.scheduler.hasScript || this.scheduler.isGliding ? 0 : (this.options.restSeconds ?? 0);
  }

  private mayRest({ asked }: Line): boolean {
    return asked !== undefined && this.soundSeconds - asked.seconds < this.restSeconds;
  }

  private isResting(line: Line): boolean {
    const { asked } = line;
    return asked !== undefined && this.mayRest(line) && areNear(asked.poses, this.scheduler.poses);
  }

  private ask(line: Line, request: DesignRequest | undefined): void {
    if (!request) return;
    this.restedSeconds = Math.min(this.restSeconds, this.soundSeconds - (line.asked?.seconds ?? 0));
    line.asked = { seconds: this.soundSeconds, poses: this.scheduler.poses };
    line.underWay = this.fetch(line, request).finally(() => {
      line.underWay = undefined;
    });
  }

  private keepAsSpare(line: Line, played: Spectra): void {
    line.spare = played;
    line.arrived = undefined;
  }

  private async fetch(line: Line, request: DesignRequest): Promise<void> {
    const { options } = this;
    const startSeconds = options.nowSeconds();
    const into = line.spare;
    line.spare = undefined;
    try {
      line.arrived = await this.designer.designSpectra(request, into);
      line.isFailing = false;
      this.scheduler.noteDesignTime(options.nowSeconds() - startSeconds);
    } catch (error) {
      // A tracker would repeat the fault many times a second.
      if (!line.isFailing) options.report(error);
      line.isFailing = true;
    }
  }
}
