// The worker thread that `LiveEngine` starts.
import { parentPort, workerData } from "node:worker_threads";
import { raisePriority } from "../raise-priority.ts";
import type { ToSound } from "./sound-protocol.ts";
import { SoundThread } from "./sound-thread.ts";

raisePriority("sound");

const thread = new SoundThread(workerData, (message, transfer) => parentPort?.postMessage(message, transfer));
parentPort?.on("message", (message: ToSound) => thread.receive(message));
