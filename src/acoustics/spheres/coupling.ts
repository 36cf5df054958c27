import { type Pose, toHeadFrame } from "../../geometry/pose.ts";
import { distance } from "../../geometry/vector.ts";
import { applyDelay } from "../../math/frequency-grid.ts";
import { TransferMatrix } from "../../math/transfer-matrix.ts";
import { forEachEar, type Head, keepOutside, type Medium } from "../heads/head.ts";
import type { Bodies } from "./bodies.ts";
import type { CouplingPlan } from "./coupling-plan.ts";
import { wavenumbersOf } from "./lone-sphere.ts";
import { SphereCluster } from "./sphere-cluster.ts";

/**
 * For each ear in the open air, a column with a row for each sphere: how the ear hears that direction, relative to
 * a bare point. So a measured head hears each reflection through the response for the side that it comes from.
 */
export function hearingGains(
  { spheres, ears }: Bodies,
  heads: readonly Head[],
  poses: readonly Pose[],
  { grid, speedOfSound }: Medium,
): (TransferMatrix | undefined)[] {
  const centres = spheres.map(({ centre }) => centre);
  return heads.flatMap((head, listener): (TransferMatrix | undefined)[] => {
    if (ears[2 * listener].cap) return [undefined, undefined];
    const gains = forEachEar(() => new TransferMatrix(spheres.length, 1, grid.frequenciesHz.length));
    toHeadFrame(poses[listener], centres).forEach((centre, sphere) => {
      const source = keepOutside(centre, head);
      const spectra = forEachEar((ear) => gains[ear].path(sphere, 0));
      head.respond(source, spectra);
      forEachEar((ear) => {
        const metres = distance(source, head.ears[ear]);
        applyDelay(spectra[ear], grid, -metres / speedOfSound, metres);
      });
    });
    return [...gains];
  });
}

/**
 * What multiple scattering adds to the `direct` plant. By reciprocity the ears are the sources and the drivers
 * listen, so the number of solutions does not grow with the number of speakers.
 */
export function couplingCorrection(
  { spheres, ears, drivers }: Bodies,
  direct: TransferMatrix,
  gains: readonly (TransferMatrix | undefined)[],
  { shares, tolerance }: CouplingPlan,
  medium: Medium,
): TransferMatrix {
  const correction = new TransferMatrix(direct.rows, direct.columns, direct.bins);
  const wavenumbers = wavenumbersOf(medium);
  const highest = wavenumbers.reduce((most, k, bin) => (shares[bin] > 0 ? Math.max(most, k) : most), 0);
  if (highest === 0) return correction;
  const cluster = new SphereCluster(spheres, [...ears, ...drivers], highest, tolerance);
  const gainsNow = new Float64Array(2 * spheres.length);
  shares.forEach((share, bin) => {
    if (share === 0) return;
    cluster.tune(wavenumbers[bin]);
    ears.forEach(({ cap: onHead }, ear) => {
      gains[ear]?.readBin(bin, gainsNow);
      const pressureAt = cluster.emit(ear, gains[ear] && gainsNow);
      drivers.forEach(({ cap: onCabinet }, driver) => {
        const pressure = pressureAt(ears.length + driver);
        // From one sphere to another the cluster gives the whole path, in place of the direct plant's estimate.
        const replaced = onHead && onCabinet ? 1 : 0;
        const [path, estimate] = [correction.path(ear, driver), direct.path(ear, driver)];
        path[2 * bin] = share * (pressure[0] - replaced * estimate[2 * bin]);
        path[2 * bin + 1] = share * (pressure[1] - replaced * estimate[2 * bin + 1]);
      });
    });
  });
  return correction;
}
