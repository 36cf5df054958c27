// The worker thread that `LiveEngine` starts.
import { constants, setPriority } from "node:os";
import { parentPort, workerData } from "node:worker_threads";
import type { ToSound } from "./sound-protocol.ts";
import { SoundThread } from "./sound-thread.ts";

// On Linux this raises this thread and the programs that it starts. Elsewhere it raises the process.
for (const priority of [constants.priority.PRIORITY_HIGH, constants.priority.PRIORITY_ABOVE_NORMAL]) {
  try {
    setPriority(priority);
    break;
  } catch {
    // Most users may not, and the sound plays all the same.
  }
}

const thread = new SoundThread(workerData, (message, transfer) => parentPort?.postMessage(message, transfer));
parentPort?.on("message", (message: ToSound) => thread.receive(message));
