import { constants, getPriority, setPriority } from "node:os";

const { PRIORITY_HIGH, PRIORITY_ABOVE_NORMAL } = constants.priority;
const WISHES = { sound: [PRIORITY_HIGH, PRIORITY_ABOVE_NORMAL], design: [PRIORITY_ABOVE_NORMAL] };

/** On Linux this raises the calling thread and the programs that it starts. Elsewhere it raises the process. */
export function raisePriority(work: keyof typeof WISHES): void {
  for (const priority of WISHES[work]) {
    try {
      // A lower number is a higher priority.
      if (priority < getPriority()) setPriority(priority);
      return;
    } catch {
      // Most users may not, and the sound plays all the same.
    }
  }
}
