import { computed, signal } from "@preact/signals";
import { parseRig, type Rig } from "earfield";
import type { CupLayout } from "earfield/analysis";
import { runJob } from "../jobs/client.ts";
import { attempt } from "../problems/problems.ts";
import { type Cup, cupOf } from "../rig/kinds.ts";
import { cup, rig } from "../rig/rig.ts";

export interface Wish extends Pick<Cup, "cupRadius" | "rimHeight" | "driverRadius" | "reflection"> {
  drivers: number;
}

export interface Found extends Omit<CupLayout, "rig"> {
  rig: Rig;
  /** The cup that was in use, which `comparedErrorDb` scores. */
  before?: Cup;
}

const STOCK_CUP = cupOf(parseRig({ headphones: {} })) as Cup;
/** The full search takes the library's own number. */
const QUICK_DESCENTS = 2;

export const changes = signal<Partial<Wish>>({});
export const thoroughness = signal<"quick" | "full">("full");

/** The cup in use, with whatever the user has typed over it. */
export const wish = computed((): Wish => {
  const { drivers, cupRadius, rimHeight, driverRadius, reflection } = cup.value ?? STOCK_CUP;
  const count = Math.max(2, drivers.length);
  return { drivers: count, cupRadius, rimHeight, driverRadius, reflection, ...changes.value };
});

/** Undefined unless a search is running. It runs on while the user looks at other views. */
export const searchedFraction = signal<number | undefined>(undefined);
/** The last search that ended. One that fails or is cancelled leaves it alone. */
export const found = signal<Found | undefined>(undefined);
export const searchNews = signal("");

let searching = new AbortController();

export function cancelSearch(): void {
  searching.abort();
  searchNews.value = "The search was cancelled.";
}

export async function search(): Promise<void> {
  searching = new AbortController();
  const stop = searching.signal;
  const before = cup.value;
  const { sampleRate } = rig.value;
  const request = {
    ...wish.value,
    descents: thoroughness.value === "quick" ? QUICK_DESCENTS : undefined,
    compareWith: before && rig.value,
  };
  const onProgress = (fraction: number): void => {
    searchedFraction.value = fraction;
  };
  onProgress(0);
  searchNews.value = "";
  await attempt("layout", "The cup could not be laid out.", async () => {
    try {
      const layout = await runJob("layOutCup", request, { onProgress, signal: stop });
      found.value = { ...layout, rig: parseRig({ ...layout.rig, sampleRate }), before };
      searchNews.value = "The new layout is ready.";
    } catch (error) {
      if (!stop.aborted) throw error;
    }
  });
  searchedFraction.value = undefined;
}
