// A worker that runs out of memory takes its tab with it. Work that starts by itself would do so on every reload.
const KEY = "earfield.working";

let jobs = 0;

/** Session storage outlives a crash, and is the tab's own. Where it is blocked, so is the stored rig. */
function setMark(isSet: boolean): boolean {
  try {
    const wasSet = sessionStorage.getItem(KEY) !== null;
    if (isSet) sessionStorage.setItem(KEY, "1");
    else sessionStorage.removeItem(KEY);
    return wasSet;
  } catch {
    return false;
  }
}

/** Whether this tab's last page died in the middle of marked work. */
export const diedAtWork = setMark(false);

addEventListener("pagehide", () => setMark(false));

export async function marked<T>(work: () => Promise<T>): Promise<T> {
  setMark(++jobs > 0);
  try {
    return await work();
  } finally {
    setMark(--jobs > 0);
  }
}
