import { EarfieldError } from "../../errors.ts";
import { LOST_AFTER_MS } from "../../tracking/create-tracker.ts";
import { MidiLearner } from "../../tracking/protocols/midi-learner.ts";
import { bindControl, MappingDecoder, type MidiMapping } from "../../tracking/protocols/midi-mapping.ts";
import { type MidiTrackerMode, MrHeadTrackerDecoder } from "../../tracking/protocols/mrheadtracker.ts";
import type { Reading } from "../../tracking/protocols/reading.ts";
import { ReadingGatherer } from "../../tracking/protocols/reading-gatherer.ts";
import {
  decodeSupperware,
  SUPPERWARE_TURN_OFF,
  supperwareStartUp,
} from "../../tracking/protocols/supperware.ts";
import type { PoseSink, PoseSource, TrackerAxis } from "../../tracking/tracker.ts";
import { MidiConnection, type MidiPort } from "./midi-connection.ts";

export interface MidiTrackerOptions {
  /** By default, it is recognised from the port's name and its messages. */
  device?: "supperware" | "mrheadtracker" | "learnt";
  /** What to ask of a Supperware (quaternions by default), or what a MrHeadTracker sends (detected by default). */
  mode?: MidiTrackerMode;
  /** Uses only the ports that have this in their name. By default it uses them all. */
  port?: string;
  /** A `mapping` that you stored from an earlier tracker. */
  mapping?: MidiMapping;
}

type Device = NonNullable<MidiTrackerOptions["device"]>;

/** A silent Supperware is started again this often: it forgets everything when its power dips. */
const RESTART_EVERY_MS = 2000;
/** Windows puts a number before the name. */
const SUPPERWARE_NAME = /^(\d+- ?)?head tracker/i;

export class MidiSource implements PoseSource {
  ports: MidiPort[] = [];
  readonly learnt: MappingDecoder;

  private device?: Device;
  private sink?: PoseSink;
  private readonly connection: MidiConnection;
  private readonly gatherer = new ReadingGatherer((pose, timeMs) => this.sink?.pose(pose, timeMs));
  /** By port id. */
  private readonly mrHeadTrackers = new Map<string, MrHeadTrackerDecoder>();
  private active?: { port: MidiPort; device: Device; timeMs: number };
  private unplugged?: string;
  private started = false;
  private nextStartMs = 0;
  private lesson?: { observe(bytes: readonly number[], timeMs: number): void; cancel(reason: unknown): void };
  private failure?: string;

  constructor(
    private readonly options: MidiTrackerOptions,
    mapping: MidiMapping,
  ) {
    this.device = options.device;
    this.learnt = new MappingDecoder(mapping);
    this.connection = new MidiConnection(this.mayBe("supperware"), {
      message: (port, bytes, timeMs) => this.receive(port, bytes, timeMs),
      ports: (inputs) => this.review(inputs),
      failure: (message) => {
        this.failure = message;
        this.lesson?.cancel(new EarfieldError(message));
        this.sink?.status("failed", message);
      },
    });
  }

  get silentWhenStill(): boolean {
    return this.active?.device !== "supperware";
  }

  start(sink: PoseSink): () => void {
    this.sink = sink;
    sink.status("waiting", "Waiting for permission to use MIDI.");
    this.connection.start();
    return () => {
      this.failure = "The tracker has stopped. Make a new one.";
      this.lesson?.cancel(new DOMException(this.failure, "AbortError"));
      this.gatherer.clear();
      if (this.started) this.sendToSupperware(SUPPERWARE_TURN_OFF);
      this.connection.close();
    };
  }

  learn(axis: TrackerAxis, { range, signal }: { range?: number; signal?: AbortSignal } = {}): Promise<void> {
    return new Promise((resolve, reject) => {
      // A bad axis or range is refused now, and not once a control has moved.
      bindControl(this.learnt.mapping, axis, { kind: "pitch-bend", channel: 1 }, range);
      signal?.throwIfAborted();
      if (this.failure) throw new EarfieldError(this.failure);
      this.lesson?.cancel(new DOMException("Another axis is being learnt.", "AbortError"));
      const learner = new MidiLearner();
      const abort = (): void => cancel(signal?.reason);
      const end = (): void => {
        this.lesson = undefined;
        signal?.removeEventListener("abort", abort);
      };
      const cancel = (reason: unknown): void => {
        end();
        reject(reason);
      };
      const observe = (bytes: readonly number[], timeMs: number): void => {
        const control = learner.observe(bytes, timeMs);
        if (!control) return;
        this.learnt.mapping = bindControl(this.learnt.mapping, axis, control, range);
        this.device = "learnt";
        end();
        resolve();
      };
      signal?.addEventListener("abort", abort);
      this.lesson = { observe, cancel };
    });
  }

  private mayBe(device: Device): boolean {
    return (this.device ?? device) === device;
  }

  private isChosen(name: string): boolean {
    const { port = "" } = this.options;
    // "Head Tracker" must not also choose "Head Tracker 2".
    if (port && this.ports.some((known) => known.name === port)) return name === port;
    return name.toLowerCase().includes(port.toLowerCase());
  }

  private isSupperware(name: string): boolean {
    const named = this.options.device === "supperware" && Boolean(this.options.port);
    return this.isChosen(name) && (named || SUPPERWARE_NAME.test(name));
  }

  private sendToSupperware(bytes: number[]): boolean {
    return this.connection.send((name) => this.isSupperware(name), bytes);
  }

  private receive(port: MidiPort, bytes: readonly number[], timeMs: number): void {
    if (!this.isChosen(port.name)) return;
    this.lesson?.observe(bytes, timeMs);
    const hasMapping = Object.keys(this.learnt.mapping.axes).length > 0;
    const device =
      this.device ?? (bytes[0] === 0xf0 ? "supperware" : hasMapping ? "learnt" : "mrheadtracker");
    const reading = this.decode(device, port, bytes);
    if (!reading) return;
    // Learnt controls may be spread over devices, but two trackers would pull the head to and fro.
    const { active } = this;
    const isRival =
      active && active.port.id !== port.id && !(device === "learnt" && active.device === device);
    if (isRival && timeMs - active.timeMs < LOST_AFTER_MS) return;
    this.active = { port, device, timeMs };
    this.unplugged = undefined;
    this.gatherer.add(reading, timeMs);
  }

  private decode(device: Device, { id }: MidiPort, bytes: readonly number[]): Reading | undefined {
    if (device === "learnt") return this.learnt.decode(bytes);
    if (device === "supperware") {
      const pose = decodeSupperware(bytes);
      return pose && { pose };
    }
    const decoder = this.mrHeadTrackers.get(id) ?? new MrHeadTrackerDecoder(this.options.mode);
    this.mrHeadTrackers.set(id, decoder);
    return decoder.decode(bytes);
  }

  private review(inputs: MidiPort[]): void {
    const has = (ports: MidiPort[], id: string): boolean => ports.some((port) => port.id === id);
    if (inputs.some(({ id }) => !has(this.ports, id))) this.nextStartMs = 0;
    this.ports = inputs;
    this.failure = undefined;
    for (const id of this.mrHeadTrackers.keys()) if (!has(inputs, id)) this.mrHeadTrackers.delete(id);
    if (this.active && !has(inputs, this.active.port.id)) {
      this.unplugged = this.active.port.name;
      this.active = undefined;
      this.gatherer.clear();
    }

    const hasSupperware = this.mayBe("supperware") && inputs.some(({ name }) => this.isSupperware(name));
    const nowMs = performance.now();
    const silentMs = nowMs - (this.active?.timeMs ?? Number.NEGATIVE_INFINITY);
    const due = silentMs > LOST_AFTER_MS && nowMs >= this.nextStartMs;
    const startUp = supperwareStartUp(this.options.mode ?? "quaternion");
    // Its output may appear later than its input, so only a message that went counts.
    if (hasSupperware && due && this.connection.sysexAllowed && this.sendToSupperware(startUp)) {
      this.started = true;
      this.nextStartMs = nowMs + RESTART_EVERY_MS;
    }
    if (!this.active) this.sink?.status(...this.explainSilence(hasSupperware));
  }

  private explainSilence(hasSupperware: boolean): Parameters<PoseSink["status"]> {
    const names = this.ports.map(({ name }) => name).filter((name) => this.isChosen(name));
    if (this.unplugged !== undefined && !names.includes(this.unplugged)) {
      return ["lost", `${this.unplugged} is unplugged. Plug it in again.`];
    }
    if ((hasSupperware || this.device === "supperware") && !this.connection.sysexAllowed) {
      return [
        "failed",
        "A Supperware tracker needs System Exclusive. Allow full control of MIDI devices in this site's settings.",
      ];
    }
    if (names.length === 0 || (this.device === "supperware" && !hasSupperware)) {
      const wanted = this.options.port ?? (this.device === "supperware" ? "Head Tracker" : "");
      return ["waiting", `No MIDI device${wanted && ` named "${wanted}"`} is connected. Plug it in.`];
    }
    if (hasSupperware)
      return ["waiting", "Starting the tracker. If this lasts, close other programs that use it."];
    const action = this.device === "learnt" ? "Move a control that has been learnt" : "Move the tracker";
    return ["waiting", `Listening to ${names.join(", ")}. ${action}, or learn a control.`];
  }
}
