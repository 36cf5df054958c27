import { isHeadphones, type Sink } from "./sound-server.ts";

/** What a sound server offers when it has no device. */
const DUMMY = "auto_null";

/** Decides which device to play to, and whether the virtual output should be the default. It changes nothing. */
export class DeviceChoice {
  /** The default that the user chose in place of the virtual output. Their choice stands. */
  usersChoice: string | undefined;
  /** Headphones that were plugged in as a new device. */
  private visitor: string | undefined;
  private lastDefault: string | undefined;
  private known: Set<string> | undefined;

  constructor(
    /** The device that the rig describes. */
    private home: string | undefined,
    private readonly followsHeadphones: boolean,
  ) {}

  /** It may be absent for now. */
  get deviceName(): string | undefined {
    return this.visitor ?? this.home;
  }

  /** A server that has just started chose its default by itself, and all its devices only look new. */
  restart(): void {
    this.known = undefined;
  }

  /** `sinks` are all but the virtual output. `isOurs` says that the virtual output is the default. */
  update(sinks: Sink[], defaultName: string, isOurs: boolean): void {
    const devices = sinks.filter(({ name }) => name !== DUMMY);
    const names = new Set(devices.map(({ name }) => name));
    const { known } = this;
    this.known = names;
    this.home ??= names.has(defaultName) ? defaultName : devices[0]?.name;
    const hasLeft = (name = ""): boolean => Boolean(known?.has(name)) && !names.has(name);
    // The server then picks a default by itself.
    const wasChoiceUnplugged = hasLeft(this.usersChoice ?? this.lastDefault);
    this.lastDefault = defaultName;
    if (!names.has(this.visitor ?? "")) this.visitor = undefined;
    if (!known) return;

    const added = devices.filter(({ name }) => !known.has(name));
    const headphones = added.find((sink) => sink.name !== this.home && isHeadphones(sink));
    if (headphones && this.followsHeadphones) this.visitor = headphones.name;

    // Some desktops make each new device the default. That is not the user's doing.
    const isAutomatic = defaultName === this.deviceName && !known.has(defaultName);
    if (isOurs && this.usersChoice !== undefined) this.comeBack(this.usersChoice, names);
    else if (wasChoiceUnplugged) this.usersChoice = undefined;
    else if (names.has(defaultName) && (!isAutomatic || this.usersChoice !== undefined))
      this.usersChoice = defaultName;
  }

  private comeBack(from: string, present: Set<string>): void {
    this.usersChoice = undefined;
    if (from !== this.visitor) this.visitor = undefined;
    if (!present.has(this.home ?? "") && present.has(from)) this.home = from;
  }
}
