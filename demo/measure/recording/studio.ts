import type { Rig } from "earfield";
import { createEngine, type Engine } from "earfield/web";
import { requestInput, stopTracks } from "../../devices/capture.ts";
import { OUTPUT_LOST, SoundOutput } from "../../devices/context.ts";
import { SERVER_PLAYER } from "../../devices/output.ts";
import { watchInput } from "../../devices/watch-device.ts";
import { playback } from "../../playback/playback.ts";
import { isFromPackage, NOT_DOWNLOADED, type Problem, ProblemError } from "../../problems/problems.ts";
import type { Watch } from "../../problems/solving.ts";
import { toAudioBuffer } from "../../sound/source.ts";
import { readFile } from "../../storage/files.ts";
import { faultInChannels, faultInSettings } from "./microphone-checks.ts";
import recorderUrl from "./recorder-processor.ts?worker&url";
import { RECORDER_NAME, type Tape } from "./tape.ts";

/** Time for the tape to reach the audio thread. */
const LEAD_SECONDS = 0.2;
/** Recording goes on for this long after the sound, to cover the delay out and back. */
const ROUND_TRIP_SECONDS = 1;
const STOP_SECONDS = 0.005;
const PROGRESS_MS = 100;

const RECORDER_FAILED: Problem = {
  what: "The recorder stopped.",
  cure: "Open the microphones again. Earlier measurements are as they were.",
};
const UNPLUGGED: Problem = {
  what: "The microphones went away.",
  cure: "Plug them in again, or choose others. Earlier measurements are as they were.",
};

const NOT_THROUGH_PLAYER: Problem = {
  what: "Sweeps cannot play through the server's player.",
  cure: "Choose another output under “Play through”, or measure with “earfield measure” on the command line.",
};

/** A microphone for each ear, any one input, or none because something else records. */
export type Microphones = "pair" | "any" | "none";

interface Feed {
  /** [channel][frame] */
  signals: Float32Array[];
  target: AudioNode;
  delaySeconds: number;
}

function refuse(fault: Problem | undefined): void {
  if (fault) throw new ProblemError(fault);
}

/** Open microphones and an output on one context, so that playing and recording start on the same frame. */
export class Studio {
  private readonly output: SoundOutput;
  private readonly context: AudioContext;
  private readonly closing = new AbortController();
  private readonly meters: AnalyserNode[];
  private stream?: MediaStream;
  private recorder?: AudioWorkletNode;

  /** Call it from a click or a key press: browsers start no sound without one. */
  constructor(
    private readonly onLost: (problem: Problem) => void,
    readonly microphones: Microphones = "pair",
  ) {
    // Delay does not matter here, and a gap does.
    this.output = new SoundOutput(onLost, { latencyHint: "playback" });
    this.context = this.output.context;
    this.meters = [0, 1].map(() => new AnalyserNode(this.context, { fftSize: 4096 }));
  }

  get sampleRate(): number {
    return this.context.sampleRate;
  }

  async open(inputId: string, outputId: string, rig: Rig, abort: AbortSignal): Promise<void> {
    const { context } = this;
    if (outputId === SERVER_PLAYER) refuse(NOT_THROUGH_PLAYER);
    await this.borrowDevice();
    const stream = this.microphones === "none" ? undefined : await requestInput(inputId);
    this.stream = stream;
    abort.throwIfAborted();
    this.checkSettings();
    if (stream) watchInput(stream, this.closing.signal, () => this.onLost(UNPLUGGED));
    // Only now, since opening a headset's microphone can move the sound to its earpieces.
    await this.output.route(outputId);
    await this.openChannels(rig);
    await context.audioWorklet.addModule(recorderUrl).catch(() => refuse(NOT_DOWNLOADED));
    const pair = {
      channelCount: 2,
      channelCountMode: "explicit",
      channelInterpretation: "discrete",
    } as const;
    this.recorder = new AudioWorkletNode(context, RECORDER_NAME, { ...pair, outputChannelCount: [1] });
    this.recorder.onprocessorerror = () => this.onLost(RECORDER_FAILED);
    // Its output is silent. Some browsers run only what leads to the destination.
    this.recorder.connect(context.destination);
    if (stream) {
      const microphones = context.createMediaStreamSource(stream);
      microphones.connect(this.recorder);
      const splitter = microphones.connect(new ChannelSplitterNode(context, { numberOfOutputs: 2 }));
      for (const [channel, meter] of this.meters.entries()) splitter.connect(meter, channel);
    }
    await this.output.start();
  }

  /** Silences the programme. Call it before each take, since the user may have played something in between. */
  async borrowDevice(): Promise<Studio> {
    await playback.borrowDevice(this.closing.signal);
    return this;
  }

  /** Each microphone's recent peak, linear. */
  readPeaks(): number[] {
    return this.meters.map((meter) => {
      const samples = new Float32Array(meter.fftSize);
      meter.getFloatTimeDomainData(samples);
      return samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
    });
  }

  /** Plays each of `signals` on its output in `channels`, and resolves to [microphone][frame]. */
  record(
    signals: Float32Array[],
    channels: number[],
    take: Watch,
    tailSeconds?: number,
  ): Promise<Float32Array[]> {
    const { destination } = this.context;
    if (Math.max(...channels) >= destination.channelCount) refuse(OUTPUT_LOST);
    const silence = new Float32Array(signals[0].length);
    const outputs = Array.from(
      { length: destination.channelCount },
      (_, at) => signals[channels.indexOf(at)] ?? silence,
    );
    return this.play([{ signals: outputs, target: destination, delaySeconds: 0 }], take, tailSeconds);
  }

  /** Lends `use` an engine for each rig, ready to play. */
  async withEngines<T>(rigs: Rig[], use: (engines: Engine[]) => Promise<T>): Promise<T> {
    const engines: Engine[] = [];
    try {
      for (const rig of rigs) engines.push(await this.connectEngine(rig));
      return await use(engines);
    } finally {
      for (const engine of engines) engine.dispose();
    }
  }

  /** As `record`, with two of `signals` going to the left and right inputs of each engine. */
  recordThrough(
    engines: Engine[],
    signals: Float32Array[],
    take: Watch,
    tailSeconds?: number,
  ): Promise<Float32Array[]> {
    const slowestSeconds = Math.max(...engines.map(({ latencySeconds }) => latencySeconds));
    const feeds = engines.map(({ input, latencySeconds }, at) => ({
      signals: signals.slice(2 * at, 2 * at + 2),
      target: input,
      delaySeconds: slowestSeconds - latencySeconds,
    }));
    return this.play(feeds, take, tailSeconds);
  }

  close(): void {
    if (this.stream) stopTracks(this.stream);
    this.closing.abort();
    this.output.close(LEAD_SECONDS);
  }

  /** Another tab can turn processing on for a device that is already open. */
  private checkSettings(): void {
    refuse(
      faultInSettings(this.stream?.getAudioTracks()[0].getSettings() ?? {}, this.microphones === "pair"),
    );
  }

  /** An engine knows how to open a device's channels without a down-mix, and they stay open after it. */
  private async openChannels(rig: Rig): Promise<void> {
    const listeners = rig.listeners.map((seat) => ({ ...seat, head: { model: "average" } as const }));
    (await this.connectEngine({ ...rig, listeners, measured: undefined })).dispose();
  }

  private async connectEngine(rig: Rig): Promise<Engine> {
    const engine = await createEngine(this.context, { ...rig, audition: undefined }, { readFile });
    try {
      engine.connect(this.context.destination);
      return engine;
    } catch (error) {
      engine.dispose();
      const offered = this.context.destination.maxChannelCount;
      if (!isFromPackage(error)) throw error;
      throw new ProblemError({
        what: `The browser cannot play this rig's ${engine.outputs} channels${offered < engine.outputs ? `: the output has ${offered}` : ""}.`,
        cure: "Choose another output under “Play through”, or measure with “earfield measure” on the command line.",
      });
    }
  }

  private async play(feeds: Feed[], take: Watch, tailSeconds = ROUND_TRIP_SECONDS): Promise<Float32Array[]> {
    const { context, sampleRate, recorder } = this;
    take.signal.throwIfAborted();
    if (!recorder) throw new Error("the microphones are not open");
    const frames = feeds[0].signals[0].length + Math.round(tailSeconds * sampleRate);
    const channels = this.meters.map(() => new Float32Array(frames));
    const voices = feeds.map(({ signals, target, delaySeconds }) => {
      const source = new AudioBufferSourceNode(context, { buffer: toAudioBuffer(signals, sampleRate) });
      const fader = new GainNode(context);
      source.connect(fader).connect(target);
      // Whole frames: a start between two would be interpolated, and lose treble.
      return { source, fader, delayFrames: Math.round(delaySeconds * sampleRate) };
    });
    const startFrame = Math.ceil((context.currentTime + LEAD_SECONDS) * sampleRate);
    const buffers = channels.map(({ buffer }) => buffer);
    recorder.port.postMessage({ startFrame, channels } satisfies Tape, buffers);
    for (const { source, delayFrames } of voices) source.start((startFrame + delayFrames) / sampleRate);
    const progress = setInterval(
      () => take.onProgress(Math.max(0, context.currentTime * sampleRate - startFrame) / frames),
      PROGRESS_MS,
    );
    try {
      const recording = await new Promise<Float32Array[]>((resolve, reject) => {
        take.signal.addEventListener("abort", () => reject(take.signal.reason));
        // A tape from a take that was stopped may still be on its way.
        recorder.port.onmessage = ({ data }: MessageEvent<Tape>) =>
          data.startFrame === startFrame && resolve(data.channels);
      });
      this.checkSettings();
      if (this.microphones === "pair") refuse(faultInChannels(recording));
      return recording;
    } finally {
      clearInterval(progress);
      recorder.port.postMessage(null);
      for (const { source, fader } of voices) {
        fader.gain.setTargetAtTime(0, context.currentTime, STOP_SECONDS);
        source.stop(context.currentTime + LEAD_SECONDS);
      }
    }
  }
}
