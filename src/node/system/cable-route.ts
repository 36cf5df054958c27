import type { Capture } from "../live/live-types.ts";
import { choosePlayer, type SystemPlayer } from "../players/player-commands.ts";
import { type CableDevice, type CableSystem, checkSox, chooseCable, chooseDevice } from "./cable-devices.ts";
import { becomeOnlyCopy, type OnlyCopy } from "./only-copy.ts";
import { isForSpeakers, type RouteOptions, type SystemRoute } from "./system-route.ts";

const CHECK_MS = 1000;
/** Nothing but zeros for this long is worth a word. */
const ZEROS_SECONDS = 10;
const STALL_SECONDS = 2;
const QUIETLY = ["-q", "--buffer", "4096"];

function captureOf(system: CableSystem, cable: CableDevice, channels: number, sampleRate: number): Capture {
  const format = ["-r", String(sampleRate), "-c", String(channels)];
  // A wider cable would otherwise be mixed down.
  const first = Array.from({ length: channels }, (_, channel) => String(channel + 1));
  return {
    program: "sox",
    args: [
      ...QUIETLY,
      ...format,
      "-t",
      system.driver,
      system.farEndOf(cable),
      ...format,
      "-t",
      "f32",
      "-",
      "remix",
      ...first,
    ],
    channels,
    stallSeconds: STALL_SECONDS,
    cure: system.installSox,
  };
}

const playerOf = (system: CableSystem, device: CableDevice): SystemPlayer => ({
  name: "sox",
  program: "sox",
  cure: system.installSox,
  countChannels: async () => device.channels,
  async argumentsFor({ channels, sampleRate }) {
    // SoX would spread the rig's channels over a wider device. 0 is its name for a silent channel.
    const places = Array.from({ length: device.channels ?? channels }, (_, at) =>
      String(at < channels ? at + 1 : 0),
    );
    const format = ["-t", "f32", "-r", String(sampleRate), "-c", String(channels)];
    return [...QUIETLY, ...format, "-", "-t", system.driver, device.name, "remix", ...places];
  },
});

/** On macOS and Windows. The user chooses the default output, and no volume is ever touched. */
export class CableRoute implements SystemRoute {
  status = "Starting.";
  private lock: OnlyCopy | undefined;
  private timer: NodeJS.Timeout | undefined;
  private player: SystemPlayer | undefined;
  private isStopped = false;
  private readonly said = new Set<string>();

  constructor(
    private readonly system: CableSystem,
    private readonly options: RouteOptions,
  ) {}

  async start(): Promise<void> {
    const { system } = this;
    const { engine, channelMap, player: chosen, alwaysCancel, report } = this.options;
    this.lock = await becomeOnlyCopy();
    await checkSox(system);
    const outputs = await system.listOutputs();
    const cable = chooseCable(system, outputs, channelMap.length);
    // The player "sox" means the default output, which would be a loop.
    const custom = chosen === choosePlayer("sox") ? undefined : chosen;
    const device = custom ? { name: custom.name } : chooseDevice(system, outputs, this.options.device);
    const player = custom ?? playerOf(system, device);
    const capture = captureOf(system, cable, channelMap.length, engine.sampleRate);
    if (!alwaysCancel && isForSpeakers(engine.rig) && /head(phone|set)|airpods/i.test(device.name)) {
      await engine.setPlain(true);
      report(`${device.name} is headphones, so nothing is cancelled. If not, add --always-cancel.`);
    }
    await engine.setInput({ kind: "capture", ...capture });
    await engine.openOutput(player);
    this.player = player;
    this.status = `Sound sent to ${cable.name} plays through earfield to ${device.name}.`;
    report(this.status);
    if (!cable.isDefault) report(`Choose ${cable.name} as the output in ${system.settings}.`);
    this.watch(cable, capture, player);
  }

  /** The default output is not ours to change here. The user chooses the device in the app. */
  async lendDevice(isLent: boolean): Promise<void> {
    if (isLent) await this.options.engine.closeOutput();
    else if (this.player) await this.options.engine.openOutput(this.player);
  }

  async stop(): Promise<void> {
    this.isStopped = true;
    if (this.timer)
      this.options.report(`Choose your speakers as the output again in ${this.system.settings}.`);
    clearTimeout(this.timer);
    this.lock?.release();
  }

  /** A device that is unplugged, or whose rate is changed, ends or stalls its SoX. Each is opened again. */
  private watch(cable: CableDevice, capture: Capture, player: SystemPlayer): void {
    const { engine } = this.options;
    const check = async (): Promise<void> => {
      const { input, output } = engine.status;
      if (input.state === "failed") {
        this.warnOnce(input.message);
        await engine.setInput({ kind: "capture", ...capture });
      } else if (!input.hasSounded && input.silentSeconds > ZEROS_SECONDS) {
        this.warnOnce(
          `${cable.name} has given only zeros. If something is playing to it, allow ${this.system.permission}, and start earfield again.`,
        );
      }
      if (output.state === "failed") {
        this.warnOnce(output.message);
        await engine.openOutput(player);
      }
    };
    const next = (): void => {
      if (this.isStopped) return;
      this.timer = setTimeout(
        () =>
          check()
            .catch((error: Error) => this.warnOnce(error.message))
            .finally(next),
        CHECK_MS,
      );
    };
    next();
  }

  private warnOnce(warning = ""): void {
    if (!this.said.has(warning)) this.options.report(`warning: ${warning}`);
    this.said.add(warning);
  }
}
