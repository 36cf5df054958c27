import type { Command, EngineState, Movement } from "../../../engine/remote-protocol.ts";
import { EarfieldError } from "../../../errors.ts";
import { toPoseSample } from "../../../tracking/head-follower.ts";
import type { LiveEngine } from "../../live/live-engine.ts";
import { clipOf, EngineSounds } from "./engine-sounds.ts";
import type { KeptSettings, Settings } from "./kept-settings.ts";
import { loadPacked, notesOf, type PackedRig, unpackUpload } from "./packed-rig.ts";

export interface ControlOptions {
  engine: LiveEngine;
  /** The rig that is playing, and what the command called it. */
  rig: PackedRig;
  rigName: string;
  kept: Pick<KeptSettings, "update">;
  /** Frees the device for the browser, or takes it back. */
  lendDevice(isLent: boolean): Promise<void>;
  /** A sentence on what is becoming of the sound. */
  status(): string;
  /** Gives nothing unless the engine plays all the computer's sound. */
  system(): { startsAtLogin: boolean; setStartAtLogin(isOn: boolean): Promise<string> } | undefined;
  report(line: string): void;
}

/** Anything that tells one page from another. */
type Page = object;

/** Does what pages ask of the engine. */
export class EngineControl {
  readonly engine: LiveEngine;
  readonly sounds: EngineSounds;
  private rig: PackedRig;
  private isRigFromApp = false;
  private readonly borrowers = new Set<Page>();
  private isLent = false;
  private soloist?: Page;
  private keepingFault?: string;
  private turn: Promise<unknown> = Promise.resolve();

  constructor(private readonly options: ControlOptions) {
    ({ engine: this.engine, rig: this.rig } = options);
    this.sounds = new EngineSounds(this.engine);
  }

  get state(): EngineState {
    const { output, warnings, volume, bypass } = this.engine.status;
    const { rigName } = this.options;
    return {
      rig: this.rig.rig,
      files: notesOf(this.rig),
      rigOrigin: this.isRigFromApp
        ? `Its rig was set from this app, in place of “${rigName}”.`
        : `Its rig is “${rigName}”.`,
      sampleRate: this.engine.sampleRate,
      outputs: output.channels,
      warnings: this.keepingFault ? [...warnings, this.keepingFault] : warnings,
      volume,
      bypass,
      ...this.sounds.state,
      status: this.describe(),
      startsAtLogin: this.options.system()?.startsAtLogin,
    };
  }

  /** Takes up what the app set in an earlier run. */
  async resume({ rig, volume, placing }: Settings): Promise<void> {
    if (volume !== undefined) this.engine.setVolume(volume);
    if (placing !== undefined) await this.sounds.resume(placing);
    if (rig) await this.setRig(rig);
  }

  /** Resolves to the bytes of the answer, if it has any. */
  async run(page: Page, command: Command, upload: Uint8Array): Promise<Uint8Array | undefined> {
    const { engine, sounds } = this;
    switch (command.type) {
      case "read-file": {
        const file = this.rig.files.find(({ sha256 }) => sha256 === command.sha256);
        if (!file) throw new EarfieldError("The engine's rig has changed meanwhile. Reload the page.");
        return file.bytes;
      }
      case "rig":
        await this.inTurn(async () => this.takeRig(await unpackUpload(command, upload, this.rig)));
        break;
      case "clip":
        sounds.keep(command.sound, command.name, clipOf(command, upload));
        break;
      case "sound": {
        const { sound, isPlaying, placing } = command;
        await this.inTurn(() => sounds.choose(sound, isPlaying, placing, command));
        if (sound === "own" && !sounds.state.sounds.own?.isFixed) await this.keep({ placing });
        break;
      }
      case "play-over":
        await engine.playOver(clipOf(command, upload));
        break;
      case "volume":
        await this.setVolume(command.linear);
        break;
      case "bypass":
        engine.setBypass(command.isOn);
        await this.inTurn(() => sounds.placeAgain());
        break;
      case "solo":
        this.solo(page, command.output);
        break;
      case "borrow":
        await this.borrow(page, command.isOn);
        break;
      case "login":
        await this.inTurn(() => this.setLogin(command.isOn));
        break;
    }
  }

  async setVolume(linear: number): Promise<void> {
    this.engine.setVolume(linear);
    await this.keep({ volume: linear });
  }

  moveHead({ listener, offset, ageMs, errorMetres }: Extract<Movement, { type: "head" }>): void {
    const seat = this.engine.rig.rig.listeners[listener];
    // The page may be a rig ahead, or behind.
    if (!seat) return;
    const { position, yaw, pitch, roll } = seat;
    const nowMs = performance.now();
    if (offset) {
      const tracked = { pose: offset, timeMs: nowMs - ageMs, errorMetres };
      this.engine.track(listener, toPoseSample(tracked, seat, nowMs / 1000));
    } else this.engine.setPose(listener, { position, yaw, pitch, roll });
  }

  /** Ends what only that page could have ended. Its heads ease back by themselves, as when any tracker is lost. */
  async leave(page: Page): Promise<void> {
    this.solo(page, null);
    if (this.borrowers.has(page))
      await this.borrow(page, false).catch((error: Error) => this.options.report(error.message));
  }

  private describe(): string {
    if (this.isLent) return "It is silent while the browser plays a test.";
    const { sound, sounds, isPlaying } = this.sounds.state;
    if (!this.options.system() || !sounds.own || (sound === "own" && isPlaying)) return this.options.status();
    return `Other programs cannot be heard until you play “${sounds.own.name}” again, under Sound.`;
  }

  /** Slow changes take turns, whichever page they come from. */
  private inTurn(change: () => Promise<void>): Promise<void> {
    const done = this.turn.then(change);
    this.turn = done.catch(() => undefined);
    return done;
  }

  private async setRig(packed: PackedRig): Promise<void> {
    await this.engine.setRig(await loadPacked(packed, this.engine.sampleRate));
    this.rig = packed;
    this.isRigFromApp = true;
  }

  private async takeRig(packed: PackedRig): Promise<void> {
    const isFirst = !this.isRigFromApp;
    await this.setRig(packed);
    if (isFirst)
      this.options.report("The app has set another rig. To start with it next time, add --resume.");
    await this.keep({ rig: packed });
  }

  /** A full disk does not undo a change that can be heard already. */
  private async keep(change: Settings): Promise<void> {
    try {
      await this.options.kept.update(change);
      this.keepingFault = undefined;
    } catch (error) {
      this.keepingFault = `These settings work now, but will not be remembered. ${(error as Error).message}`;
    }
  }

  private solo(page: Page, output: number | null): void {
    if (output === null && this.soloist !== page) return;
    if (output !== null && output >= this.engine.status.output.channels)
      throw new EarfieldError(`The engine's rig has no channel ${output + 1}. Choose another.`);
    this.engine.soloOutput(output);
    this.soloist = output === null ? undefined : page;
  }

  private borrow(page: Page, isOn: boolean): Promise<void> {
    if (isOn) this.borrowers.add(page);
    else this.borrowers.delete(page);
    return this.inTurn(async () => {
      const isWanted = this.borrowers.size > 0;
      // So pressing Play gives a player that has failed another try.
      if (isWanted === this.isLent && (isWanted || this.engine.status.output.state !== "failed")) return;
      this.isLent = isWanted;
      await this.options.lendDevice(isWanted);
    });
  }

  private async setLogin(isOn: boolean): Promise<void> {
    const system = this.options.system();
    if (!system) throw new EarfieldError('Only "earfield play --system" can start at login.');
    this.options.report(await system.setStartAtLogin(isOn));
  }
}
