import type { EarPair } from "../../acoustics/heads/head.ts";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import type { Pose } from "../../geometry/pose.ts";
import type { Vector3 } from "../../geometry/vector.ts";
import { applyDelay } from "../../math/frequency-grid.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { PROFILES } from "../../rig/profiles.ts";
import { BinauralField, type Delivery } from "./binaural-field.ts";
import { SpeakerPanner } from "./speaker-panner.ts";

/** Whether a rig is made for people in general. Any other head is taken to be the listener's own. */
export const suitsPanning = ({ rig, room }: LoadedRig): boolean =>
  !room &&
  !PROFILES[rig.design.profile].isFlatAtEars &&
  rig.listeners.every(({ head }) => head.model === "average");

/** Sources for listeners whose own heads are unknown. It leans on the real speakers, as `SpeakerPanner` describes. */
export class PannedField extends BinauralField {
  private readonly panners: SpeakerPanner[];
  private readonly wanted: EarPair<Float64Array>;

  constructor(
    loaded: LoadedRig,
    inputs: number,
    protected override readonly deliveryAt: (poses: readonly Pose[]) => Delivery,
  ) {
    super(loaded, inputs, false, deliveryAt);
    this.panners = Array.from({ length: inputs / 2 }, () => new SpeakerPanner(this.grid));
    this.wanted = [new Float64Array(this.layout.fftSize + 2), new Float64Array(this.layout.fftSize + 2)];
  }

  follow(poses: readonly Pose[]): void {
    const delivery = this.deliveryAt(poses);
    for (const [listener, panner] of this.panners.entries())
      panner.follow(
        this.ownPaths(delivery, "filtered", listener),
        this.ownPaths(delivery, "plain", listener),
        delivery.engagement[listener],
      );
  }

  protected override toInputs(
    listener: number,
    source: Vector3,
    ears: EarPair<Float64Array>,
    onsetSeconds: EarPair<number>,
  ): void {
    for (const [ear, spectrum] of ears.entries()) this.wanted[ear].set(spectrum);
    super.toInputs(listener, source, ears, onsetSeconds);
    this.panners[listener].correct(this.wanted, onsetSeconds, ears);
  }

  /** From a listener's own two inputs to their ears, on this field's coarser grid, as if from 1 m with no flight. */
  private ownPaths(delivery: Delivery, way: "filtered" | "plain", listener: number): TransferMatrix {
    const own = new TransferMatrix(2, 2, this.grid.frequenciesHz.length);
    const stride = (delivery[way].bins - 1) / (own.bins - 1);
    for (const ear of [0, 1]) {
      for (const input of [0, 1]) {
        const [from, to] = [
          delivery[way].path(2 * listener + ear, 2 * listener + input),
          own.path(ear, input),
        ];
        for (let at = 0; at < to.length; at++) to[at] = from[2 * stride * (at >> 1) + (at & 1)];
        applyDelay(to, this.grid, -delivery.flightSeconds, delivery.rangeMetres);
      }
    }
    return own;
  }
}
