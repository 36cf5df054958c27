import type { ConvolverShape } from "../../dsp/convolver/convolver.ts";
import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import { type Pose, toHeadFrame } from "../../geometry/pose.ts";
import { distance, scale, type Vector3 } from "../../geometry/vector.ts";
import { fftGrid } from "../../math/frequency-grid.ts";
import { addScaled, multiplyByGains, scaleInPlace } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { decoderGains, decoderPoints, decoderShelf } from "../../scene/ambisonics.ts";
import { BED_DISTANCE_METRES } from "../../scene/beds.ts";
import type { SceneChannel } from "../../scene/scene-channel.ts";
import type { Designer } from "../designer.ts";
import { createFirMaker, inSeries } from "../fir.ts";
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
  private readonly designed: { position: Vector3; taps: Float32Array[] }[] = [];
  private poseKey = "";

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
    const sourcesAt = (position: Vector3): Vector3[] =>
      poses.map((pose) => withinReach(toHeadFrame(pose, [position])[0]));
    const poseKey = JSON.stringify(poses);
    const headsMoved = poseKey !== this.poseKey;
    this.poseKey = poseKey;
    /** By order: the virtual speakers' spectra, which a bed's channels share. */
    const decoders: TransferMatrix[][] = [];
    const taps = this.channels.flatMap(({ gain = 1, harmonic }, channel) => {
      const last = this.designed[channel];
      if (last && !headsMoved && distance(last.position, positions[channel]) === 0) return last.taps;
      if (harmonic) {
        decoders[harmonic.order] ??= decoderPoints(harmonic.order).map(({ direction }) => {
          this.field.write(sourcesAt(scale(direction, BED_DISTANCE_METRES)), this.spectra, 0);
          return this.spectra.clone();
        });
        this.writeHarmonic(harmonic, decoders[harmonic.order]);
      } else this.field.write(sourcesAt(positions[channel]), this.spectra, 0);
      if (gain !== 1) scaleInPlace(this.spectra.data, gain);
      const filters =
        this.feeds === "outputs" ? this.designer.finish(this.spectra) : this.toFir(this.spectra, 1);
      this.designed[channel] = { position: positions[channel], taps: filters.taps };
      return filters.taps;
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

  private writeHarmonic(
    { order, acn }: NonNullable<SceneChannel["harmonic"]>,
    speakers: TransferMatrix[],
  ): void {
    const { spectra, field } = this;
    spectra.data.fill(0);
    for (const [speaker, gain] of decoderGains(order, acn).entries())
      addScaled(spectra.data, speakers[speaker].data, gain);
    const shelf = decoderShelf(
      order,
      acn,
      fftGrid(field.layout.fftSize, field.layout.sampleRate).frequenciesHz,
    );
    for (let row = 0; row < spectra.rows; row++) multiplyByGains(spectra.path(row, 0), shelf);
  }
}
