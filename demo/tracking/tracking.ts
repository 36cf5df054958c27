import { batch, computed, effect, type ReadonlySignal, type Signal, signal } from "@preact/signals";
import type { Pose } from "earfield";
import {
  type CameraTracker,
  composePoses,
  createMidiTracker,
  createNetworkTracker,
  createReplayTracker,
  type MidiTracker,
  type Tracker,
} from "earfield/tracking";
import { isArrangedByHand } from "../plan/arranging.ts";
import { engine, engineListeners } from "../playback/engine.ts";
import { attempt, ProblemError, reportProblem } from "../problems/problems.ts";
import { obstacles } from "../remote/mode.ts";
import { layoutOf, rig } from "../rig/rig.ts";
import { readBytes } from "../storage/files.ts";
import { storedSignal } from "../storage/stored.ts";
import { startCameraTracker } from "./camera/camera.ts";
import { DraggedHead, NO_OFFSET } from "./drag-tracker.ts";
import {
  type Adjustments,
  adjustmentsOf,
  oscTurnOf,
  type TrackingSettings,
  trackingSettingsSchema,
} from "./tracking-settings.ts";

const MAX_POSE_FILE_MEGABYTES = 64;

const layout = computed(() => layoutOf(rig.value));

interface Running {
  tracker: Tracker;
  camera?: CameraTracker;
  midi?: MidiTracker;
  dragged?: DraggedHead;
}

/** One listener's tracker and its settings. */
export class HeadTracking {
  readonly settings: Signal<TrackingSettings>;
  /** Not stored: a visit never opens a camera unasked. */
  readonly running = signal<Running | undefined>(undefined);
  /** The tracker that has the person's head. One that is only being dragged does not count. */
  readonly realTracker = computed(() =>
    this.running.value?.dragged ? undefined : this.running.value?.tracker,
  );
  readonly isFollowing = computed(() => this.realTracker.value !== undefined);
  readonly poseFile = signal<{ name: string; bytes: Uint8Array } | undefined>(undefined);
  readonly seat: ReadonlySignal<Pose>;
  /** From the seat. It stands in for the engine's pose until there is an engine. */
  private lastSeen = NO_OFFSET;
  private ownDelayMs = 0;

  constructor(readonly listener: number) {
    const { parse } = trackingSettingsSchema;
    this.settings = storedSignal(`tracking.${listener}`, parse({}), parse);
    this.seat = computed(() => rig.value.listeners[listener] ?? NO_OFFSET);
    effect(() => {
      if (listener >= rig.value.listeners.length) this.stop();
    });
    // A pretend head's place means nothing in another room.
    layout.subscribe(() => {
      if (this.running.value?.dragged && !isArrangedByHand(rig.value)) this.stop();
    });
    effect(() => {
      const [running, current] = [this.running.value, engine.value];
      if (!running || !current || listener >= engineListeners.value) return;
      const unfollow = current.follow(running.tracker, listener);
      return () => {
        // An engine that has been replaced follows to the end of its fade.
        if (engine.peek() === current) unfollow();
      };
    });
    effect(() => {
      const tracker = this.realTracker.value;
      if (!tracker) return;
      const { inverted, extraDelayMs } = adjustmentsOf(this.settings.value);
      tracker.inverted = { ...inverted };
      tracker.delayMs = this.ownDelayMs + extraDelayMs;
    });
  }

  /** Where the head is modelled at this moment, in the rig's frame. */
  pose(): Pose {
    const current = engine.peek();
    if (current && this.listener < engineListeners.peek()) return current.getPose(this.listener);
    const isSeen = this.running.peek()?.tracker.state === "tracking";
    return composePoses(this.seat.peek(), isSeen ? this.lastSeen : NO_OFFSET);
  }

  start(): void {
    void attempt("tracking", "Head tracking could not start.", () => {
      this.stop();
      this.adopt(this.open());
    });
  }

  stop(): void {
    const running = this.running.peek();
    this.running.value = undefined;
    this.lastSeen = NO_OFFSET;
    running?.tracker.stop();
  }

  recentre(): void {
    const running = this.running.peek();
    // A dragged head has no true place: its centre stays the seat, so that it stays under the pointer.
    if (running?.dragged) running.dragged.moveTo(NO_OFFSET);
    else running?.tracker.recentre();
  }

  /** Another kind waits for the button, so that a stray click cannot open a camera. Other changes act at once. */
  configure(change: Partial<TrackingSettings>): void {
    const wasFollowing = this.isFollowing.peek();
    this.stop();
    this.remember(change);
    if (wasFollowing && change.kind === undefined) this.start();
  }

  /** Stores a change that needs no new tracker. */
  remember(change: Partial<TrackingSettings>): void {
    this.settings.value = { ...this.settings.peek(), ...change };
  }

  adjust(change: Partial<Adjustments>): void {
    const settings = this.settings.peek();
    const adjusted = { ...adjustmentsOf(settings), ...change };
    this.remember({ adjustments: { ...settings.adjustments, [settings.kind]: adjusted } });
  }

  /** The head, to be moved by hand. Undefined while a real tracker has it. The chosen tracker stays chosen. */
  grab(): DraggedHead | undefined {
    if (!this.running.peek()) {
      const dragged = new DraggedHead();
      this.adopt({ tracker: dragged.tracker, dragged });
    }
    return this.running.peek()?.dragged;
  }

  /** The file is tried first, so that a bad one leaves tracking as it was. */
  async replay(file: File): Promise<void> {
    await attempt("tracking", `“${file.name}” could not be replayed.`, async () => {
      const [bytes] = await readBytes([file], MAX_POSE_FILE_MEGABYTES);
      const tracker = this.openReplay(bytes);
      batch(() => {
        this.stop();
        this.poseFile.value = { name: file.name, bytes };
        this.remember({ kind: "file" });
        this.adopt({ tracker });
      });
    });
  }

  private adopt(running: Running): void {
    this.ownDelayMs = running.tracker.delayMs;
    running.tracker.subscribe(({ pose }) => {
      this.lastSeen = pose;
    });
    this.running.value = running;
  }

  private openReplay(bytes: Uint8Array): Tracker {
    const tracker = createReplayTracker(bytes, { seat: this.seat.peek(), loop: this.settings.peek().loop });
    const cure = tracker.warnings.join(" ");
    if (cure) reportProblem("tracking", { what: "The pose file is playing, but please check it.", cure });
    return tracker;
  }

  private open(): Running {
    const settings = this.settings.peek();
    switch (settings.kind) {
      case "camera": {
        const camera = startCameraTracker(this.listener);
        return { tracker: camera, camera };
      }
      case "midi": {
        const device = settings.midiDevice;
        const midi = createMidiTracker({
          device: device === "auto" ? undefined : device,
          mode: device === "mrheadtracker" ? settings.midiMode : undefined,
          port: settings.midiPort || undefined,
          mapping: device === "learnt" ? settings.midiMapping : undefined,
        });
        return { tracker: midi, midi };
      }
      case "network": {
        if (obstacles.networkTracker)
          throw new ProblemError({
            what: "The engine follows network trackers by itself.",
            cure: obstacles.networkTracker,
          });
        const { udpPort, admScaleMetres } = settings;
        return {
          tracker: createNetworkTracker({ port: udpPort, oscTurn: oscTurnOf(settings), admScaleMetres }),
        };
      }
      case "file": {
        const file = this.poseFile.peek();
        if (file) return { tracker: this.openReplay(file.bytes) };
        throw new ProblemError({
          what: "There is no pose file to replay yet.",
          cure: "Choose one, or drop it on this page.",
        });
      }
    }
  }
}

const byListener: HeadTracking[] = [];

export function headTracking(listener: number): HeadTracking {
  byListener[listener] ??= new HeadTracking(listener);
  return byListener[listener];
}
