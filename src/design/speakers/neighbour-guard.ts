import type { Plant } from "../../acoustics/plant.ts";
import { distance, norm, type Vector3 } from "../../geometry/vector.ts";
import { indices } from "../../math/samples.ts";
import { smoothStep } from "../../math/scalar.ts";
import { addProduct, multiplyByGains, scaleInPlace } from "../../math/spectrum.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { BoundedSolver } from "../bounded-solver.ts";
import { unitScale } from "./profiles/exact-profile.ts";
import type { Profile, ProfileSettings } from "./profiles/profile.ts";

/** The guard is fully on once a speaker has shifted by this part of its distance, as in a turn of 11°. */
const FULL_SHIFT = 0.2;

/**
 * A layout is chosen for its seats. Away from them, a listener's filters fade to plain playback, or meet a plant
 * too ill-conditioned to serve every ear. The neighbours then come first: each listener's filters H become
 * H − Cᴴ(CCᴴ + βI)⁻¹ C H, where C is the plant to everyone else's ears.
 */
export class NeighbourGuard {
  private readonly solver: BoundedSolver;
  private readonly seatSources: Vector3[][];
  /** [bin]: how much of a leak to cancel. */
  private readonly depths: Float64Array;
  private readonly maxDrives: Float64Array;
  /** Drivers × one listener's two inputs. */
  private readonly own: TransferMatrix;

  constructor(
    seat: Plant,
    profile: Profile,
    private readonly settings: ProfileSettings,
  ) {
    const { rows: ears, columns: drivers, bins } = seat.transfer;
    this.solver = new BoundedSolver(ears - 2, drivers, 2, bins);
    this.seatSources = seat.sources;
    this.depths = profile.reach?.(settings.grid) ?? new Float64Array(bins).fill(1);
    this.maxDrives = new Float64Array(bins);
    this.own = new TransferMatrix(drivers, 2, bins);
  }

  /** Changes `filters` (drivers × ears) in place. */
  guard({ transfer, sources }: Plant, maxDrive: number, filters: TransferMatrix): void {
    const shifts = this.seatSources.flatMap((ofListener, listener) =>
      ofListener.map((source, driver) => distance(source, sources[listener][driver]) / norm(source)),
    );
    const amount = smoothStep(Math.max(...shifts), 0, FULL_SHIFT);
    if (amount === 0) return;
    this.maxDrives.fill(maxDrive);
    for (const listener of sources.keys()) this.guardAgainst(listener, transfer, amount, filters);
  }

  private guardAgainst(
    listener: number,
    plant: TransferMatrix,
    amount: number,
    filters: TransferMatrix,
  ): void {
    const { solver, own } = this;
    const drivers = indices(plant.columns);
    const otherEars = indices(plant.rows).filter((ear) => ear >> 1 !== listener);
    for (const driver of drivers) {
      for (const [row, ear] of otherEars.entries())
        solver.plant.path(row, driver).set(plant.path(ear, driver));
      for (const side of [0, 1]) own.path(driver, side).set(filters.path(driver, 2 * listener + side));
    }
    scaleInPlace(solver.plant.data, unitScale(solver.plant, this.settings.grid.stepHz));
    for (const row of otherEars.keys()) {
      for (const side of [0, 1]) {
        const leak = solver.target.path(row, side);
        leak.fill(0);
        for (const driver of drivers)
          addProduct(leak, solver.plant.path(row, driver), own.path(driver, side), -amount);
        multiplyByGains(leak, this.depths);
      }
    }
    solver.solveBounded(this.settings.beta, this.maxDrives, own);
    for (const driver of drivers)
      for (const side of [0, 1])
        filters.path(driver, 2 * listener + side).set(solver.solution.path(driver, side));
  }
}
