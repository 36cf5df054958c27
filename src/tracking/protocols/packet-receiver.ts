import type { Pose } from "../../geometry/pose.ts";
import { LOST_AFTER_MS } from "../create-tracker.ts";
import type { ReceivedPacket } from "./network-protocol.ts";
import { OpenTrackDecoder } from "./opentrack.ts";
import { OscDecoder, type OscOptions } from "./osc.ts";
import { ReadingGatherer } from "./reading-gatherer.ts";

interface PortState {
  openTrack: OpenTrackDecoder;
  osc: OscDecoder;
  gatherer: ReadingGatherer;
}

/** Turns the packets of any number of UDP ports into one run of poses. */
export class PacketReceiver {
  private readonly ports = new Map<number, PortState>();
  private readonly holders: Partial<Record<"position" | "angles", { port: number; timeMs: number }>> = {};

  constructor(
    private readonly deliver: (pose: Partial<Pose>, timeMs: number) => void,
    private readonly options: OscOptions = {},
  ) {}

  receive({ packet, port, timeMs }: ReceivedPacket): void {
    const state = this.ports.get(port) ?? {
      openTrack: new OpenTrackDecoder(),
      osc: new OscDecoder(this.options),
      gatherer: new ReadingGatherer((pose, atMs) => this.offer(port, pose, atMs)),
    };
    this.ports.set(port, state);
    const reading =
      packet.protocol === "osc"
        ? state.osc.decode(packet.messages)
        : { pose: state.openTrack.decode(packet.values, timeMs) };
    if (reading) state.gatherer.add(reading, timeMs);
  }

  /** Two senders would pull the head to and fro, so the first keeps position or angles until it falls silent. */
  private offer(port: number, { position, ...angles }: Partial<Pose>, timeMs: number): void {
    const claim = (what: "position" | "angles"): boolean => {
      const holder = this.holders[what];
      if (holder && holder.port !== port && timeMs - holder.timeMs < LOST_AFTER_MS) return false;
      this.holders[what] = { port, timeMs };
      return true;
    };
    const moves = position !== undefined && claim("position");
    const turns = angles.yaw !== undefined && claim("angles");
    if (moves || turns) this.deliver({ ...(moves && { position }), ...(turns && angles) }, timeMs);
  }
}
