import type { LinePlot } from "../src/analysis.ts";

/** One statement of a paper, beside what earfield computes. */
export interface Finding {
  what: string;
  paper: string;
  product: string;
  /** Computed, never written by hand, so that the page cannot claim more than the figures show. */
  agrees: boolean;
}

export interface StudyResult {
  findings: Finding[];
  plots: LinePlot[];
  /** Further Markdown, under the findings. */
  remarks?: string;
}

export interface Study {
  /** Names the study's plots and its section of the page. */
  id: string;
  title: string;
  method: string;
  /** Why the study cannot run here. Its section of the page is then left as it is. */
  unavailable?: string;
  run(): Promise<StudyResult>;
}

export interface Paper {
  title: string;
  /** The citation, and what all the studies share. */
  introduction: string;
  studies: Study[];
}

/** How far from a paper's "about" a figure may lie. */
export const ABOUT_DB = 3;

export const fixed = (value: number): string => Number(value.toFixed(1)).toFixed(1).replace("-", "−");

export const decibels = (value: number): string => `${fixed(value)} dB`;

/** For figures that one decimal place would hide. */
export const fine = (value: number): string => `${value.toFixed(2)} dB`;

export const steps = (from: number, to: number, step: number): number[] =>
  Array.from({ length: Math.round((to - from) / step) + 1 }, (_, index) =>
    Number((from + index * step).toFixed(9)),
  );

const RELATIONS = {
  about: (product: number, paper: number) => Math.abs(product - paper) <= ABOUT_DB,
  over: (product: number, paper: number) => product > paper,
  under: (product: number, paper: number) => product < paper,
};

export function compare(
  what: string,
  relation: keyof typeof RELATIONS,
  paperDb: number,
  productDb: number,
): Finding {
  const agrees = RELATIONS[relation](productDb, paperDb);
  return { what, paper: `${relation} ${paperDb} dB`, product: decibels(productDb), agrees };
}

/** `compute` for each item in turn. */
export async function each<Item, Result>(
  items: readonly Item[],
  compute: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (const item of items) results.push(await compute(item));
  return results;
}
