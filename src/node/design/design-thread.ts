import { extname } from "node:path";
import { MessageChannel, type MessagePort, type TransferListItem, Worker } from "node:worker_threads";
import type { LoadedRig } from "../../acoustics/loaded-rig.ts";
import type { RemoteDesigner } from "../../runtime/live-renderer.ts";
import { unpackError } from "../../runtime/packed-error.ts";
import type { DesignRequest, PathLayout, Spectra } from "../../runtime/path-layout.ts";
import type { SceneChannel } from "../../scene/scene-channel.ts";
import type { Answer, Question } from "./design-thread-protocol.ts";

/** The compiler rewrites the ending of an import, but not of a URL. */
const ENTRY = new URL(`./design-thread-entry${extname(import.meta.url)}`, import.meta.url);

/** Asks a design thread, through its worker or through a port. It keeps its thread alive only while an answer is owed. */
export class DesignLine implements RemoteDesigner {
  private readonly waiting: { resolve(result: unknown): void; reject(error: Error): void }[] = [];
  private failure: Error | undefined;

  constructor(
    private readonly port: Worker | MessagePort,
    public layout: PathLayout,
  ) {
    port.on("message", (answer: Answer) => {
      const asker = this.waiting.shift();
      if (this.waiting.length === 0) port.unref();
      if ("error" in answer) asker?.reject(unpackError(answer.error));
      else asker?.resolve(answer.result);
    });
    port.on("error", (cause: Error) => this.fail(`The design thread failed: ${cause.message}`));
    for (const end of ["exit", "close"]) port.on(end, () => this.fail("The design thread has stopped."));
  }

  designSpectra(request: DesignRequest, into?: Spectra): Promise<Spectra> {
    return this.ask({ request, into }, into ? [into.buffer] : []);
  }

  protected ask<Result>(question: Question, transfer: TransferListItem[] = []): Promise<Result> {
    return new Promise((resolve, reject) => {
      if (this.failure) return reject(this.failure);
      this.port.postMessage(question, transfer);
      this.waiting.push({ resolve, reject });
      this.port.ref();
    });
  }

  private fail(message: string): void {
    this.failure ??= new Error(message);
    for (const { reject } of this.waiting.splice(0)) reject(this.failure);
  }
}

/** Designs one rig's filters in a worker thread. */
export class DesignThread extends DesignLine {
  private constructor(private readonly worker: Worker) {
    // The layout is the first answer, and is set before `start` resolves.
    super(worker, undefined as never);
  }

  static async start(rig: LoadedRig, channels: readonly SceneChannel[] = []): Promise<DesignThread> {
    const thread = new DesignThread(new Worker(ENTRY, { name: "earfield design" }));
    try {
      thread.layout = await thread.ask({ rig, channels });
      return thread;
    } catch (error) {
      await thread.close();
      throw error;
    }
  }

  /** A port for a `DesignLine` on another thread, whose designs then never pass through this one. */
  openPort(): MessagePort {
    const { port1, port2 } = new MessageChannel();
    this.worker.postMessage({ port: port1 } satisfies Question, [port1]);
    return port2;
  }

  /** Designs that are under way are rejected. */
  async close(): Promise<void> {
    await this.worker.terminate();
  }
}
