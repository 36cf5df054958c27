import { smoothStep } from "../../math/scalar.ts";
import { LIVE_BLOCK_FRAMES } from "../../runtime/live-renderer.ts";
import { Fader } from "./fader.ts";
import { type FedCue, type FedPlan, PIECE_FRAMES, type Piece } from "./sound-protocol.ts";
import { Source } from "./sources.ts";

const SOFT_END_SECONDS = 0.005;

/** A recording, which the command's thread reads some seconds ahead. It fades out for a pause and for a seek. */
export class FedSource extends Source {
  private readonly pieces: Piece[] = [];
  private readonly fader: Fader;
  private readonly softFrames: number;
  private frameInPiece = 0;
  private isDry = false;
  /** The take that is being heard, which lags behind the cue's by a fade. */
  private heardTake: number;

  constructor(
    private readonly plan: FedPlan,
    private cue: FedCue,
    sampleRate: number,
    private readonly giveBack: (piece: Piece) => void,
  ) {
    super(plan.channels);
    this.fader = new Fader(sampleRate, cue.fromFrame === 0);
    this.softFrames = plan.hasSoftEnds ? SOFT_END_SECONDS * sampleRate : 0;
    this.positionFrames = cue.fromFrame;
    this.heardTake = cue.take;
  }

  override get isLate(): boolean {
    return this.pieces.length === 0 && this.endFrame === undefined && !this.isDry && !this.fader.isOut;
  }

  add(piece: Piece): void {
    if (piece.take < this.heardTake) {
      this.giveBack(piece);
      return;
    }
    this.pieces.push(piece);
    if (this.isDry) this.underruns++;
    this.isDry = false;
  }

  setCue(cue: FedCue): void {
    this.cue = cue;
    if (this.endFrame !== undefined || this.fader.isOut) this.changeTake();
  }

  protected override fill(): boolean {
    const { fader, pieces, cue } = this;
    if (pieces[0]?.take !== this.heardTake || fader.isOut) this.changeTake();
    if (this.endFrame !== undefined) return false;
    if (pieces.length === 0) {
      this.isDry = !fader.isOut;
      return false;
    }
    fader.isOn = !cue.isPaused && cue.take === this.heardTake;
    if (fader.isOut) return false;
    fader.next();
    const piece = pieces[0];
    let hasSound = false;
    for (let channel = 0; channel < this.blocks.length; channel++)
      if (this.take(channel, piece.samples, channel * PIECE_FRAMES + this.frameInPiece, 1)) hasSound = true;
    this.shapeBlock();
    const framesLeft = this.plan.lengthFrames - this.positionFrames;
    if (!cue.loops && framesLeft <= LIVE_BLOCK_FRAMES) this.endFrame = this.frames + framesLeft;
    this.positionFrames = (this.positionFrames + LIVE_BLOCK_FRAMES) % this.plan.lengthFrames;
    this.frameInPiece += LIVE_BLOCK_FRAMES;
    if (this.frameInPiece === PIECE_FRAMES) {
      this.frameInPiece = 0;
      pieces.shift();
      this.giveBack(piece);
    }
    return hasSound;
  }

  /** Only while nothing of the old take can be heard. */
  private changeTake(): void {
    const { pieces, cue } = this;
    if (cue.take === this.heardTake) return;
    while (pieces.length > 0 && pieces[0].take < cue.take) this.giveBack(pieces.shift() as Piece);
    this.heardTake = cue.take;
    this.positionFrames = cue.fromFrame;
    this.frameInPiece = 0;
    this.endFrame = undefined;
    this.isDry = false;
    this.fader.cut();
  }

  private shapeBlock(): void {
    const { blocks, softFrames, positionFrames } = this;
    const { lengthFrames } = this.plan;
    const { gains } = this.fader;
    const isNearEnd =
      positionFrames < softFrames || positionFrames + LIVE_BLOCK_FRAMES + softFrames > lengthFrames;
    if (!isNearEnd && gains[0] === 1 && gains[LIVE_BLOCK_FRAMES - 1] === 1) return;
    for (let frame = 0; frame < LIVE_BLOCK_FRAMES; frame++) {
      const place = (positionFrames + frame) % lengthFrames;
      let gain = gains[frame];
      if (softFrames > 0) gain *= smoothStep(Math.min(place, lengthFrames - place), 0, softFrames);
      if (!this.cue.loops && positionFrames + frame >= lengthFrames) gain = 0;
      for (let channel = 0; channel < blocks.length; channel++) blocks[channel][frame] *= gain;
    }
  }
}
