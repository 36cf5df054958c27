import { type LoadedRig, loadedCupOf } from "../../acoustics/loaded-rig.ts";
import { type Pose, toHeadFrame, toRoomFrame } from "../../geometry/pose.ts";
import { fromSpherical, type Vector3 } from "../../geometry/vector.ts";
import { type FrequencyGrid, writeDelay } from "../../math/frequency-grid.ts";
import { multiplyByGains, smoothByOctaves } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { seatsOf } from "../../rig/rig.ts";
import { peakDrives } from "../bounded-solver.ts";
import type { Method } from "../method.ts";
import { withinReach } from "../scenes/source-field.ts";
import type { DesignSettings } from "../settings.ts";
import { regridGains, regridSteepGains } from "./rise-drive.ts";
import { RiseField } from "./rise-field.ts";
import { isHardCup, lengthWarnings } from "./rise-length.ts";
import { columnEnergy, RiseSolver } from "./rise-solver.ts";

const VIRTUAL_SPEAKERS = [fromSpherical(30, 0), fromSpherical(-30, 0)];

/** RISE: reproduce the incident sound on the ear. The two inputs play as virtual speakers, fixed in the room. */
export class RiseMethod implements Method {
  readonly inputs = 2;
  readonly headNames = ["an earless sphere"];
  readonly warnings: string[];
  readonly flightSeconds = 0;
  /** The bound is in the solver's β instead. */
  readonly obeysMaxDrive = false;
  /** A driver a few centimetres from the ear needs far less than full scale. */
  readonly fillsHeadroom = true;
  private readonly solver: RiseSolver;
  private readonly field: RiseField;
  private readonly isHard: boolean;
  private readonly seat: Pose;
  private readonly speakers: Vector3[];
  private readonly spectra: TransferMatrix;
  /** The driver that an ordinary headphone would have. */
  private readonly centreDriver: number;

  constructor(loaded: LoadedRig, settings: DesignSettings) {
    const { rig } = loaded;
    const { cup, acoustics } = loadedCupOf(loaded);
    this.solver = new RiseSolver(acoustics, Math.max(settings.beta, 1 / (2 * settings.maxDrive) ** 2));
    this.field = new RiseField(this.solver, cup, settings, rig.speedOfSound, () => this.plain());
    this.warnings = lengthWarnings(cup, rig.speedOfSound, settings.tapCount, settings.sampleRate);
    this.isHard = isHardCup(cup, rig.speedOfSound);
    [this.seat] = seatsOf(rig);
    this.speakers = VIRTUAL_SPEAKERS.map((speaker) => toRoomFrame(this.seat, speaker));
    this.spectra = new TransferMatrix(this.field.rows, 2, this.field.grid.frequenciesHz.length);
    const polars = cup.drivers.map(({ polar }) => polar);
    this.centreDriver = polars.indexOf(Math.min(...polars));
  }

  design(poses: readonly Pose[] = [this.seat]): TransferMatrix {
    toHeadFrame(poses[0], this.speakers).forEach((source, input) => {
      this.field.write([withinReach(source)], this.spectra, input);
    });
    return this.spectra;
  }

  peakDrive(): number {
    return Math.max(...peakDrives(this.spectra));
  }

  /** Each input on its cup's centre driver, equalised to what the near virtual speaker gives. */
  plain(): TransferMatrix {
    const wanted = smoothByOctaves(columnEnergy(this.solver.targetOf(fromSpherical(0, 30))), 1);
    const given = columnEnergy(this.solver.plant, this.centreDriver);
    const gains = (this.isHard ? regridSteepGains : regridGains)(
      wanted.map((energy, bin) => Math.sqrt(energy / (given[bin] + 1e-30))),
      this.field.grid,
    );
    const plain = this.wiring(this.field.grid);
    for (let row = 0; row < plain.rows; row++)
      for (const input of [0, 1]) multiplyByGains(plain.path(row, input), gains);
    return plain;
  }

  wiring(grid: FrequencyGrid): TransferMatrix {
    const wiring = new TransferMatrix(this.field.rows, 2, grid.frequenciesHz.length);
    for (const ear of [0, 1])
      writeDelay(wiring.path((ear * wiring.rows) / 2 + this.centreDriver, ear), grid, 0);
    return wiring;
  }

  sourceField(): RiseField {
    return this.field;
  }
}
