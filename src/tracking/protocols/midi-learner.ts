import type { MidiControl } from "./midi-mapping.ts";
import { LOW_BYTE_OFFSET, parseControlMessage } from "./midi-message.ts";

/** In 7-bit steps: more than a worn knob flickers, or a tracker's other axes wander. */
const MOVED_STEPS = 3;
/** These and above are commands, such as "all notes off". */
const FIRST_MODE_CONTROLLER = 120;

interface History {
  firstValue: number;
  latestMs: number;
  /** The shortest time by which it has followed the other byte of its pair. */
  followedAfterMs: number;
  arrival: number;
}

/** Watches messages until one control has clearly moved, and says what kind it is. */
export class MidiLearner {
  private readonly histories = new Map<string, History>();

  observe(bytes: readonly number[], timeMs: number): MidiControl | undefined {
    const message = parseControlMessage(bytes);
    if (!message) return undefined;
    const { channel, value } = message;
    if (message.kind === "pitch-bend") {
      const { firstValue } = this.record(`${channel} bend`, value, timeMs);
      return Math.abs(value - firstValue) >= 128 * MOVED_STEPS ? { kind: "pitch-bend", channel } : undefined;
    }

    const { controller } = message;
    if (controller >= FIRST_MODE_CONTROLLER) return undefined;
    const own = this.record(`${channel} ${controller}`, value, timeMs);
    const canPair = controller < 2 * LOW_BYTE_OFFSET;
    const partner = canPair ? this.histories.get(`${channel} ${controller ^ LOW_BYTE_OFFSET}`) : undefined;
    if (partner) own.followedAfterMs = Math.min(own.followedAfterMs, timeMs - partner.latestMs);
    if (Math.abs(value - own.firstValue) < MOVED_STEPS) return undefined;
    if (!partner) return { kind: "7-bit", channel, controller };
    // A low byte races round at the slightest touch, so only the high byte counts as movement.
    if (controller >= LOW_BYTE_OFFSET) return undefined;
    // Watching may have begun in the middle of a pair, so timing is better evidence than order.
    const leadMs = own.followedAfterMs - partner.followedAfterMs;
    const highFirst = Math.abs(leadMs) > 1 ? leadMs > 0 : own.arrival < partner.arrival;
    return { kind: highFirst ? "14-bit-high-first" : "14-bit-low-first", channel, controller };
  }

  private record(key: string, value: number, timeMs: number): History {
    const history = this.histories.get(key) ?? {
      firstValue: value,
      latestMs: timeMs,
      followedAfterMs: Number.POSITIVE_INFINITY,
      arrival: this.histories.size,
    };
    history.latestMs = timeMs;
    this.histories.set(key, history);
    return history;
  }
}
