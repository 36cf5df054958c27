import type { ConvolverShape } from "../../dsp/convolver/convolver.ts";
import type { FilterMatrix } from "../../dsp/filter-matrix.ts";
import { type Pose, toHeadFrame } from "../../geometry/pose.ts";
import { distance, scale, type Vector3 } from "../../geometry/vector.ts";
import { fftGrid } from "../../math/frequency-grid.ts";
import { addScaled, multiplyByGains, scaleInPlace } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { decoderGains, decoderPoints, decoderShelf } from "../../scene/ambisonics.ts";
import { BED_DISTANCE_METRES, BED_GAIN } from "../../scene/beds.ts";
import type { SceneChannel } from "../../scene/scene-channel.ts";
import type { Designer } from "../designer.ts";
import { holdToSeat, MOVED_BOOST } from "../drive-bound.ts";
import { createFirMaker, inSeries, peakGain } from "../fir.ts";
import { MusicPair } from "./music-pair.ts";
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
  private readonly music: MusicPair;
  private poseKey = "";
  private bedSeatPeak: number | undefined;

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
    this.music = new MusicPair(fftGrid(layout.fftSize, layout.sampleRate));
    this.spectra = new TransferMatrix(rows, 1, layout.fftSize / 2 + 1);
  }

  /** `positions` are in the room, one for each channel. By default everything is where it started. */
  design(
    poses: readonly Pose[] = this.designer.seats,
    positions: readonly Vector3[] = this.channels.map(({ position }) => position),
  ): FilterMatrix {
    const poseKey = JSON.stringify(poses);
    const headsMoved = poseKey !== this.poseKey;
    this.poseKey = poseKey;
    if (headsMoved) this.field.follow?.(poses);
    const stale = [...this.channels.keys()].filter((channel) => {
      const last = this.designed[channel];
      return headsMoved || !last || distance(last.position, positions[channel]) > 0;
    });
    for (const [at, taps] of this.tapsOf(stale, poses, positions).entries())
      this.designed[stale[at]] = { position: positions[stale[at]], taps };
    if (headsMoved && this.feeds === "outputs") this.holdBeds();
    return this.matrixOf(this.designed.map(({ taps }) => taps));
  }

  /** From each channel, where it starts, all the way to the drivers. */
  toDrivers(): FilterMatrix {
    return this.feeds === "outputs" ? this.design() : inSeries(this.design(), this.designer.design());
  }

  /** [channel][output] */
  private matrixOf(taps: Float32Array[][]): FilterMatrix {
    const { sampleRate } = this.designer;
    return { inputs: taps.length, outputs: this.shape.outputs, sampleRate, taps: taps.flat() };
  }

  /** [one of `channels`][output] */
  private tapsOf(
    channels: readonly number[],
    poses: readonly Pose[],
    positions: readonly Vector3[],
  ): Float32Array[][] {
    const write = (position: Vector3, inBed = false, spectra = this.spectra, column = 0): void => {
      const sources = poses.map((pose, listener) => {
        const nearestMetres = inBed
          ? distance(position, this.designer.seats[listener].position) / MOVED_BOOST
          : 0;
        return withinReach(toHeadFrame(pose, [position])[0], nearestMetres);
      });
      this.field.write(sources, spectra, column);
    };
    /** By order: the virtual speakers' spectra, which a bed's channels share. */
    const decoders: TransferMatrix[][] = [];
    /** By its left channel: rows × both channels of a pair for music. */
    const pairs: TransferMatrix[] = [];
    const pairFrom = (left: number): TransferMatrix => {
      const pair = new TransferMatrix(this.spectra.rows, 2, this.spectra.bins);
      for (const column of [0, 1]) write(positions[left + column], true, pair, column);
      scaleInPlace(pair.data, BED_GAIN);
      this.music.equalise(pair, this.field.hearings(poses));
      return pair;
    };
    return channels.map((channel) => {
      const { gain = 1, harmonic, inBed, ofMusic } = this.channels[channel];
      if (ofMusic) {
        const column = ofMusic === "left" ? 0 : 1;
        pairs[channel - column] ??= pairFrom(channel - column);
        for (let row = 0; row < this.spectra.rows; row++)
          this.spectra.path(row, 0).set(pairs[channel - column].path(row, column));
      } else if (harmonic) {
        decoders[harmonic.order] ??= decoderPoints(harmonic.order).map(({ direction }) => {
          write(scale(direction, BED_DISTANCE_METRES), inBed);
          return this.spectra.clone();
        });
        this.writeHarmonic(harmonic, decoders[harmonic.order]);
      } else write(positions[channel], inBed);
      if (gain !== 1) scaleInPlace(this.spectra.data, gain);
      return (this.feeds === "outputs" ? this.designer.finish(this.spectra) : this.toFir(this.spectra, 1))
        .taps;
    });
  }

  /** Beds that feed the drivers themselves pass by the rig's own filters, and so need their bound. */
  private holdBeds(): void {
    const beds = [...this.channels.keys()].filter((channel) => this.channels[channel].inBed);
    if (beds.length === 0) return;
    const places = this.channels.map(({ position }) => position);
    this.bedSeatPeak ??= peakGain(this.matrixOf(this.tapsOf(beds, this.designer.seats, places)));
    holdToSeat(this.matrixOf(beds.map((channel) => this.designed[channel].taps)), this.bedSeatPeak);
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
