import * as z from "zod";
import { storedSignal } from "../storage/stored.ts";

/** The ids of the first screen's sections that are unfolded. */
export const openSections = storedSignal("openSections", ["sound"], z.array(z.string()).parse);

export function setSectionOpen(id: string, isOpen: boolean): void {
  const ids = openSections.value;
  if (ids.includes(id) === isOpen) return;
  openSections.value = isOpen ? [...ids, id] : ids.filter((other) => other !== id);
}
