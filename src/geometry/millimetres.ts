/** A length for a message, to a tenth of a millimetre: "37.5 mm". */
export const millimetres = (metres: number): string => `${Number((1000 * metres).toFixed(1))} mm`;
