import type { Pose } from "../../geometry/pose.ts";
import { norm, scale, unit, type Vector3 } from "../../geometry/vector.ts";
import { clamp } from "../../math/scalar.ts";
import type { TransferMatrix } from "../../math/transfer-matrix.ts";
import type { FirLayout } from "../fir.ts";
import type { Hearing } from "./hearing.ts";

/** What a rig must play so that a listener hears a source at some place. */
export interface SourceField {
  /** Whether its rows are the wanted ear signals, which the rig's filters then play, or the drivers' own. */
  readonly feeds: "inputs" | "outputs";
  readonly rows: number;
  readonly layout: FirLayout & { fftSize: number };
  /** For a field that depends on where the speakers are from each head. It comes before any `write` for new poses. */
  follow?(poses: readonly Pose[]): void;
  /**
   * Fills one column of `spectra` for a source at `sources[listener]`, in each head's frame. The flight to
   * the head is left out, so that a moving source keeps its bulk delay. The level is 0 dB at 1 m.
   */
  write(sources: readonly Vector3[], spectra: TransferMatrix, column: number): void;
  /** One for each listener who has rows of their own, on the field's grid. */
  hearings(poses: readonly Pose[]): Hearing[];
}

/** A source gets no louder or closer than this, however it is moved. */
export const NEAREST_SOURCE_METRES = 0.15;
const FURTHEST_SOURCE_METRES = 1e4;

/** A source, in a head's frame, at a distance that every field can take, and no nearer than `nearestMetres`. */
export function withinReach(source: Vector3, nearestMetres = 0): Vector3 {
  const range = norm(source);
  if (!Number.isFinite(range)) return [FURTHEST_SOURCE_METRES, 0, 0];
  return scale(
    unit(source),
    clamp(range, Math.max(nearestMetres, NEAREST_SOURCE_METRES), FURTHEST_SOURCE_METRES),
  );
}
