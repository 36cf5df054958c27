import { scale } from "../../geometry/vector.ts";
import { scaleInPlace } from "../../math/spectrum.ts";
import { forEachEar, type Head, type Medium } from "./head.ts";

/**
 * A head `size` times as large. By similarity, it hears a source at r and frequency f as the original hears one
 * at r / size and f · size (Middlebrooks 1999).
 */
export function resizedHead(create: (medium: Medium) => Head, size: number, medium: Medium): Head {
  if (size === 1) return create(medium);
  const { frequenciesHz, stepHz } = medium.grid;
  const grid = { frequenciesHz: frequenciesHz.map((hz) => hz * size), stepHz: stepHz && stepHz * size };
  const original = create({ ...medium, grid });
  return {
    name: `${original.name} at ${Math.round(100 * size)}% size`,
    radiusMetres: size * original.radiusMetres,
    ears: forEachEar((ear) => scale(original.ears[ear], size)),
    respond(source, spectra) {
      const arrivalSeconds = original.respond(scale(source, 1 / size), spectra);
      for (const spectrum of spectra) scaleInPlace(spectrum, 1 / size);
      return forEachEar((ear) => size * arrivalSeconds[ear]);
    },
  };
}
