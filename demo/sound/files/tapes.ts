import type { Tape } from "./deck.ts";

export interface PluggedTape extends Tape {
  /** Call it once, before it first plays. */
  plugInto(destination: AudioNode): Promise<void>;
  onError?: () => void;
  release(): void;
}

/** Streams the file, so that its length does not matter. Undefined if the browser cannot play it. */
export async function streamedTape(file: Blob): Promise<PluggedTape | undefined> {
  const url = URL.createObjectURL(file);
  const element = new Audio(url);
  const isReadable = await new Promise<boolean>((resolve) => {
    element.onloadedmetadata = () => resolve(element.duration > 0);
    element.onerror = () => resolve(false);
  });
  let unplug: (() => void) | undefined;
  let onSought: (() => void) | undefined;
  const tape: PluggedTape = {
    get lengthSeconds() {
      return element.duration;
    },
    get seconds() {
      return element.currentTime;
    },
    async plugInto(destination) {
      const node = (destination.context as AudioContext).createMediaElementSource(element);
      node.connect(destination);
      unplug = () => node.disconnect(destination);
    },
    play: () => element.play(),
    pause: () => element.pause(),
    seek: (seconds) =>
      new Promise((resolve) => {
        onSought = resolve;
        element.currentTime = seconds;
        if (!element.seeking || element.error) resolve();
      }),
    release() {
      unplug?.();
      // Frees its decoder, which a long queue would otherwise pile up.
      element.removeAttribute("src");
      element.load();
      URL.revokeObjectURL(url);
    },
  };
  element.onseeked = () => onSought?.();
  element.onended = () => tape.onEnded?.();
  element.ontimeupdate = () => tape.onProgress?.();
  element.onerror = () => {
    onSought?.();
    tape.onError?.();
  };
  if (isReadable) return tape;
  tape.release();
  return undefined;
}

/** Decodes the whole file when it is plugged in. Its length is unknown until then. */
export class DecodedTape implements PluggedTape {
  onEnded?: () => void;
  private plugged?: { buffer: AudioBuffer; destination: AudioNode };
  /** `zeroTime` is when the file's start would have played. */
  private playing?: { node: AudioBufferSourceNode; zeroTime: number };
  private pausedSeconds = 0;

  constructor(private readonly file: Blob) {}

  get lengthSeconds(): number {
    return this.plugged?.buffer.duration ?? Number.POSITIVE_INFINITY;
  }

  get seconds(): number {
    const { playing } = this;
    if (!playing) return this.pausedSeconds;
    return Math.min(this.lengthSeconds, playing.node.context.currentTime - playing.zeroTime);
  }

  async plugInto(destination: AudioNode): Promise<void> {
    const buffer = await destination.context.decodeAudioData(await this.file.arrayBuffer());
    this.plugged = { buffer, destination };
  }

  async play(): Promise<void> {
    if (!this.plugged) return;
    const { buffer, destination } = this.plugged;
    const node = new AudioBufferSourceNode(destination.context, { buffer });
    node.connect(destination);
    node.onended = () => {
      this.pause();
      this.onEnded?.();
    };
    node.start(0, this.pausedSeconds);
    this.playing = { node, zeroTime: node.context.currentTime - this.pausedSeconds };
  }

  pause(): void {
    if (!this.playing) return;
    const { node } = this.playing;
    this.pausedSeconds = this.seconds;
    this.playing = undefined;
    node.onended = null;
    node.stop();
    node.disconnect();
  }

  async seek(seconds: number): Promise<void> {
    this.pausedSeconds = seconds;
  }

  release(): void {
    this.plugged = undefined;
  }
}
