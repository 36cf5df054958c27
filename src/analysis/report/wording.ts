import type { Extent } from "../figures.ts";

/** Never "-0.0". */
export const formatDb = (decibels: number, places = 1): string =>
  `${Number(decibels.toFixed(places)).toFixed(places)} dB`;

export function formatHz(hertz: number): string {
  const round = Number(hertz.toPrecision(2));
  return round < 1000 ? `${round} Hz` : `${round / 1000} kHz`;
}

export const formatBand = ({ lowHz, highHz }: { lowHz: number; highHz: number }): string =>
  `${lowHz / 1000}–${Number((highHz / 1000).toFixed(1))} kHz`;

export const formatExtent = ({ metres, isOpen }: Extent): string =>
  `${isOpen ? "over " : ""}${Number((100 * metres).toFixed(metres < 0.1 ? 1 : 0))} cm`;

export function earName(ear: number, ears: number): string {
  if (ears === 2) return ear === 0 ? "Left ear" : "Right ear";
  return `Listener ${(ear >> 1) + 1}, ${ear % 2 === 0 ? "left" : "right"} ear`;
}
