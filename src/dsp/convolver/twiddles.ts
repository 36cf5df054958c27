const LANES = 4;
/** r, r² and r³, each as four real then four imaginary floats. */
const ROOT_FLOATS = 24;

const tables = new Map<number, Float32Array>();

/** The angles of r for the four factors z^(L/4) − r·iᵏ of a block whose own root has `angle`. */
function childAngles(angle: number): number[] {
  return [0, 1, 2, 3].map((k) => (angle + (k * Math.PI) / 2) / 4);
}

function buildTable(size: number): Float32Array {
  // A block z^L − r⁴ is named by the angle of r. The first is z^size − i, or its two halves z^(size/2) ∓ √i.
  let angles = Math.log2(size) % 2 === 0 ? [Math.PI / 8] : [Math.PI / 16, (5 * Math.PI) / 16];
  const laneAngles: number[] = [];
  while (angles.length < size / LANES) {
    for (const angle of angles) laneAngles.push(angle, angle, angle, angle);
    angles = angles.flatMap(childAngles);
  }
  for (const angle of angles) laneAngles.push(angle);

  const table = new Float32Array((laneAngles.length / LANES) * ROOT_FLOATS);
  laneAngles.forEach((angle, index) => {
    for (let power = 1; power <= 3; power++) {
      const at = Math.floor(index / LANES) * ROOT_FLOATS + (power - 1) * 2 * LANES + (index % LANES);
      table[at] = Math.cos(power * angle);
      table[at + LANES] = Math.sin(power * angle);
    }
  });
  return table;
}

/**
 * The roots for kernels/fft.ts, shaped [pass][block][power][re, im][lane]. All four lanes belong to one
 * block, except in the last pass, which takes four blocks at a time.
 */
export function twiddlesFor(size: number): Float32Array {
  const table = tables.get(size) ?? buildTable(size);
  tables.set(size, table);
  return table;
}
