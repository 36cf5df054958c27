export type LengthUnit = "cm" | "in";

const METRES_PER_UNIT: Record<LengthUnit, number> = { cm: 0.01, in: 0.0254 };
const METRES_PER_SUFFIX = new Map([
  ...Object.entries(METRES_PER_UNIT),
  ["mm", 0.001],
  ["m", 1],
  // A phone's keyboard curls the quotation mark.
  ...["inch", "inches", '"', "”", "“", "″"].map((suffix) => [suffix, METRES_PER_UNIT.in] as const),
]);

/** Metres, from what someone typed: "28", "28,5" or "1.2 m". Undefined unless it is a length above zero. */
export function parseLength(text: string, unit: LengthUnit): number | undefined {
  const match = /^(\d+[.,]?\d*|[.,]\d+) *(\D*)$/.exec(text.trim().toLowerCase());
  if (!match) return undefined;
  const metres = Number(match[1].replace(",", ".")) * (METRES_PER_SUFFIX.get(match[2] || unit) ?? Number.NaN);
  return metres > 0 && Number.isFinite(metres) ? metres : undefined;
}

/** The number alone, to one decimal place at most. */
export function formatLength(metres: number, unit: LengthUnit): string {
  return String(Number((metres / METRES_PER_UNIT[unit]).toFixed(1)));
}

/** The package writes its lengths in centimetres. This puts those in a sentence into `unit`. */
export function convertLengths(sentence: string, unit: LengthUnit): string {
  return sentence.replace(
    /(?<![\w.])(\d+(?:\.\d+)?) cm\b/g,
    (_, centimetres) => `${formatLength(Number(centimetres) * METRES_PER_UNIT.cm, unit)} ${unit}`,
  );
}
