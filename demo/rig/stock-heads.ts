/** The heads that come with earfield, for a menu. */
export const STOCK_HEADS = [
  { value: "average", title: "Average head" },
  { value: "kemar", title: "KEMAR dummy head" },
  { value: "sphere", title: "Sphere" },
] as const;

export type StockHead = (typeof STOCK_HEADS)[number]["value"];

export const isStockHead = (name: string): name is StockHead =>
  STOCK_HEADS.some(({ value }) => value === name);
