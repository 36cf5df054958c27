import { EventEmitter } from "node:events";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { EarfieldError } from "../../errors.ts";
import { isFinitePose, type Pose } from "../../geometry/pose.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { LIMITS } from "../../limits.ts";
import { dbToGain } from "../../math/scalar.ts";
import { driversOf } from "../../rig/rig.ts";
import { checkInputChannels } from "../../runtime/input-channels.ts";
import type { PathLayout } from "../../runtime/path-layout.ts";
import type { SceneChannel } from "../../scene/scene-channel.ts";
import type { PoseSample } from "../../tracking/head-follower.ts";
import { DesignThread } from "../design/design-thread.ts";
import { needsEveryChannel, placeScene, sceneOf } from "../files/open-scene.ts";
import { createBlocks, silenceNonFinite } from "../files/process-wav.ts";
import { recordingOfSamples } from "../files/recording.ts";
import { checkPlayerChannels, type SystemPlayer } from "../players/player-commands.ts";
import type {
  Clip,
  LiveCue,
  LiveEngineOptions,
  LiveEvents,
  LiveInput,
  LiveStatus,
  Placing,
} from "./live-types.ts";
import { openInput, playableAt } from "./open-input.ts";
import { plainRigOf } from "./plain-rig.ts";
import { Playing } from "./playing.ts";
import { GAUGE } from "./shared-memory.ts";
import { SoundLink } from "./sound-link.ts";
import type { Controls, FromSound } from "./sound-protocol.ts";

/** All that the filters and their input depend on. */
interface Setting {
  rig: LoadedRig;
  placing: Placing;
  plain: boolean;
  playing: Playing;
}

/**
 * The engine beside the device. A sound thread plays, and a design thread designs, so nothing on the calling thread
 * can make a block late. Changes are made in the order in which they were asked for, and one that fails changes nothing.
 */
export class LiveEngine extends EventEmitter<LiveEvents> {
  readonly sampleRate: number;
  private readonly link: SoundLink;
  /** Both are set before `start` resolves. The layout is the rig's own, even while the sound is plain. */
  private setting!: Setting;
  private layout!: PathLayout;
  /** By the id of the voice that each serves. */
  private readonly designThreads = new Map<number, DesignThread>();
  private ids = 0;
  private controls: Controls = { volume: 1, bypass: false, solo: null };
  private player: SystemPlayer | undefined;
  private output: Omit<LiveStatus["output"], "channels"> = { state: "closed" };
  private turn: Promise<unknown> = Promise.resolve();
  private stopping: Promise<void> | undefined;

  private constructor(private readonly options: LiveEngineOptions) {
    super();
    this.sampleRate = options.rig.rig.sampleRate;
    this.link = new SoundLink(
      this.sampleRate,
      options.poses,
      (message) => this.receive(message),
      (error) => this.emit("crashed", error),
    );
  }

  static async start(options: LiveEngineOptions): Promise<LiveEngine> {
    const { rig, player, input = { kind: "none" }, placing = {}, volume = 1 } = options;
    const engine = new LiveEngine(options);
    try {
      engine.setVolume(volume);
      await engine.changeInput(input, { rig, placing, plain: false });
      if (player) await engine.openOutput(player);
      return engine;
    } catch (error) {
      await engine.stop();
      throw error;
    }
  }

  get rig(): LoadedRig {
    return this.setting.rig;
  }

  get input(): LiveInput {
    return this.setting.playing.opened.input;
  }

  get placing(): Placing {
    return this.setting.placing;
  }

  get isStopped(): boolean {
    return this.stopping !== undefined;
  }

  get status(): LiveStatus {
    const { gauges } = this.link;
    const { values } = gauges;
    const { shape, seats, warnings } = this.layout;
    const { plain, playing } = this.setting;
    return {
      output: { ...this.output, channels: shape.outputs },
      input: playing.status,
      isIdle: values[GAUGE.isIdle] === 1,
      delaySeconds: values[GAUGE.delaySeconds],
      outputSeconds: values[GAUGE.outputSeconds],
      underruns: values[GAUGE.underruns],
      poses: seats.map((_, listener) => gauges.readPose(listener)),
      ...this.controls,
      plain,
      warnings,
    };
  }

  /** Crossfades. The rig must be loaded at `sampleRate`. If it has another number of outputs, the player is started again. */
  setRig(rig: LoadedRig, placing?: Placing): Promise<void> {
    return this.inTurn(() => this.change({ ...this.setting, rig, placing: placing ?? this.placing }));
  }

  /** Without `placing`, the present one is kept. */
  setInput(input: LiveInput, placing?: Placing, cue?: LiveCue): Promise<void> {
    return this.inTurn(() =>
      this.changeInput(input, { ...this.setting, placing: placing ?? this.placing }, cue),
    );
  }

  /** Pauses, loops or moves a recording, with a fade. It does nothing to any other input. */
  cue(cue: LiveCue): Promise<void> {
    return this.inTurn(async () => {
      if (this.setting.playing.cue(cue)) this.emit("change");
    });
  }

  setPlacing(placing: Placing): Promise<void> {
    return this.inTurn(() => this.change({ ...this.setting, placing }));
  }

  /** For headphones on a rig of speakers: the ears' signals go to the first two outputs, no louder than before. */
  setPlain(plain: boolean): Promise<void> {
    return this.inTurn(async () => {
      if (plain !== this.setting.plain) await this.change({ ...this.setting, plain });
    });
  }

  /** Plays left and right at the ears, over a ducked programme. Resolves at its end, or when another replaces it. */
  async playOver(clip: Clip): Promise<void> {
    const recording = playableAt(
      recordingOfSamples(clip.samples.slice(0, 2), clip.sampleRate),
      this.sampleRate,
    );
    const samples = createBlocks(recording.channels, recording.frames);
    await recording.read(0, samples);
    samples.forEach(silenceNonFinite);
    await this.link.ask(
      { type: "over", samples },
      samples.map(({ buffer }) => buffer as ArrayBuffer),
    );
  }

  /** Closes any other first, and resolves once the program is started. If it then fails, `outputFailed` says why. */
  openOutput(player: SystemPlayer): Promise<void> {
    return this.inTurn(async () => {
      await checkPlayerChannels(player, this.layout.shape.outputs);
      await this.close();
      await this.open(player);
    });
  }

  /** Fades out, and ends the player. A file waits where it is. */
  closeOutput(): Promise<void> {
    return this.inTurn(() => this.close());
  }

  /** Ramps to a linear gain, which comes before the limiter. */
  setVolume(volume: number): void {
    if (!(volume >= 0 && volume <= LIMITS.maxVolume))
      throw new EarfieldError(
        `The volume must be a linear gain from 0 to ${LIMITS.maxVolume}, but is ${volume}.`,
      );
    this.control({ volume });
  }

  setBypass(bypass: boolean): void {
    this.control({ bypass });
  }

  soloOutput(solo: number | null): void {
    const { outputs } = this.layout.shape;
    if (solo !== null && !isIndex(solo, outputs))
      throw new EarfieldError(`There is no output ${solo}. Give one from 0 to ${outputs - 1}.`);
    this.control({ solo });
  }

  /** The pose is in the rig's frame. Here and in the next two, what is not finite or not there is ignored. */
  setPose(listener: number, pose: Pose): void {
    if (isIndex(listener, this.layout.seats.length) && isFinitePose(pose))
      this.link.post({ type: "pose", listener, pose });
  }

  /** The sample's times are `clockSeconds()` of the calling thread. */
  track(listener: number, sample: PoseSample): void {
    if (isIndex(listener, this.layout.seats.length)) this.link.samples.write(listener, sample);
  }

  moveSource(channel: number, position: Vector3): void {
    if (isIndex(channel, LIMITS.maxConvolverInputs) && position.every(Number.isFinite))
      this.link.post({ type: "move", channel, position });
  }

  /** Each output's recent peak, which is linear and falls by 20 dB in 0.25 s. */
  readLevels(): Float32Array {
    return this.link.gauges.readLevels(this.layout.shape.outputs);
  }

  /** Fades out at once, whatever change is under way, and ends the programs and the threads. */
  stop(): Promise<void> {
    this.stopping ??= (async () => {
      await this.link.close();
      this.output = { state: "closed" };
      await Promise.all([...this.designThreads.values()].map((thread) => thread.close()));
      await this.turn;
      if (this.setting) await this.setting.playing.release();
    })();
    return this.stopping;
  }

  private inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.turn.then(() => {
      if (this.stopping) throw new EarfieldError("The engine has stopped.");
      return work();
    });
    this.turn = done.catch(() => undefined);
    return done;
  }

  private control(change: Partial<Controls>): void {
    this.controls = { ...this.controls, ...change };
    this.link.post({ type: "controls", controls: this.controls });
    this.emit("change");
  }

  private async changeInput(
    input: LiveInput,
    rest: Omit<Setting, "playing">,
    cue: LiveCue = {},
  ): Promise<void> {
    const old: Playing | undefined = this.setting?.playing;
    const opened = await openInput(input, this.sampleRate);
    const playing = new Playing(this.ids++, opened, this.link, cue);
    try {
      await this.change({ ...rest, playing });
    } finally {
      const unused = this.setting?.playing === playing ? old : playing;
      if (unused) await unused.release();
    }
  }

  private async change(next: Setting): Promise<void> {
    const { rig, placing, playing } = next;
    const old: Setting | undefined = this.setting;
    if (rig.rig.sampleRate !== this.sampleRate)
      throw new EarfieldError(
        `The rig is loaded at ${rig.rig.sampleRate} Hz. Load it at the engine's ${this.sampleRate} Hz.`,
      );
    const scene = await sceneOf(placing);
    const id = this.ids++;
    const player =
      this.output.state === "opening" || this.output.state === "playing" ? this.player : undefined;
    let reopens = false;
    try {
      const { thread, layout, isPlain } = await this.design(id, next, scene && placeScene(scene).channels);
      if (player && layout.shape.outputs !== this.layout.shape.outputs) {
        await checkPlayerChannels(player, layout.shape.outputs);
        await this.close();
        reopens = true;
      }
      if (playing !== old?.playing)
        await playing.introduce(this.options.report, (fault) => this.endInput(playing, fault));
      const port = thread.openPort();
      const gain = isPlain ? Math.min(1, dbToGain(layout.headroomDb)) : 1;
      const keepsPlaces = placing === old?.placing;
      await this.link.ask(
        {
          type: "voice",
          plan: { id, source: playing.id, layout: thread.layout, port, scene, isPlain, keepsPlaces, gain },
        },
        [port],
      );
      this.setting = next;
      this.layout = layout;
    } catch (error) {
      this.closeDesignThread(id);
      throw error;
    } finally {
      if (player && reopens) await this.open(player);
    }
    if ((this.controls.solo ?? 0) >= this.layout.shape.outputs) this.soloOutput(null);
    this.emit("change");
  }

  /** Starts the design thread of voice `id`. `layout` is the rig's own, even where the voice is plain. */
  private async design(
    id: number,
    { rig, plain, playing }: Setting,
    channels: readonly SceneChannel[] | undefined,
  ): Promise<{ thread: DesignThread; layout: PathLayout; isPlain: boolean }> {
    const startThread = async (loaded: LoadedRig): Promise<DesignThread> => {
      await this.designThreads.get(id)?.close();
      const thread = await DesignThread.start(loaded, channels);
      this.designThreads.set(id, thread);
      return thread;
    };
    const isPlain = plain && driversOf(rig.rig).kind === "speakers" && !rig.rig.audition;
    // Headphones must not wait for the speakers' filters, where their layout is known.
    const own = isPlain && this.setting?.rig === rig ? undefined : await startThread(rig);
    const layout = own?.layout ?? this.layout;
    const { name, channels: given } = playing.opened;
    if (given > 0)
      checkInputChannels(
        name,
        given,
        channels?.length ?? layout.shape.inputs,
        needsEveryChannel(channels, given),
      );
    return { thread: own && !isPlain ? own : await startThread(plainRigOf(rig)), layout, isPlain };
  }

  private async open(player: SystemPlayer): Promise<void> {
    const { name, program, cure, env, latencySeconds = 0 } = player;
    const { sampleRate } = this;
    const channels = this.layout.shape.outputs;
    const command = { name, program, cure, env, args: await player.argumentsFor({ channels, sampleRate }) };
    this.player = player;
    this.setOutput({ state: "opening", player: name });
    await this.link.ask({
      type: "open",
      command,
      channels,
      playerSeconds: this.options.playerSeconds ?? latencySeconds,
    });
  }

  private async close(): Promise<void> {
    if (this.output.state === "closed") return;
    await this.link.ask({ type: "close" });
    this.setOutput({ state: "closed" });
  }

  private setOutput(output: LiveEngine["output"]): void {
    this.output = output;
    this.emit("change");
  }

  private endInput(playing: Playing, fault?: string): void {
    playing.end(fault);
    if (playing !== this.setting?.playing) return;
    this.emit("change");
    if (fault === undefined) this.emit("inputEnded");
    else this.emit("inputFailed", fault);
  }

  private closeDesignThread(id: number): void {
    this.designThreads.get(id)?.close();
    this.designThreads.delete(id);
  }

  private receive(message: Exclude<FromSound, { type: "done" }>): void {
    const playing: Playing | undefined = this.setting?.playing;
    if (message.type === "spent") {
      if (message.source === playing?.id) playing.feed?.refill(message.piece);
    } else if (message.type === "sourceEnded") {
      if (message.source === playing?.id) this.endInput(playing, message.fault);
    } else if (message.type === "voiceGone") this.closeDesignThread(message.id);
    else if (message.type === "outputStarted") this.setOutput({ ...this.output, state: "playing" });
    else if (message.type === "idle") this.emit("idle", message.isIdle);
    else if (message.type === "warning") this.options.report(message.message);
    else {
      this.setOutput({ ...this.output, state: "failed", message: message.message });
      this.emit("outputFailed", message.message);
    }
  }
}

const isIndex = (index: number, count: number): boolean =>
  Number.isInteger(index) && index >= 0 && index < count;
