import { EarfieldError } from "../../errors.ts";
import type { Pose } from "../../geometry/pose.ts";
import { counted } from "../../io/counted.ts";
import { reportWarnings } from "../../node/terminal/report.ts";
import { listenForTrackers, type UdpListener } from "../../node/udp-listener.ts";
import { clockSeconds } from "../../runtime/clock.ts";
import { createTracker } from "../../tracking/create-tracker.ts";
import { type PoseSample, toPoseSample } from "../../tracking/head-follower.ts";
import { PacketReceiver } from "../../tracking/protocols/packet-receiver.ts";
import type { Tracker } from "../../tracking/tracker.ts";
import type { PoseOptions } from "../render/pose-argument.ts";
import { toUdpOptions, type UdpFlags } from "../udp-options.ts";

export interface LiveOptions extends UdpFlags, PoseOptions {
  /** Milliseconds from stdout to the drivers. */
  outputLatency: number;
}

/** The heads that UDP trackers move: those of the first listeners who have no pose file. */
export class LiveHeads {
  /** Told of every pose, in the rig's frame. */
  onSample: (listener: number, sample: PoseSample) => void = () => {};
  readonly trackers: Tracker[] = [];
  private readonly receivers = new Map<number, PacketReceiver>();
  private readonly announcements: string[] = [];
  private udp?: UdpListener;

  private constructor(
    /** They may be replaced, when the rig is. */
    public seats: readonly Pose[],
    private readonly options: UdpFlags & PoseOptions,
  ) {}

  /** `listen` opens the ports, and is not called if no head is to be followed. */
  static async listen(
    seats: readonly Pose[],
    options: UdpFlags & PoseOptions,
    listen = listenForTrackers,
  ): Promise<LiveHeads> {
    const heads = new LiveHeads(seats, options);
    const { udp: named, poses = [] } = options;
    if (named === false || (poses.length > 0 && !named)) return heads;
    const free = seats.length - poses.length;
    if (free <= 0) throw new EarfieldError("Every listener has a pose file. Leave out --udp or --poses.");
    if (named && free > 1 && named.length > free) {
      throw new EarfieldError(
        `--udp names ${counted(named.length, "port")} for ${counted(free, "listener")}. Give at most one each, in the rig's order.`,
      );
    }
    const udp = await listen(toUdpOptions(options), (received) =>
      heads.receivers.get(received.port)?.receive(received),
    );
    heads.udp = udp;
    const portsByHead = named && free > 1 ? udp.ports.map((port) => [port]) : [udp.ports];
    for (const [index, ports] of portsByHead.entries()) {
      const listener = poses.length + index;
      if (ports.length === 0) continue;
      heads.add(listener, ports);
      heads.announcements.push(
        `Listener ${listener + 1} follows trackers at ${udp.host}, UDP ${ports.join(", ")}\n`,
      );
    }
    return heads;
  }

  get count(): number {
    return this.trackers.length;
  }

  /** Says where trackers are heard, unless a script is running this and did not ask for them. */
  announce(): void {
    reportWarnings(this.udp?.notes ?? []);
    if (this.options.udp || process.stderr.isTTY) process.stderr.write(this.announcements.join(""));
  }

  close(): void {
    this.udp?.close();
    for (const tracker of this.trackers) tracker.stop();
  }

  private add(listener: number, ports: readonly number[]): void {
    const tracker = createTracker({
      start: (sink) => {
        const receiver = new PacketReceiver(sink.pose, { oscTurn: this.options.oscTurn });
        for (const port of ports) this.receivers.set(port, receiver);
        return () => undefined;
      },
    });
    this.trackers.push(tracker);
    tracker.subscribe((tracked) => {
      const seat = this.seats[listener];
      if (seat) this.onSample(listener, toPoseSample(tracked, seat, clockSeconds()));
    });
  }
}
