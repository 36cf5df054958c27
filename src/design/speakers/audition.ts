import { diffuseFieldEqualiser } from "../../acoustics/heads/equalisation.ts";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import { createPlantModel, type PlantModel } from "../../acoustics/plant.ts";
import type { Pose } from "../../geometry/pose.ts";
import { type FrequencyGrid, writeDelay } from "../../math/frequency-grid.ts";
import { multiplySpectrum } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { PROFILES } from "../../rig/profiles.ts";
import { seatsOf } from "../../rig/rig.ts";
import type { Method } from "../method.ts";
import type { SourceField } from "../scenes/source-field.ts";

/**
 * What a speaker rig would deliver to a chosen head, for ordinary headphones: the rig's filters, then the paths
 * from its speakers to that head's ears (Majdak et al. 2013). Its two "drivers" are those ears.
 */
export class Audition implements Method {
  readonly inputs: number;
  readonly headNames: string[];
  readonly warnings: string[];
  readonly flightSeconds = 0;
  /** The bound is on the simulated speakers, and these outputs are ears. */
  readonly obeysMaxDrive = false;
  readonly fillsHeadroom = false;
  private readonly playback: PlantModel;
  private readonly seats: Pose[];
  private readonly equaliser: Float64Array;

  /** `playback` is the rig with the auditioning head in the seat `listener`. */
  constructor(
    private readonly rigMethod: Method,
    playback: LoadedRig,
    private readonly listener: number,
    private readonly grid: Required<FrequencyGrid>,
  ) {
    this.inputs = rigMethod.inputs;
    this.headNames = rigMethod.headNames;
    this.warnings = rigMethod.warnings;
    this.playback = createPlantModel(playback, grid);
    this.seats = seatsOf(playback.rig);
    // Directional transfer functions have no common part left to take out.
    this.equaliser = new Float64Array(2 * grid.frequenciesHz.length);
    if (PROFILES[playback.rig.design.profile].hasDirectionalHeads) writeDelay(this.equaliser, grid, 0);
    else this.equaliser = diffuseFieldEqualiser(playback, listener, grid);
  }

  design(
    poses: readonly Pose[] | undefined,
    maxDrive: number,
    errorsMetres?: readonly number[],
  ): TransferMatrix {
    return this.heard(this.rigMethod.design(poses, maxDrive, errorsMetres), poses);
  }

  peakDrive(): number {
    return this.rigMethod.peakDrive();
  }

  plain(): TransferMatrix {
    return this.heard(this.rigMethod.plain());
  }

  wiring(grid: FrequencyGrid): TransferMatrix {
    return this.rigMethod.wiring(grid);
  }

  sourceField(maxDrive: number): SourceField {
    return this.rigMethod.sourceField(maxDrive);
  }

  private heard(drive: TransferMatrix, poses: readonly Pose[] = this.seats): TransferMatrix {
    const { transfer, arrivalSeconds } = this.playback.quickPlantAt(poses);
    const first = 2 * this.listener;
    const own = arrivalSeconds.subarray(first * transfer.columns, (first + 2) * transfer.columns);
    // The flight is left out, so that the bulk delay stays the same as the head moves.
    const common = new Float64Array(this.equaliser.length);
    writeDelay(common, this.grid, -own.reduce((sum, seconds) => sum + seconds) / own.length);
    multiplySpectrum(common, this.equaliser);
    const atEars = transfer.times(drive);
    const heard = new TransferMatrix(2, drive.columns, drive.bins);
    for (let path = 0; path < 2 * drive.columns; path++) {
      const [ear, input] = [path % 2, path >> 1];
      heard.path(ear, input).set(atEars.path(first + ear, input));
      multiplySpectrum(heard.path(ear, input), common);
    }
    return heard;
  }
}
