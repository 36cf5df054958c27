import type { ConvolverShape } from "../dsp/convolver.ts";
import type { FilterMatrix } from "../dsp/filter-matrix.ts";
import { type Pose, toHeadFrame } from "../geometry/pose.ts";
import type { Vector3 } from "../geometry/vector.ts";
import { TransferMatrix } from "../math/transfer-matrix.ts";
import type { SceneChannel } from "../scene/scene-channel.ts";
import type { Designer } from "./designer.ts";
import { createFirMaker, inSeries } from "./fir.ts";
import { type SourceField, withinReach } from "./source-field.ts";

/** With more paths than each of these, fades are longer by their usual length. A circling source stays clean. */
const BUSY_PATHS = [32, 128];

/** The filters that place a scene's channels in the room, for any poses and positions. */
export class SceneDesigner {
  readonly shape: ConvolverShape;
  readonly feeds: SourceField["feeds"];
  readonly crossfadeFrames: number;
  /** The delay of a source beyond that of the rig's own inputs. */
  readonly extraDelayFrames: number;
  private readonly field: SourceField;
  private readonly toFir: (spectra: TransferMatrix, gain: number) => FilterMatrix;
  /** Rows × one channel. */
  private readonly spectra: TransferMatrix;
  /** [channel]: its filters, kept while neither it nor a head moves. */
  private readonly designed: { key: string; taps: Float32Array[] }[] = [];

  constructor(
    private readonly designer: Designer,
    readonly channels: readonly SceneChannel[],
  ) {
    this.field = designer.sourceField();
    const { feeds, rows, layout } = this.field;
    this.feeds = feeds;
    this.shape =
      feeds === "outputs"
        ? { ...designer.shape, inputs: channels.length }
        : { inputs: channels.length, outputs: rows, tapCount: layout.tapCount, swapsOften: true };
    this.crossfadeFrames =
      designer.crossfadeFrames * (1 + BUSY_PATHS.filter((paths) => channels.length * rows > paths).length);
    this.extraDelayFrames = feeds === "outputs" ? 0 : layout.delayFrames;
    this.toFir = createFirMaker(layout);
    this.spectra = new TransferMatrix(rows, 1, layout.fftSize / 2 + 1);
  }

  /** `positions` are in the room, one for each channel. By default everything is where it started. */
  design(
    poses: readonly Pose[] = this.designer.seats,
    positions: readonly Vector3[] = this.channels.map(({ position }) => position),
  ): FilterMatrix {
    const byListener = poses.map((pose) => toHeadFrame(pose, positions).map(withinReach));
    const taps = positions.flatMap((_, channel) => {
      const sources = byListener.map((all) => all[channel]);
      const key = sources.join();
      if (this.designed[channel]?.key !== key)
        this.designed[channel] = { key, taps: this.designChannel(sources) };
      return this.designed[channel].taps;
    });
    return {
      inputs: this.shape.inputs,
      outputs: this.shape.outputs,
      sampleRate: this.designer.sampleRate,
      taps,
    };
  }

  /** From each channel, where it starts, all the way to the drivers. */
  toDrivers(): FilterMatrix {
    return this.feeds === "outputs" ? this.design() : inSeries(this.design(), this.designer.design());
  }

  private designChannel(sources: Vector3[]): Float32Array[] {
    this.field.write(sources, this.spectra, 0);
    return (this.feeds === "outputs" ? this.designer.finish(this.spectra) : this.toFir(this.spectra, 1)).taps;
  }
}
