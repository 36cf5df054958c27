import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { type Browser, chromium, type Page } from "@playwright/test";
import { launchOptions } from "../e2e/support/browser-launch.ts";
import { bundle } from "../scripts/embed-threads.ts";
import type { ConvolverShape } from "../src/dsp/convolver/convolver.ts";
import type * as PageScript from "./convolver-page.ts";
import { type Spread, spreadOf } from "./convolver-timing.ts";

/** The bundled page script's global. */
declare const earfield: typeof PageScript;

/** Chromium counts CPU time in steps of 10 ms, so a round must be many times that. */
const ROUND_MICROSECONDS = 300_000;
const ROUNDS = 2;
const MOST_QUANTA_PER_ROUND = 50_000;
const WARM_UP_QUANTA = 4096;
const PILOT_QUANTA = 256;
const TRACED_QUANTA = 5000;

export interface BrowserFigures {
  /** The renderer's CPU microseconds per quantum, less that of the source and destination alone. */
  microseconds: Record<"convolver" | "empty" | "nodes", number>;
  /** Calls of our `process`, or undefined if this Chromium does not trace them. */
  spread: Spread | undefined;
}

/** In microseconds. `dur` is by the wall clock, and `tdur` is the thread's CPU time. */
export interface TraceEvent {
  name: string;
  pid: number;
  tid: number;
  ts: number;
  dur?: number;
  tdur?: number;
}

export const isProcessCall = ({ name, dur }: TraceEvent): boolean =>
  name.includes("author script execution") && dur !== undefined;

/** Times contenders in offline contexts, which render as fast as they can. */
export class BrowserBench {
  private constructor(
    private readonly browser: Browser,
    private readonly page: Page,
    readonly close: () => Promise<void>,
  ) {}

  static async open(): Promise<BrowserBench> {
    const [script, processor] = await Promise.all(
      ["bench/convolver-page.ts", "bench/convolver-processor.ts"].map(bundle),
    );
    const scripts: Record<string, string> = { "/page.js": script, "/processor.js": processor };
    const server = createServer(({ url = "" }, response) => {
      response.setHeader("Content-Type", `text/${url in scripts ? "javascript" : "html"}; charset=utf-8`);
      response.end(scripts[url] ?? '<script src="/page.js"></script>');
    });
    await once(server.listen(0, "127.0.0.1").unref(), "listening");
    const browser = await chromium.launch(launchOptions());
    const page = await browser.newPage();
    await page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}/`);
    return new BrowserBench(browser, page, async () => {
      await browser.close();
      server.close();
    });
  }

  get version(): string {
    return this.browser.version();
  }

  differenceDb(contender: PageScript.Contender, shape: ConvolverShape): Promise<number> {
    return this.page.evaluate((args) => earfield.differenceDb(...args), [contender, shape] as const);
  }

  async measure(shape: ConvolverShape): Promise<BrowserFigures> {
    const none = await this.time("none", shape);
    const nodes = (await this.time("nodes", shape)) - none;
    const empty = (await this.time("empty", shape)) - none;
    const convolver = (await this.time("convolver", shape)) - none;
    return { microseconds: { nodes, empty, convolver }, spread: await this.traceQuanta() };
  }

  private advance(quanta: number): Promise<void> {
    return this.page.evaluate((count) => earfield.advance(count), quanta);
  }

  private async rendererMicroseconds(): Promise<number> {
    const session = await this.browser.newBrowserCDPSession();
    const { processInfo } = await session.send("SystemInfo.getProcessInfo");
    await session.detach();
    return processInfo.reduce((sum, { type, cpuTime }) => sum + (type === "renderer" ? 1e6 * cpuTime : 0), 0);
  }

  private async time(contender: PageScript.Contender, shape: ConvolverShape): Promise<number> {
    const room = WARM_UP_QUANTA + PILOT_QUANTA + ROUNDS * MOST_QUANTA_PER_ROUND + TRACED_QUANTA;
    await this.page.reload();
    await this.page.evaluate((args) => earfield.start(...args), [contender, shape, room] as const);
    // Native nodes have no compiler to warm up.
    if (contender !== "nodes") await this.advance(WARM_UP_QUANTA);
    const startMs = performance.now();
    await this.advance(PILOT_QUANTA);
    let estimate = (1000 * (performance.now() - startMs)) / PILOT_QUANTA;
    let best = Number.POSITIVE_INFINITY;
    // The pilot's estimate is high, so a round that turns out too short only corrects it.
    for (let left = ROUNDS * MOST_QUANTA_PER_ROUND, rounds = 0; rounds < ROUNDS && left > 0; ) {
      const quanta = Math.min(left, MOST_QUANTA_PER_ROUND, Math.ceil(ROUND_MICROSECONDS / estimate));
      const before = await this.rendererMicroseconds();
      await this.advance(quanta);
      const spent = (await this.rendererMicroseconds()) - before;
      left -= quanta;
      estimate = spent / quanta;
      if (spent < 0.7 * ROUND_MICROSECONDS && quanta < MOST_QUANTA_PER_ROUND) continue;
      best = Math.min(best, estimate);
      rounds++;
    }
    return best;
  }

  /** Traces a new worklet from its first quantum on, with V8's collections and compilations. */
  async traceFromCold(shape: ConvolverShape, quanta: number): Promise<TraceEvent[]> {
    await this.page.reload();
    await this.page.evaluate((args) => earfield.start("convolver and loop", ...args), [
      shape,
      quanta,
    ] as const);
    return this.trace(quanta, ["v8", "v8.wasm", "disabled-by-default-v8.compile"]);
  }

  /** A worklet has no clock, but Chromium's tracing times each call of `process` to the microsecond. */
  private async trace(quanta: number, others: string[] = []): Promise<TraceEvent[]> {
    await this.browser.startTracing(undefined, {
      categories: ["disabled-by-default-audio-worklet", ...others],
    });
    await this.advance(quanta);
    return JSON.parse((await this.browser.stopTracing()).toString()).traceEvents;
  }

  private async traceQuanta(): Promise<Spread | undefined> {
    const calls = (await this.trace(TRACED_QUANTA)).filter(isProcessCall);
    if (calls.length < 0.9 * TRACED_QUANTA) return undefined;
    // A virtual machine's CPU clock can leap by more than the call lasted.
    return spreadOf(
      calls.map(({ dur = 0, tdur = dur }) => Math.min(tdur, dur)),
      calls.map(({ dur = 0 }) => dur),
    );
  }
}
