import type { Pose } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import type { PathDesigner } from "../runtime/path-designer.ts";
import type { ConvolverName, Spectra } from "../runtime/path-layout.ts";
import { areNear, areSourcesNear, hasLongFilters, REST_SECONDS } from "../runtime/resting.ts";
import { Scheduler } from "../runtime/scheduler.ts";

/** How often a tracked head is looked at when nothing else prompts it, as in a glide with the sound paused. */
const IDLE_MS = 25;
/** Each announcement wakes the page, which can show no more than one in a frame. */
const ANNOUNCE_SECONDS = 0.016;

interface FeedLinks {
  send(convolver: ConvolverName, spectra: Spectra): void;
  /** Told whenever the heads have moved. */
  announce(poses: readonly Pose[]): void;
  report(error: unknown): void;
  /** On the clock of the samples. */
  nowSeconds(): number;
}

/** When filters were asked for, and for where. */
interface Asked {
  seconds: number;
  poses: readonly Pose[];
  positions: readonly Vector3[];
}

/** The design worker's driver of the scheduler. It designs for a convolver only while it holds that one's buffer. */
export class WorkletFeed {
  /** From the audio graph to the drivers. */
  outputSeconds = 0;
  /** The filters that the worklet must start with. Later designs reuse these buffers. */
  readonly first = new Map<ConvolverName, Spectra>();
  private readonly scheduler: Scheduler;
  /** A buffer is absent while the audio thread has it. */
  private readonly buffers: Map<ConvolverName, Spectra>;
  private readonly failing = new Set<ConvolverName>();
  private readonly asked = new Map<ConvolverName, Asked>();
  /** How long the last filters were left in place, if they are of a kind that rests. */
  private restedSeconds = 0;
  private lastAnnounced: string;
  private announcedSeconds = Number.NEGATIVE_INFINITY;
  private isUpdateDue = false;
  private idleTimer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly designer: Pick<PathDesigner, "layout" | "designSpectra">,
    private readonly links: FeedLinks,
  ) {
    const { layout } = designer;
    this.scheduler = new Scheduler(layout);
    this.lastAnnounced = JSON.stringify(layout.seats);
    const convolvers: ConvolverName[] = layout.scene ? ["rig", "scene"] : ["rig"];
    for (const convolver of convolvers) {
      const request = this.scheduler.next(convolver);
      if (request) this.first.set(convolver, designer.designSpectra(request));
    }
    this.buffers = new Map(this.first);
  }

  /** Passes on a wish from the page. */
  tell(change: (scheduler: Scheduler) => void): void {
    change(this.scheduler);
    this.updateSoon();
  }

  takeBack(convolver: ConvolverName, buffer: Spectra): void {
    this.buffers.set(convolver, buffer);
    // While anything moves, any wait here would leave a gap between two fades.
    if (this.scheduler.isFollowing) this.update();
    else this.updateSoon();
  }

  /** Waits one turn of the event loop, so that poses already queued replace this one. */
  private updateSoon(): void {
    if (this.isUpdateDue) return;
    this.isUpdateDue = true;
    setTimeout(() => {
      this.isUpdateDue = false;
      this.update();
    });
  }

  private update(): void {
    const { scheduler, links } = this;
    // Filters that stay for a while should suit the middle of it.
    const outputSeconds = this.outputSeconds + this.restedSeconds / 2;
    const nowSeconds = links.nowSeconds();
    scheduler.advance({ nowSeconds, soundSeconds: nowSeconds, playsOn: true, outputSeconds });
    for (const [convolver, buffer] of [...this.buffers]) this.serve(convolver, buffer, nowSeconds);
    // While a head is followed, another update is sure to come.
    if (!scheduler.isFollowing || Math.abs(nowSeconds - this.announcedSeconds) >= ANNOUNCE_SECONDS)
      this.announce(nowSeconds);
    clearTimeout(this.idleTimer);
    if (scheduler.isFollowing) this.idleTimer = setTimeout(() => this.update(), IDLE_MS);
  }

  private announce(nowSeconds: number): void {
    const key = JSON.stringify(this.scheduler.poses);
    if (key === this.lastAnnounced) return;
    this.lastAnnounced = key;
    this.announcedSeconds = nowSeconds;
    this.links.announce(this.scheduler.poses);
  }

  private get restSeconds(): number {
    const { isFollowing, isGliding } = this.scheduler;
    return isFollowing && !isGliding && hasLongFilters(this.designer.layout) ? REST_SECONDS : 0;
  }

  /** Slow sources around heads that are still need far fewer designs than there are fades. */
  private sourcesMayWait(last: Asked, sinceSeconds: number): boolean {
    const { poses, positions, isGliding } = this.scheduler;
    const areHeadsStill = poses.every((pose, listener) => pose === last.poses[listener]);
    return (
      isGliding &&
      sinceSeconds < REST_SECONDS &&
      areHeadsStill &&
      areSourcesNear(last.positions, positions, poses)
    );
  }

  private serve(convolver: ConvolverName, buffer: Spectra, askedSeconds: number): void {
    const { poses, positions } = this.scheduler;
    const last = this.asked.get(convolver);
    const sinceSeconds = last ? askedSeconds - last.seconds : 0;
    if (last && sinceSeconds < this.restSeconds && areNear(last.poses, poses)) return;
    if (last && convolver === "scene" && this.sourcesMayWait(last, sinceSeconds)) return;
    const request = this.scheduler.next(convolver);
    if (!request) return;
    this.asked.set(convolver, { seconds: askedSeconds, poses, positions });
    this.restedSeconds = Math.min(this.restSeconds, sinceSeconds);
    try {
      this.designer.designSpectra(request, buffer);
    } catch (error) {
      // The last good filters play on. A tracker would repeat the fault many times a second.
      if (!this.failing.has(convolver)) this.links.report(error);
      this.failing.add(convolver);
      return;
    }
    this.failing.delete(convolver);
    this.scheduler.noteDesignTime(this.links.nowSeconds() - askedSeconds);
    this.buffers.delete(convolver);
    this.links.send(convolver, buffer);
  }
}
