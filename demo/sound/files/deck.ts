import type { GateCommand } from "./gate.ts";

/** Plays a file, and starts and stops abruptly. */
export interface Tape {
  readonly lengthSeconds: number;
  readonly seconds: number;
  play(): Promise<void>;
  pause(): void;
  /** Only while it is paused, or has ended. */
  seek(seconds: number): Promise<void>;
  onEnded?: () => void;
  /** Now and then, if its length or its pace may not be quite as it said. */
  onProgress?: () => void;
}

export interface GateLink {
  tell(command: GateCommand): void;
  /** Resolves when it has faded out. */
  shut(): Promise<void>;
}

/** By when the gate is told afresh how much of the file is left. */
const NEAR_END_SECONDS = 3;

/**
 * Works a tape behind a gate, so that the tape is only ever stopped or moved while nothing can be heard. It takes
 * wishes at any rate, and makes its way to the newest.
 */
export class Deck {
  loops = true;
  /** At the end of a tape that does not loop. It is then back at its start. */
  onEnded?: () => void;
  onError?: () => void;
  private gate?: GateLink;
  private wantsSound = false;
  private wantedSeconds?: number;
  private riseSeconds = 0;
  private isRolling = false;
  private isGateOpen = false;
  private work?: Promise<void>;

  constructor(private readonly tape: Tape) {
    tape.onEnded = () => {
      this.isRolling = false;
      // A seek that is on its way came before the end.
      const isOver = this.wantsSound && !this.loops && this.wantedSeconds === undefined;
      if (isOver) this.wantsSound = false;
      void this.seek(this.wantedSeconds ?? 0);
      if (isOver) this.onEnded?.();
    };
    tape.onProgress = () => {
      if (!this.work && this.isRolling && this.leftSeconds < NEAR_END_SECONDS)
        this.gate?.tell({ type: "ending", leftSeconds: this.leftSeconds });
    };
  }

  get seconds(): number {
    return this.wantedSeconds ?? this.tape.seconds;
  }

  /** This and the next two resolve when the deck has caught up with every wish. */
  play(gate: GateLink, riseSeconds: number): Promise<void> {
    this.gate = gate;
    this.riseSeconds = riseSeconds;
    this.wantsSound = true;
    return this.catchUp();
  }

  pause(): Promise<void> {
    this.wantsSound = false;
    return this.catchUp();
  }

  seek(seconds: number): Promise<void> {
    this.wantedSeconds = seconds;
    return this.catchUp();
  }

  private get leftSeconds(): number {
    return this.tape.lengthSeconds - this.tape.seconds;
  }

  private catchUp(): Promise<void> {
    this.work ??= this.takeSteps();
    return this.work;
  }

  private async takeSteps(): Promise<void> {
    const { tape } = this;
    // Wishes that are made together count as one.
    await undefined;
    for (;;) {
      const { gate, wantsSound, wantedSeconds } = this;
      const mustStop = !wantsSound || (this.isRolling && wantedSeconds !== undefined);
      if (this.isGateOpen && mustStop) {
        await gate?.shut();
        tape.pause();
        this.isGateOpen = this.isRolling = false;
      } else if (wantedSeconds !== undefined) {
        await tape.seek(wantedSeconds);
        if (this.wantedSeconds === wantedSeconds) this.wantedSeconds = undefined;
      } else if (gate && wantsSound && !this.isRolling) await this.roll(gate);
      else break;
    }
    this.work = undefined;
  }

  private async roll(gate: GateLink): Promise<void> {
    gate.tell({ type: "open", riseSeconds: this.riseSeconds });
    this.riseSeconds = 0;
    this.isGateOpen = this.isRolling = true;
    try {
      await this.tape.play();
      gate.tell({ type: "started", leftSeconds: this.leftSeconds });
    } catch {
      this.wantsSound = false;
      this.onError?.();
    }
  }
}
