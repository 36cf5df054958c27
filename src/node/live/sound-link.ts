import { extname } from "node:path";
import { setFlagsFromString } from "node:v8";
import { type TransferListItem, Worker } from "node:worker_threads";
import { unpackError } from "../../runtime/packed-error.ts";
import type { PoseScript } from "../../tracking/pose-track.ts";
import { Gauges, SampleRing } from "./shared-memory.ts";
import {
  clockOrigin,
  type FromSound,
  type SoundThreadData,
  type Task,
  type ToSound,
} from "./sound-protocol.ts";

/** The compiler rewrites the ending of an import, but not of a URL. */
const ENTRY = new URL(`./sound-thread-entry${extname(import.meta.url)}`, import.meta.url);

/** The command's end of the sound thread. */
export class SoundLink {
  readonly gauges = new Gauges();
  readonly samples = new SampleRing();
  private readonly worker: Worker;
  private readonly waiting = new Map<number, { resolve(): void; reject(error: Error): void }>();
  private tickets = 0;
  private failure: Error | undefined;

  constructor(
    sampleRate: number,
    poses: PoseScript | undefined,
    receive: (message: Exclude<FromSound, { type: "done" }>) => void,
    onCrash: (error: Error) => void,
  ) {
    const workerData: SoundThreadData = {
      sampleRate,
      poses,
      originSeconds: clockOrigin(),
      gauges: this.gauges.memory,
      samples: this.samples.memory,
    };
    // A parallel collection would have the sound thread wait for threads of a lower priority.
    setFlagsFromString("--no-parallel-scavenge");
    // A small young generation is collected in a fraction of a block, and does not grow over the hours.
    const resourceLimits = { maxYoungGenerationSizeMb: 3 };
    this.worker = new Worker(ENTRY, { name: "earfield sound", workerData, resourceLimits });
    this.worker.on("message", (message: FromSound) => {
      if (message.type !== "done") return receive(message);
      const asker = this.waiting.get(message.ticket);
      this.waiting.delete(message.ticket);
      if (message.error) asker?.reject(unpackError(message.error));
      else asker?.resolve();
    });
    this.worker.on("error", (cause: Error) =>
      onCrash(this.fail(new Error("The sound thread failed.", { cause }))),
    );
  }

  post(message: ToSound, transfer: TransferListItem[] = []): void {
    this.worker.postMessage(message, transfer);
  }

  ask(task: Task, transfer: TransferListItem[] = []): Promise<void> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      const ticket = this.tickets++;
      this.post({ ...task, ticket }, transfer);
      this.waiting.set(ticket, { resolve, reject });
    });
  }

  async close(): Promise<void> {
    if (!this.failure) await this.ask({ type: "stop" });
    this.fail(new Error("The engine has stopped."));
    await this.worker.terminate();
  }

  private fail(error: Error): Error {
    this.failure ??= error;
    for (const { reject } of this.waiting.values()) reject(this.failure);
    this.waiting.clear();
    return error;
  }
}
