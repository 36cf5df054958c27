import type { Input, MessageEvent } from "webmidi";
import { acquireMidi, hasWebMidi, isMidiAllowed, type Midi, releaseMidi } from "./midi-access.ts";

/** webmidi announces only ports that it could open, and forgets its listeners when it restarts. */
const LOOK_EVERY_MS = 500;

export interface MidiPort {
  id: string;
  name: string;
}

export interface MidiEvents {
  message(port: MidiPort, bytes: readonly number[], timeMs: number): void;
  /** The inputs that are plugged in. Called at every change, and regularly between changes. */
  ports(inputs: MidiPort[]): void;
  failure(message: string): void;
}

/** Listens to every MIDI input, through plugging, unplugging and changes of permission. */
export class MidiConnection {
  private midi?: Midi;
  private readonly listeners = new Map<Input, (event: MessageEvent) => void>();
  private timer?: ReturnType<typeof setInterval>;
  private opening = false;
  private closed = false;
  private wasAllowed = false;

  constructor(
    private readonly sysex: boolean,
    private readonly events: MidiEvents,
  ) {}

  get sysexAllowed(): boolean {
    return this.midi?.sysexEnabled ?? false;
  }

  start(): void {
    if (!hasWebMidi()) {
      this.events.failure("There is no Web MIDI here. Use Chrome, Edge or Firefox, on localhost or HTTPS.");
      return;
    }
    this.timer = setInterval(() => void this.maintain(), LOOK_EVERY_MS);
    void this.open();
  }

  /** Whether any output took it. */
  send(isWanted: (name: string) => boolean, bytes: number[]): boolean {
    let sent = false;
    for (const output of this.midi?.outputs ?? []) {
      try {
        if (!isWanted(output.name ?? "")) continue;
        output.send(bytes);
        sent = true;
      } catch {
        // Unplugged a moment ago, which the next look reports.
      }
    }
    return sent;
  }

  close(): void {
    this.closed = true;
    clearInterval(this.timer);
    this.leave();
  }

  private leave(): void {
    if (!this.midi) return;
    for (const [input, listener] of this.listeners) input.removeListener("midimessage", listener);
    this.listeners.clear();
    this.midi.removeListener("portschanged", this.look);
    this.midi = undefined;
    releaseMidi();
  }

  private async open(): Promise<void> {
    this.opening = true;
    try {
      this.midi = await acquireMidi(this.sysex);
    } catch (error) {
      const { name, message } = error instanceof Error ? error : new Error(String(error));
      this.events.failure(
        name === "NotAllowedError" || name === "SecurityError"
          ? "Permission to use MIDI was refused. Allow MIDI devices in this site's settings."
          : `MIDI could not start (${message}). Check the connection, close other programs that use it, and reload the page.`,
      );
    }
    this.opening = false;
    if (this.closed) this.leave();
    else this.look();
  }

  /** Asks again only when permission has just been given, so that the user is never nagged. */
  private async maintain(): Promise<void> {
    this.look();
    if (this.opening || (this.midi && (this.sysexAllowed || !this.sysex))) return;
    const allowed = await isMidiAllowed(this.sysex);
    const justAllowed = allowed && !this.wasAllowed;
    this.wasAllowed = allowed;
    if (!justAllowed || this.closed) return;
    this.leave();
    await this.open();
  }

  private readonly look = (): void => {
    const { midi } = this;
    if (!midi?.enabled) return;
    if (!midi.hasListener("portschanged", this.look)) midi.addListener("portschanged", this.look);
    const inputs = midi.inputs.filter((input) => input.state === "connected");
    const portOf = ({ id, name }: Input): MidiPort => ({ id, name: name ?? "" });
    for (const input of inputs.filter((known) => !this.listeners.has(known))) {
      const port = portOf(input);
      const listener = ({ message, timestamp }: MessageEvent): void => {
        // The system stamps a message as it arrives, however long a busy page takes to get to it.
        const nowMs = performance.now();
        this.events.message(port, message.data, timestamp > 0 && timestamp < nowMs ? timestamp : nowMs);
      };
      input.addListener("midimessage", listener);
      this.listeners.set(input, listener);
    }
    this.events.ports(inputs.map(portOf));
  };
}
