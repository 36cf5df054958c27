import { setTimeout as pause } from "node:timers/promises";
import { EarfieldError } from "../../errors.ts";
import type { SystemPlayer } from "../players/player-commands.ts";
import { DeviceChoice } from "./device-choice.ts";
import { becomeOnlyCopy, type OnlyCopy } from "./only-copy.ts";
import { captureOfVirtualOutput, pinnedTo, playsThroughServer } from "./pinned-programs.ts";
import { PlayerFailures } from "./player-failures.ts";
import {
  FULL_VOLUME,
  isHeadphones,
  pactl,
  readServer,
  type ServerEvent,
  type ServerState,
  type Sink,
  watchServer,
} from "./sound-server.ts";
import { isForSpeakers, type RouteOptions, type SystemRoute } from "./system-route.ts";
import {
  bringCaptureBack,
  createVirtualOutput,
  GROUP,
  handOverLevel,
  isVirtual,
  type Level,
  moveDefault,
  removeVirtualOutput,
  setLevel,
} from "./virtual-output.ts";
import { startWatchdog, type Watchdog } from "./watchdog.ts";

const RETRY_MS = 500;
const PLAYED_INTO_ITSELF = "The player played into earfield's own output, and was stopped.";

/** On PulseAudio and PipeWire. After every event it reads the server afresh, and puts right whatever differs. */
export class ServerRoute implements SystemRoute {
  status = "Starting.";
  private readonly player: SystemPlayer;
  private readonly choice: DeviceChoice;
  private lock: OnlyCopy | undefined;
  private watchdog: Watchdog | undefined;
  private stopWatching: (() => void) | undefined;

  private work: Promise<void> = Promise.resolve();
  private isQueued = false;
  private hasStarted = false;
  private isStopping = false;
  private retry: NodeJS.Timeout | undefined;

  private readonly fullLevel: Level;
  /** The virtual output's, kept for a server that restarts. */
  private level: Level;
  private isDefault = false;
  private isPipeWire = false;
  private isLent = false;
  private isCapturing = false;
  private output: { index: number | undefined; openedMs: number } | undefined;
  private readonly failures = new PlayerFailures(RETRY_MS);

  constructor(private readonly options: RouteOptions) {
    const { channelMap, device, alwaysCancel } = options;
    this.player = options.player;
    this.choice = new DeviceChoice(device, !alwaysCancel && playsThroughServer(this.player));
    this.fullLevel = { volumes: channelMap.map(() => FULL_VOLUME), isMuted: false };
    this.level = this.fullLevel;
  }

  start(): Promise<void> {
    const starting = this.begin();
    this.work = starting.catch(() => {
      this.isStopping = true;
    });
    return starting;
  }

  async lendDevice(isLent: boolean): Promise<void> {
    this.enqueue(async () => {
      const { sinks } = await readServer();
      const [own, device] = [
        sinks.find(isVirtual),
        sinks.find(({ name }) => name === this.choice.deviceName),
      ];
      if (isLent && this.isDefault && own && device) {
        this.isLent = true;
        await this.leaveTo(device, own);
      } else if (!isLent && this.isLent) {
        this.isLent = false;
        if (own && this.choice.usersChoice === device?.name) {
          await this.closeOutput();
          await moveDefault(device, own);
        }
      }
      await this.settle();
    });
    await this.work;
  }

  async stop(): Promise<void> {
    this.isStopping = true;
    this.lock?.beginLeaving();
    await this.work;
    clearTimeout(this.retry);
    this.stopWatching?.();
    if (!this.lock) return;
    // A server that is gone has taken the virtual output with it. After any other fault the watchdog tries again.
    const server = await readServer().catch(() => undefined);
    const { deviceName } = this.choice;
    if (server && (await removeVirtualOutput(deviceName, this.engineGain)))
      if (server.sinks.some(({ name }) => name === deviceName)) await this.resetEngineGain();
    this.watchdog?.dismiss();
    this.lock.release();
    this.lock = undefined;
  }

  private async begin(): Promise<void> {
    const { engine, device, report } = this.options;
    const { address, sinks, isPipeWire } = await readServer();
    this.isPipeWire = isPipeWire;
    this.lock = await becomeOnlyCopy(address);
    if (await removeVirtualOutput()) report("Removed the virtual output that an earlier run left behind.");
    const names = sinks.filter((sink) => !isVirtual(sink)).map(({ name }) => name);
    if (device !== undefined && !names.includes(device))
      throw new EarfieldError(
        `There is no output called "${device}". Give --device one of: ${names.join(", ")}.`,
      );
    this.watchdog = startWatchdog();
    engine.on("inputFailed", () => {
      this.isCapturing = false;
      this.settleLater();
    });
    engine.on("outputFailed", () => this.settleLater());
    engine.on("change", () => this.tellWatchdog());
    await this.settle();
    this.hasStarted = true;
  }

  private onEvent({ kind, object, index }: ServerEvent): void {
    // PulseAudio cannot pin a stream, and has just moved ours to the default. Close it before asking anything.
    if (
      kind === "remove" &&
      object === "sink" &&
      index === this.output?.index &&
      playsThroughServer(this.player)
    )
      this.enqueue(() => this.closeOutput());
    // A recording that has been moved to the device is a loop that can be heard, so this waits for nothing.
    if (kind === "change" && object === "source-output" && !this.isPipeWire)
      bringCaptureBack().catch(() => undefined);
    this.settleSoon();
  }

  private enqueue(job: () => Promise<void>): void {
    this.work = this.work
      .then(() => (this.isStopping ? undefined : job()))
      .catch((error: Error) => {
        if (!this.options.engine.isStopped) this.say(`${error.message} earfield keeps trying.`);
        this.settleLater();
      });
  }

  private settleSoon(): void {
    if (this.isQueued) return;
    this.isQueued = true;
    this.enqueue(() => {
      this.isQueued = false;
      return this.settle();
    });
  }

  private settleLater(): void {
    clearTimeout(this.retry);
    if (!this.isStopping) this.retry = setTimeout(() => this.settleSoon(), RETRY_MS);
  }

  private async settle(): Promise<void> {
    const { engine, channelMap } = this.options;
    this.stopWatching ??= watchServer(
      (event) => this.onEvent(event),
      () => {
        this.stopWatching = undefined;
        this.settleLater();
      },
    );
    const server = await readServer();
    const others = server.sinks.filter((sink) => !isVirtual(sink));
    const found = server.sinks.find(isVirtual);
    if (!found) this.choice.restart();
    this.choice.update(others, server.defaultName, server.defaultName === found?.name);
    const { deviceName = "" } = this.choice;
    const device = others.find(({ name }) => name === deviceName);
    this.tellWatchdog();

    const own = found ?? (await this.create());
    // A device that was muted before the start follows the user's own unmuting.
    if (found && this.isDefault && this.level.isMuted && !found.isMuted && device?.isMuted)
      await pactl("set-sink-mute", device.name, "0");
    if (found) this.level = found;
    // The app goes back to the capture by itself, after a sound of its own.
    if (!this.isCapturing && engine.status.input.kind !== "clip") {
      this.isCapturing = true;
      await engine
        .setInput({ kind: "capture", ...captureOfVirtualOutput(channelMap, engine.sampleRate) })
        .catch((error: unknown) => {
          this.isCapturing = false;
          throw error;
        });
    }
    if (device && this.cannotPlayOn(device)) await this.giveUp(own, device);
    // If the device is itself a filter that follows the default, WirePlumber keeps it off us only once we play to it.
    if (server.isPipeWire && !this.isDefault) await this.settleOutput(server, own, device);
    await this.settleDefault(server, own, device);
    await this.settleOutput(server, own, device);
    this.say(this.describe(server, device));
  }

  private async create(): Promise<Sink> {
    const { channelMap, engine } = this.options;
    await this.closeOutput();
    this.isCapturing = false;
    this.isDefault = false;
    this.failures.forget();
    const own = await createVirtualOutput(channelMap, engine.sampleRate, this.choice.deviceName ?? "");
    // The server may remember a volume from an earlier run, which the device has taken over since.
    await setLevel(own.name, this.level);
    return own;
  }

  private cannotPlayOn(device: Sink): boolean {
    const { channels } = this.options.engine.status.output;
    // At the start, the engine's own refusal is the answer.
    const isTooNarrow = this.isDefault && playsThroughServer(this.player) && device.volumes.length < channels;
    return this.choice.usersChoice === undefined && (isTooNarrow || this.failures.areTooMany);
  }

  /** Plain sound is better than none. */
  private async giveUp(own: Sink, device: Sink): Promise<void> {
    this.options.report(`warning: earfield cannot play this rig on ${device.description}.`);
    this.failures.forget();
    await this.leaveTo(device, own);
  }

  private async leaveTo(device: Sink, own: Sink): Promise<void> {
    this.choice.usersChoice = device.name;
    await this.standAside(own, device);
    await moveDefault(own, device);
  }

  private async settleDefault(server: ServerState, own: Sink, device: Sink | undefined): Promise<void> {
    if (this.choice.usersChoice !== undefined) {
      if (this.isDefault) await this.standAside(own, device);
      return;
    }
    if (server.defaultName !== own.name) {
      // On PulseAudio our own stream would follow the default.
      if (!server.isPipeWire) await this.closeOutput();
      await moveDefault(
        server.sinks.find(({ name }) => name === server.defaultName),
        own,
      );
    }
    // The mute key will now act on the virtual output, which must show that there is something to undo.
    if (!this.isDefault && device?.isMuted) {
      this.level = { volumes: this.level.volumes, isMuted: true };
      await setLevel(own.name, this.level);
    }
    this.isDefault = true;
  }

  private async standAside(own: Sink, device: Sink | undefined): Promise<void> {
    this.isDefault = false;
    if (!device) return;
    await handOverLevel(this.level, device, this.engineGain);
    // Such a player is not turned down with the device, so it would come back louder.
    if (!playsThroughServer(this.player)) return;
    await this.resetEngineGain();
    this.level = this.fullLevel;
    await setLevel(own.name, this.level);
  }

  private async settleOutput({ streams }: ServerState, own: Sink, device: Sink | undefined): Promise<void> {
    const { engine } = this.options;
    const { deviceName: name = "" } = this.choice;
    const onOwn = streams.filter(({ sinkIndex }) => sinkIndex === own.index);
    const isLoop = onOwn.some(({ properties }) => properties["node.group"] === GROUP);
    const isWanted =
      (this.choice.usersChoice === undefined || onOwn.length > 0) &&
      (device !== undefined || !playsThroughServer(this.player));
    const hasMoved = playsThroughServer(this.player) && this.output?.index !== device?.index;
    const hasFailed = engine.status.output.state === "failed";
    if (this.output && !hasMoved && (isLoop || hasFailed) && this.failures.add(this.output.openedMs))
      this.options.report(`warning: ${engine.status.output.message ?? PLAYED_INTO_ITSELF}`);
    if (isLoop || !isWanted || hasMoved || hasFailed) await this.closeOutput();
    await engine.setPlain(this.isWorn(device));
    if (!isWanted || this.output) return;
    if (!this.failures.mayReopen) this.settleLater();
    else {
      await engine.openOutput(pinnedTo(this.player, name, device));
      this.output = { index: device?.index, openedMs: Date.now() };
      while (engine.status.output.state === "opening") await pause(20);
      const { state, message = "" } = engine.status.output;
      if (state === "failed" && !this.hasStarted) throw new EarfieldError(message);
    }
  }

  private async closeOutput(): Promise<void> {
    if (!this.output) return;
    this.output = undefined;
    await this.options.engine.closeOutput();
  }

  private isWorn(device: Sink | undefined): boolean {
    return !this.options.alwaysCancel && device !== undefined && isHeadphones(device);
  }

  /** How far the app has turned the engine down. */
  private get engineGain(): number {
    return Math.min(1, this.options.engine.status.volume);
  }

  /** Once the device has taken it over, it would count twice. */
  private async resetEngineGain(): Promise<void> {
    if (this.engineGain < 1 && playsThroughServer(this.player)) await this.options.resetVolume?.();
  }

  private tellWatchdog(): void {
    this.watchdog?.remember(this.choice.deviceName ?? "", this.engineGain);
  }

  private describe({ sinks }: ServerState, device: Sink | undefined): string {
    const { usersChoice, deviceName = "a sound device" } = this.choice;
    if (usersChoice !== undefined) {
      const chosen = sinks.find(({ name }) => name === usersChoice)?.description ?? usersChoice;
      return `Programs play straight to ${chosen}. Choose the output "earfield" to hear the effect again.`;
    }
    if (!playsThroughServer(this.player))
      return `All the computer's sound plays through ${this.player.name}.`;
    if (!device) return `Waiting for ${deviceName}. To listen elsewhere, choose another output.`;
    return this.isWorn(device) && isForSpeakers(this.options.engine.rig)
      ? `Headphones are in use on ${device.description}, so nothing is cancelled. If they are really your speakers, add --always-cancel.`
      : `All the computer's sound plays through earfield to ${device.description}.`;
  }

  private say(status: string): void {
    if (status !== this.status) this.options.report(status);
    this.status = status;
  }
}
