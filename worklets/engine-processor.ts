import { PeakMeter } from "../src/dsp/peak-meter.ts";
import { SignalPath } from "../src/dsp/signal-path.ts";
import { PlayerTap, type TapSource } from "../src/engine/player/player-tap.ts";
import {
  type Levels,
  type PageToWorklet,
  PROCESSOR_NAME,
  type ProcessorOptions,
  VOLUME_PARAMETER,
  type WorkletToPage,
} from "../src/engine/worklet-protocol.ts";
import { SpectraLink } from "./spectra-link.ts";

const FADE_OUT_FRAMES = Math.round(0.02 * sampleRate);
const LEVELS_EVERY_FRAMES = Math.round(sampleRate / 30);
const QUANTUM_FRAMES = (globalThis as { renderQuantumSize?: number }).renderQuantumSize ?? 128;
const LEFT_PLAYER: WorkletToPage = { type: "left-player" };

/** A context's engines share this scope, and through it one stream to the player. */
let player: { session: number; tap: PlayerTap } | undefined;

function openTap(audioPort: MessagePort): PlayerTap {
  const tap = new PlayerTap(audioPort, FADE_OUT_FRAMES);
  audioPort.onmessage = ({ data }: MessageEvent<Float32Array<ArrayBuffer>>) => tap.takeBack(data);
  return tap;
}

class EngineProcessor extends AudioWorkletProcessor {
  static readonly parameterDescriptors = [
    { name: VOLUME_PARAMETER, defaultValue: 1, automationRate: "k-rate" },
  ];

  private readonly path: SignalPath;
  /** Float32, like the parameter that it is compared with. */
  private readonly volume = new Float32Array(1);
  private links: SpectraLink[] = [];
  private readonly transferList = [new ArrayBuffer(0)];
  /** Every output: the node's own channels, and then those that Web Audio cannot carry. */
  private readonly channels: Float32Array[];
  private readonly meter: PeakMeter;
  private heldLevels: Levels | undefined;
  private isMetering = false;
  private framesSinceLevels = 0;
  private wantedSession: number | undefined;
  private feeding: { session: number; tap: PlayerTap; source: TapSource } | undefined;
  private stopping = false;
  private fadeFramesLeft = FADE_OUT_FRAMES;

  constructor({ processorOptions }: { processorOptions: ProcessorOptions }) {
    super();
    const { shape, crossfadeFrames, volume, spectra, scene } = processorOptions;
    this.volume[0] = volume;
    this.path = new SignalPath(shape, { sampleRate, crossfadeFrames, volume, scene });
    this.path.convolver.setSpectra(spectra);
    if (scene) this.path.sceneConvolver?.setSpectra(scene.spectra);
    this.channels = Array.from({ length: shape.outputs }, () => new Float32Array(QUANTUM_FRAMES));
    this.meter = new PeakMeter(shape.outputs, sampleRate);
    this.port.onmessage = ({ data }: MessageEvent<PageToWorklet>) => this.receive(data);
  }

  process(
    inputs: Float32Array[][],
    outputs: Float32Array[][],
    parameters: Record<string, Float32Array>,
  ): boolean {
    if (this.fadeFramesLeft === 0) return false;
    const volume = parameters[VOLUME_PARAMETER][0];
    if (volume !== this.volume[0]) {
      this.volume[0] = volume;
      this.path.setVolume(volume);
    }
    const { channels } = this;
    for (let channel = 0; channel < outputs[0].length; channel++) channels[channel] = outputs[0][channel];
    this.path.process(inputs[0], channels, inputs[1]);
    for (let link = 0; link < this.links.length; link++) this.links[link].returnSpectra();
    this.feedPlayer();
    if (this.isMetering) this.sendLevels();
    if (this.stopping) this.fadeOut(outputs[0]);
    return true;
  }

  private receive(message: PageToWorklet): void {
    if (message.type === "link") this.link(message.spectraPorts);
    else if (message.type === "solo") this.path.solo.select(message.output);
    else if (message.type === "levels") {
      this.heldLevels = message;
      this.isMetering = true;
    } else if (message.type === "join-player") {
      const { session, audioPort } = message;
      if (audioPort && session > (player?.session ?? 0)) player = { session, tap: openTap(audioPort) };
      this.wantedSession = session;
      this.joinPlayer();
    } else {
      this.wantedSession = undefined;
      if (message.type === "stop") this.stopping = true;
    }
  }

  private joinPlayer(): void {
    if (!player || player.session !== this.wantedSession || this.feeding?.session === player.session) return;
    this.feeding = { ...player, source: player.tap.join() };
  }

  private feedPlayer(): void {
    // Messages to two nodes keep no order, so the port may have come after this engine's wish to join.
    this.joinPlayer();
    if (!this.feeding) return;
    const { session, tap, source } = this.feeding;
    source.isLeaving = session !== this.wantedSession;
    if (tap.add(source, this.channels)) return;
    this.feeding = undefined;
    this.port.postMessage(LEFT_PLAYER);
  }

  private sendLevels(): void {
    this.meter.process(this.channels);
    this.framesSinceLevels += this.channels[0].length;
    if (!this.heldLevels || this.framesSinceLevels < LEVELS_EVERY_FRAMES) return;
    this.heldLevels.levels.set(this.meter.levels);
    this.transferList[0] = this.heldLevels.levels.buffer;
    this.port.postMessage(this.heldLevels, this.transferList);
    this.heldLevels = undefined;
    this.framesSinceLevels = 0;
  }

  private link(ports: MessagePort[]): void {
    const convolvers = [this.path.convolver, this.path.sceneConvolver];
    this.links = convolvers.flatMap((convolver, index) =>
      convolver ? new SpectraLink(convolver, ports[index]) : [],
    );
  }

  /** A raised cosine down to silence, after which the page may unplug the node. */
  private fadeOut(channels: Float32Array[]): void {
    for (let frame = 0; frame < channels[0].length; frame++) {
      if (this.fadeFramesLeft > 0) this.fadeFramesLeft--;
      const gain = 0.5 - 0.5 * Math.cos((Math.PI * this.fadeFramesLeft) / FADE_OUT_FRAMES);
      for (let channel = 0; channel < channels.length; channel++) channels[channel][frame] *= gain;
    }
    if (this.fadeFramesLeft > 0) return;
    for (const link of this.links) link.close();
    this.port.postMessage({ type: "stopped" } satisfies WorkletToPage);
    this.port.close();
  }
}

registerProcessor(PROCESSOR_NAME, EngineProcessor);
