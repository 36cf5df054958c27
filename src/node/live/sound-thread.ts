import type { Pose } from "../../geometry/pose.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { clockSeconds } from "../../runtime/clock.ts";
import { LiveRenderer } from "../../runtime/live-renderer.ts";
import { packError } from "../../runtime/packed-error.ts";
import type { PathLayout } from "../../runtime/path-layout.ts";
import { hasLongFilters, REST_SECONDS } from "../../runtime/resting.ts";
import type { Scheduler } from "../../runtime/scheduler.ts";
import type { PoseSample } from "../../tracking/head-follower.ts";
import { followScript } from "../../tracking/pose-track.ts";
import { DesignLine } from "../design/design-thread.ts";
import { placeScene } from "../files/open-scene.ts";
import { Fader } from "./fader.ts";
import { FedSource } from "./fed-source.ts";
import { Mixer } from "./mixer.ts";
import { PacedOutput, type Sound } from "./paced-output.ts";
import { GAUGE, Gauges, SampleRing } from "./shared-memory.ts";
import {
  type Controls,
  clockOrigin,
  type FromSound,
  type SoundThreadData,
  type SourcePlan,
  type Task,
  type ToSound,
  type VoicePlan,
} from "./sound-protocol.ts";
import { CaptureSource, Source } from "./sources.ts";
import { Voice } from "./voice.ts";

const MOST_SAMPLES = 64;
/** While no sound is made, readings are shown and heads are followed only this often, by their newest samples. */
const AT_REST = { seconds: 0.2, samples: 4 };
/** How long a player that has stopped reading may hold up the fade. */
const FADE_DEADLINE_MS = 300;

/** A scene of up to this many paths is light enough to fade as quickly as the rig does. */
const LIGHT_PATHS = 128;

/** A turn waits for the fade under way, then for its design, and then fades in, so the fade's length counts twice. */
function withQuickFades(layout: PathLayout): PathLayout {
  const { scene, crossfadeFrames } = layout;
  const isLight = scene && scene.shape.inputs * scene.shape.outputs <= LIGHT_PATHS;
  return isLight ? { ...layout, scene: { ...scene, crossfadeFrames } } : layout;
}

/** All that runs on the sound thread: input → renderer → the player's pipe. `LiveEngine` checks what it is sent. */
export class SoundThread implements Sound {
  private readonly mixer: Mixer;
  private readonly gauges: Gauges;
  private readonly samples: SampleRing;
  private readonly clockOffsetSeconds: number;
  private readonly sources = new Map<number, Source>();
  private controls: Controls = { volume: 1, bypass: false, solo: null };
  /** What a new voice takes over: the poses that were set, and the places of sources that were moved. */
  private readonly setPoses = new Map<number, Pose>();
  private readonly places = new Map<number, Vector3>();
  private output: PacedOutput | undefined;
  private isOpening = false;
  private playerSeconds = 0;
  private onFadedOut: (() => void) | undefined;
  private followedSeconds = 0;
  private endedSource: Source | undefined;

  constructor(
    private readonly data: SoundThreadData,
    private readonly send: (message: FromSound, transfer?: ArrayBuffer[]) => void,
  ) {
    this.mixer = new Mixer(data.sampleRate, (voice) => this.release(voice));
    this.gauges = new Gauges(data.gauges);
    this.samples = new SampleRing(data.samples);
    this.clockOffsetSeconds = clockOrigin() - data.originSeconds;
    setInterval(() => {
      if (!this.output) this.catchUp();
    }, 1000 * AT_REST.seconds);
  }

  get isIdle(): boolean {
    return this.mixer.isIdle || !this.output;
  }

  receive(message: ToSound): void {
    const { voice } = this.mixer;
    if ("ticket" in message) {
      const { ticket } = message;
      this.perform(message).then(
        () => this.send({ type: "done", ticket }),
        (error) => this.send({ type: "done", ticket, error: packError(error) }),
      );
    } else if (message.type === "source") {
      this.sources.set(message.source, this.createSource(message.source, message.plan));
    } else if (message.type === "piece") {
      const source = this.sources.get(message.source);
      if (source instanceof FedSource) source.add(message.piece);
    } else if (message.type === "cue") {
      const source = this.sources.get(message.source);
      if (source instanceof FedSource) source.setCue(message.cue);
      if (voice) this.show(voice);
    } else if (message.type === "controls") {
      this.controls = message.controls;
      for (const { renderer } of this.mixer.voices) renderer.setVolume(this.controls.volume);
      if (voice) this.applyControls(voice);
    } else if (message.type === "pose") {
      // Samples that were sent before it must not come after it.
      this.samples.drain(MOST_SAMPLES, this.track);
      this.setPoses.set(message.listener, message.pose);
      if (voice) this.applyPlaces(voice.renderer.scheduler, voice.plan);
      voice?.wake();
    } else {
      this.places.set(message.channel, message.position);
      if (voice) this.applyPlaces(voice.renderer.scheduler, voice.plan);
      voice?.wake();
    }
  }

  catchUp(): void {
    const { voice } = this.mixer;
    if (!voice) return;
    const { renderer, source } = voice;
    for (let index = 0; index < this.mixer.voices.length; index++) this.mixer.voices[index].source.poll();
    if (!this.isIdle) {
      this.samples.drain(MOST_SAMPLES, this.track);
      this.show(voice);
    } else if (this.nowSeconds() - this.followedSeconds >= AT_REST.seconds) {
      this.followedSeconds = this.nowSeconds();
      this.samples.drain(AT_REST.samples, this.track);
      if (renderer.scheduler.isFollowing || !this.output) renderer.followSilently();
      this.show(voice);
    }
    const hasEnded = source.endFrame !== undefined && source.frames >= source.endFrame + renderer.tailFrames;
    if (!hasEnded) this.endedSource = undefined;
    if (!hasEnded || source === this.endedSource || voice.plan.source === undefined) return;
    this.endedSource = source;
    this.send({ type: "sourceEnded", source: voice.plan.source });
  }

  render(into: Float32Array, offset: number): boolean {
    if (!this.mixer.fader.isOut) return this.mixer.render(into, offset);
    this.onFadedOut?.();
    return false;
  }

  private readonly nowSeconds = (): number => clockSeconds() + this.clockOffsetSeconds;

  private readonly outputSeconds = (): number =>
    this.output ? this.output.pipeSeconds + this.playerSeconds : 0;

  private readonly track = (listener: number, sample: PoseSample): void => {
    const { voice } = this.mixer;
    this.setPoses.delete(listener);
    if (voice && listener < voice.plan.layout.seats.length) voice.renderer.scheduler.track(listener, sample);
  };

  private show({ source, renderer }: Voice): void {
    const { gauges } = this;
    const { values } = gauges;
    const { sampleRate } = this.data;
    if (values[GAUGE.isIdle] !== Number(this.isIdle)) this.send({ type: "idle", isIdle: this.isIdle });
    values[GAUGE.isIdle] = Number(this.isIdle);
    values[GAUGE.silentSeconds] = source.silentFrames / sampleRate;
    values[GAUGE.positionSeconds] = source.positionFrames / sampleRate;
    values[GAUGE.hasSounded] = Number(source.hasSounded);
    values[GAUGE.driftPpm] = source.driftPpm;
    values[GAUGE.underruns] = source.underruns;
    values[GAUGE.outputSeconds] = this.outputSeconds();
    values[GAUGE.delaySeconds] =
      source.queuedSeconds + renderer.latencyFrames / sampleRate + this.outputSeconds();
    gauges.writePoses(renderer.scheduler.poses);
    gauges.writeLevels(this.mixer.meter.levels);
  }

  private async perform(task: Task): Promise<void> {
    if (task.type === "voice") await this.addVoice(task.plan);
    else if (task.type === "open") this.open(task);
    else if (task.type === "over") {
      if (this.output) await new Promise<void>((resolve) => this.mixer.overlay.add(task.samples, resolve));
    } else {
      await this.close();
      if (task.type === "stop") for (const source of this.sources.values()) source.close();
    }
  }

  private createSource(source: number, plan: SourcePlan): Source {
    return plan.kind === "fed"
      ? new FedSource(plan, plan.cue, this.data.sampleRate, (piece) =>
          this.send({ type: "spent", source, piece }, [piece.samples.buffer]),
        )
      : new CaptureSource(plan, this.data.sampleRate, (fault) =>
          this.send({ type: "sourceEnded", source, fault }),
        );
  }

  private async addVoice(plan: VoicePlan): Promise<void> {
    const { layout, scene, port } = plan;
    const { poses, sampleRate } = this.data;
    const old = this.mixer.voice;
    // Under another seat, a pose in the rig's frame would be another place.
    const sameSeats = JSON.stringify(old?.plan.layout.seats) === JSON.stringify(layout.seats);
    if (old && !sameSeats) this.setPoses.clear();
    if (!plan.keepsPlaces) this.places.clear();
    const positionsAt = scene && placeScene(scene).positionsAt;
    const isScripted = Boolean(poses?.tracks.length || positionsAt);
    const renderer = await LiveRenderer.create(
      new DesignLine(port, isScripted ? layout : withQuickFades(layout)),
      {
        takesEars: true,
        // Two channels may play all day, on a battery.
        restSeconds: layout.shape.outputs <= 2 || hasLongFilters(layout) ? REST_SECONDS : 0,
        script: {
          motions: poses && followScript(poses, layout.seats),
          positionsAt,
        },
        volume: this.controls.volume,
        prepare: (scheduler) => {
          scheduler.setBypass(this.controls.bypass);
          this.applyPlaces(scheduler, plan);
        },
        nowSeconds: this.nowSeconds,
        outputSeconds: this.outputSeconds,
        report: (error) =>
          this.send({
            type: "warning",
            message: `The filters could not follow the head. ${packError(error).message}`,
          }),
      },
    );
    const source = this.sources.get(plan.source ?? -1) ?? new Source(1);
    const isNewSource = source !== old?.source;
    renderer.skip(source.frames);
    const fader = new Fader(sampleRate, isNewSource || source.frames === 0);
    fader.isOn = true;
    const voice = new Voice(plan, source, renderer, fader, this.controls.bypass);
    renderer.setVolume(this.controls.volume);
    this.applyControls(voice);
    this.applyPlaces(renderer.scheduler, plan);
    this.mixer.add(voice);
    if (!this.output) this.mixer.close();
    if (isNewSource && this.output && !this.isOpening) source.start();
    this.show(voice);
  }

  private applyControls(voice: Voice): void {
    voice.renderer.scheduler.setBypass(this.controls.bypass);
    voice.setBypass(this.controls.bypass);
    voice.soloOutput(this.controls.solo);
    voice.wake();
  }

  private applyPlaces(scheduler: Scheduler, { layout }: VoicePlan): void {
    for (const [listener, pose] of this.setPoses)
      if (listener < layout.seats.length) scheduler.setPose(listener, pose);
    for (const [channel, position] of this.places)
      if (channel < (layout.scene?.positions.length ?? 0))
        scheduler.moveSource(channel, position, this.nowSeconds());
  }

  private release({ plan, source }: Voice): void {
    plan.port.close();
    this.send({ type: "voiceGone", id: plan.id });
    if (this.mixer.voices.some((voice) => voice.source === source)) return;
    source.close();
    this.sources.delete(plan.source ?? -1);
  }

  private open({ command, channels, playerSeconds }: Task & { type: "open" }): void {
    this.mixer.open(channels);
    this.mixer.voice?.source.hold();
    const output = new PacedOutput(command, channels, this.data.sampleRate, this, () => {
      this.isOpening = false;
      this.mixer.voice?.source.start();
      this.send({ type: "outputStarted" });
    });
    this.output = output;
    this.isOpening = true;
    this.playerSeconds = playerSeconds;
    output.ended.then((message) => {
      this.output = undefined;
      this.mixer.close();
      if (message !== undefined) this.send({ type: "outputFailed", message });
    });
  }

  private async close(): Promise<void> {
    const { output } = this;
    if (!output) return;
    this.mixer.fader.isOn = false;
    await new Promise<void>((resolve) => {
      this.onFadedOut = resolve;
      setTimeout(resolve, FADE_DEADLINE_MS);
    });
    output.close();
    await output.ended;
  }
}
