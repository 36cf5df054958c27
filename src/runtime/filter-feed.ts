import type { Spectra } from "../engine/worklet-protocol.ts";
import type { Pose } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { SourceGlide } from "../scene/source-glide.ts";
import { HeadFollower, type PoseSample } from "../tracking/head-follower.ts";

/** How often a tracked head is looked at when nothing else prompts it, as in a glide with the sound paused. */
const IDLE_MS = 25;

interface FeedLinks {
  /** Fills `into` with the filters for these poses, or with the bypass, and these sources' positions. */
  design(wanted: Pose[] | "bypass", positions: Vector3[], into: Spectra): void;
  send(spectra: Spectra): void;
  /** Told whenever the heads have moved. */
  announce(poses: Pose[]): void;
  report(error: unknown): void;
  /** On the clock of the samples. */
  nowSeconds(): number;
}

/** Decides when to design: only while the audio thread can take new filters, and only for the newest wish. */
export class FilterFeed {
  /** From the start of a design until its filters are fully heard. */
  leadSeconds = 0;
  private readonly links: FeedLinks;
  private readonly followers: HeadFollower[];
  private readonly glides: SourceGlide[];
  private bypass = false;
  /** Absent while the audio thread has it. */
  private buffer: Spectra | undefined;
  private lastServed: string;
  private lastAnnounced: string;
  private scheduled = false;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;
  private failing = false;

  /** The filters for `seats` and `positions` are taken to be playing already. */
  constructor(seats: readonly Pose[], positions: readonly Vector3[], buffer: Spectra, links: FeedLinks) {
    this.links = links;
    this.followers = seats.map((seat) => new HeadFollower(seat));
    this.buffer = buffer;
    this.glides = positions.map((position) => new SourceGlide(position));
    this.lastServed = JSON.stringify([seats, positions]);
    this.lastAnnounced = JSON.stringify(seats);
  }

  setPose(listener: number, pose: Pose): void {
    this.followers[listener].place(pose);
    this.schedule();
  }

  track(listener: number, sample: PoseSample): void {
    this.followers[listener].track(sample);
    this.schedule();
  }

  moveSource(channel: number, position: Vector3): void {
    this.glides[channel].moveTo(position, this.links.nowSeconds());
    this.schedule();
  }

  setBypass(on: boolean): void {
    this.bypass = on;
    this.schedule();
  }

  takeBack(buffer: Spectra): void {
    this.buffer = buffer;
    // While anything moves, any wait here would leave a gap between two fades.
    if (this.isMoving) this.update();
    else this.schedule();
  }

  private get isMoving(): boolean {
    return [...this.followers, ...this.glides].some(({ isMoving }) => isMoving);
  }

  /** Waits one turn of the event loop, so that poses already queued replace this one. */
  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setTimeout(() => {
      this.scheduled = false;
      this.update();
    });
  }

  private update(): void {
    const nowSeconds = this.links.nowSeconds();
    const poses = this.followers.map((follower) => follower.poseAt(nowSeconds, this.leadSeconds));
    const key = JSON.stringify(poses);
    this.serve(
      this.bypass ? "bypass" : poses,
      this.glides.map((glide) => glide.positionAt(nowSeconds)),
    );
    if (key !== this.lastAnnounced) this.links.announce(poses);
    this.lastAnnounced = key;
    clearTimeout(this.idleTimer);
    if (this.isMoving) this.idleTimer = setTimeout(() => this.update(), IDLE_MS);
  }

  private serve(wanted: Pose[] | "bypass", positions: Vector3[]): void {
    const { buffer } = this;
    const key = JSON.stringify([wanted, positions]);
    if (!buffer || key === this.lastServed) return;
    try {
      this.links.design(wanted, positions, buffer);
    } catch (error) {
      // The last good filters play on. A tracker would repeat the fault many times a second.
      if (!this.failing) this.links.report(error);
      this.failing = true;
      return;
    }
    this.failing = false;
    this.lastServed = key;
    this.buffer = undefined;
    this.links.send(buffer);
  }
}
