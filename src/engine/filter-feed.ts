import type { Pose } from "../geometry/pose.ts";
import type { Spectra } from "./worklet-protocol.ts";

export interface FeedLinks {
  /** Fills `into` with the filters for these poses, or with the bypass. */
  design(wanted: Pose[] | "bypass", into: Spectra): void;
  send(spectra: Spectra): void;
  report(error: unknown): void;
}

/** Decides when to design: only while the audio thread can take new filters, and only for the newest wish. */
export class FilterFeed {
  private readonly links: FeedLinks;
  private readonly poses: Pose[];
  private bypass = false;
  /** Absent while the audio thread has it. */
  private buffer: Spectra | undefined;
  private lastServed: string;
  private scheduled = false;
  private failing = false;

  /** The filters for `seats` are taken to be playing already. */
  constructor(seats: readonly Pose[], buffer: Spectra, links: FeedLinks) {
    this.links = links;
    this.poses = [...seats];
    this.buffer = buffer;
    this.lastServed = JSON.stringify(this.poses);
  }

  setPose(listener: number, pose: Pose): void {
    this.poses[listener] = pose;
    this.schedule();
  }

  setBypass(on: boolean): void {
    this.bypass = on;
    this.schedule();
  }

  takeBack(buffer: Spectra): void {
    this.buffer = buffer;
    this.schedule();
  }

  /** Waits one turn of the event loop, so that poses already queued replace this one. */
  private schedule(): void {
    if (this.scheduled) return;
    this.scheduled = true;
    setTimeout(() => {
      this.scheduled = false;
      this.serve();
    });
  }

  private serve(): void {
    const { buffer } = this;
    const wanted = this.bypass ? "bypass" : this.poses;
    const key = JSON.stringify(wanted);
    if (!buffer || key === this.lastServed) return;
    try {
      this.links.design(wanted, buffer);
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
