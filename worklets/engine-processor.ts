import { SignalPath } from "../src/dsp/signal-path.ts";
import {
  type PageToWorklet,
  PROCESSOR_NAME,
  type ProcessorOptions,
  type Spectra,
  VOLUME_PARAMETER,
  type WorkletToPage,
} from "../src/engine/worklet-protocol.ts";

const FADE_OUT_FRAMES = Math.round(0.02 * sampleRate);

class EngineProcessor extends AudioWorkletProcessor {
  static readonly parameterDescriptors = [
    { name: VOLUME_PARAMETER, defaultValue: 1, automationRate: "k-rate" },
  ];

  private readonly path: SignalPath;
  /** Float32, like the parameter that it is compared with. */
  private readonly volume = new Float32Array(1);
  private spectraPort: MessagePort | undefined;
  /** Kept from the worker until the convolver can take new filters, which paces the designing. */
  private heldSpectra: Spectra | undefined;
  private readonly transferList = [new ArrayBuffer(0)];
  private stopping = false;
  private fadeFramesLeft = FADE_OUT_FRAMES;

  constructor({ processorOptions }: { processorOptions: ProcessorOptions }) {
    super();
    const { shape, crossfadeFrames, volume, spectra } = processorOptions;
    this.volume[0] = volume;
    this.path = new SignalPath(shape, { sampleRate, crossfadeFrames, volume });
    this.path.convolver.setSpectra(spectra);
    this.port.onmessage = ({ data }: MessageEvent<PageToWorklet>) => {
      if (data.type === "link") this.link(data.spectraPort);
      else this.stopping = true;
    };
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
    this.path.process(inputs[0], outputs[0]);
    this.returnSpectra();
    if (this.stopping) this.fadeOut(outputs[0]);
    return true;
  }

  private link(spectraPort: MessagePort): void {
    this.spectraPort = spectraPort;
    spectraPort.onmessage = ({ data }: MessageEvent<Spectra>) => {
      this.path.convolver.setSpectra(data);
      this.heldSpectra = data;
      this.returnSpectra();
    };
  }

  private returnSpectra(): void {
    if (!this.heldSpectra || this.path.convolver.swapPending) return;
    this.transferList[0] = this.heldSpectra.buffer;
    this.spectraPort?.postMessage(this.heldSpectra, this.transferList);
    this.heldSpectra = undefined;
  }

  /** A raised cosine down to silence, after which the page may unplug the node. */
  private fadeOut(channels: Float32Array[]): void {
    for (let frame = 0; frame < channels[0].length; frame++) {
      if (this.fadeFramesLeft > 0) this.fadeFramesLeft--;
      const gain = 0.5 - 0.5 * Math.cos((Math.PI * this.fadeFramesLeft) / FADE_OUT_FRAMES);
      for (let channel = 0; channel < channels.length; channel++) channels[channel][frame] *= gain;
    }
    if (this.fadeFramesLeft > 0) return;
    this.spectraPort?.close();
    this.port.postMessage({ type: "stopped" } satisfies WorkletToPage);
    this.port.close();
  }
}

registerProcessor(PROCESSOR_NAME, EngineProcessor);
