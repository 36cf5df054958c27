import { extname } from "node:path";
import { Worker } from "node:worker_threads";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import type { RemoteDesigner } from "../../runtime/live-renderer.ts";
import { unpackError } from "../../runtime/packed-error.ts";
import type { DesignRequest, PathLayout, Spectra } from "../../runtime/path-layout.ts";
import type { SceneChannel } from "../../scene/scene-channel.ts";
import type { Answer, Question } from "./design-thread-protocol.ts";

/** The compiler rewrites the ending of an import, but not of a URL. */
const ENTRY = new URL(`./design-thread-entry${extname(import.meta.url)}`, import.meta.url);

/** Designs one rig's filters in a worker thread. It keeps the process alive only while an answer is owed. */
export class DesignThread implements RemoteDesigner {
  /** Set before `start` resolves. */
  layout!: PathLayout;
  private readonly worker = new Worker(ENTRY, { name: "earfield design" });
  private readonly waiting: { resolve(result: unknown): void; reject(error: Error): void }[] = [];
  private failure: Error | undefined;

  private constructor() {
    this.worker.on("message", (answer: Answer) => {
      const asker = this.waiting.shift();
      if (this.waiting.length === 0) this.worker.unref();
      if ("error" in answer) asker?.reject(unpackError(answer.error));
      else asker?.resolve(answer.result);
    });
    this.worker.on("error", (cause: Error) => this.fail(`The design thread failed: ${cause.message}`));
    this.worker.on("exit", () => this.fail("The design thread has stopped."));
  }

  static async start(rig: LoadedRig, channels: readonly SceneChannel[] = []): Promise<DesignThread> {
    const thread = new DesignThread();
    try {
      thread.layout = await thread.ask({ rig, channels });
      return thread;
    } catch (error) {
      await thread.close();
      throw error;
    }
  }

  designSpectra(request: DesignRequest, into?: Spectra): Promise<Spectra> {
    return this.ask({ request, into }, into ? [into.buffer] : []);
  }

  /** Designs that are under way are rejected. */
  async close(): Promise<void> {
    await this.worker.terminate();
  }

  private ask<Result>(question: Question, transfer: ArrayBuffer[] = []): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.worker.postMessage(question, transfer);
      this.waiting.push({ resolve, reject });
      this.worker.ref();
    });
  }

  private fail(message: string): void {
    this.failure ??= new Error(message);
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}
