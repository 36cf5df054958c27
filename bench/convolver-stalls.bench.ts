// What holds a quantum up? The convolver and an empty loop take turns on one thread, from a cold start, and each turn
// of over a millisecond is put down to a cause. What strikes both alike is the machine's share.
import { existsSync, openSync, readFileSync, readSync } from "node:fs";
import { PerformanceObserver } from "node:perf_hooks";
import { setTimeout } from "node:timers/promises";
import { chromiumPath } from "../e2e/support/browser-launch.ts";
import { FilterPacker } from "../src/dsp/convolver/filter-packer.ts";
import { noiseFilters } from "../test-support/convolution.ts";
import { BrowserBench, isProcessCall, type TraceEvent } from "./convolver-browser.ts";
import { convolverOf } from "./convolver-loads.ts";
import { quantumOf } from "./convolver-timing.ts";
import { EMPTY_TURNS, emptyLoop } from "./empty-loop.ts";

const SHAPE = { inputs: 2, outputs: 15, tapCount: 4096, swapsOften: true };
const NODE_QUANTA = 100_000;
const WORKLET_QUANTA = 15_000;
/** One second of sound, in which the compilers are still at work. */
const COLD_QUANTA = 375;
const QUANTA_BETWEEN_SWAPS = 100;
const STALL_MS = 1;
const SCHEDULER_FILE = "/proc/thread-self/schedstat";
const [SPACE, ZERO] = [32, 48];

/** Even turns are the convolver's, and odd ones the empty loop's. */
interface Turn {
  startMs: number;
  wallMs: number;
  /** Ready to run, while the system gave the core to another thread. */
  waitingMs: number;
}

interface Pause {
  startMs: number;
  wallMs: number;
}

function printTurns(place: string, turns: Turn[], collections: Pause[]): void {
  const ownMs = ({ wallMs, waitingMs }: Turn): number => wallMs - waitingMs;
  const isCollecting = (turn: Turn): boolean =>
    collections.some(
      ({ startMs, wallMs }) => startMs < turn.startMs + turn.wallMs && turn.startMs < startMs + wallMs,
    );
  const worst = (some: Turn[], msOf: (turn: Turn) => number): string =>
    some.reduce((most, turn) => Math.max(most, msOf(turn)), 0).toFixed(2);
  for (const [parity, name] of ["the convolver", "an empty loop"].entries()) {
    const all = turns.filter((_, index) => index % 2 === parity);
    const [cold, warm] = [all.slice(0, COLD_QUANTA), all.slice(COLD_QUANTA)];
    const stalls = warm.filter(({ wallMs }) => wallMs > STALL_MS);
    const onCore = stalls.filter((turn) => ownMs(turn) > STALL_MS);
    const collecting = onCore.filter(isCollecting).length;
    const cells = [
      (warm.reduce((sum, turn) => sum + ownMs(turn), 0) / 1000).toFixed(2),
      stalls.length - onCore.length,
      collecting,
      onCore.length - collecting,
      worst(warm, ({ wallMs }) => wallMs),
      worst(warm, ownMs),
      worst(cold, ownMs),
    ];
    console.log(`| ${place}, ${name} | ${cells.join(" | ")} |`);
  }
}

/** Returns a reader of the time that this thread has waited for a core. It makes no strings, and so no garbage. */
function waitingClock(): () => number {
  const [file, bytes] = [openSync(SCHEDULER_FILE, "r"), Buffer.alloc(80)];
  return () => {
    readSync(file, bytes, 0, bytes.length, 0);
    let nanoseconds = 0;
    for (let at = bytes.indexOf(SPACE) + 1; bytes[at] !== SPACE; at++)
      nanoseconds = 10 * nanoseconds + bytes[at] - ZERO;
    return nanoseconds / 1e6;
  };
}

/** What the hypervisor owns up to having taken from all cores. */
const stolenMs = (): number => 10 * Number(readFileSync("/proc/stat", "utf8").split(/\s+/)[8]);
const pageFaults = (): number =>
  Number(readFileSync("/proc/thread-self/stat", "utf8").split(") ")[1].split(" ")[7]);

async function watchNode(): Promise<string> {
  const spectra = new FilterPacker(SHAPE).pack(noiseFilters(SHAPE.inputs, SHAPE.outputs, SHAPE.tapCount, 2));
  const convolver = convolverOf(SHAPE);
  const quantum = quantumOf(convolver, SHAPE);
  const waitedMs = waitingClock();
  const collections: Pause[] = [];
  new PerformanceObserver((list) => {
    for (const { startTime, duration } of list.getEntries())
      collections.push({ startMs: startTime, wallMs: duration });
  }).observe({ entryTypes: ["gc"] });
  const [starts, walls, waits] = [0, 1, 2].map(() => new Float64Array(2 * NODE_QUANTA).fill(Number.NaN));
  const [stolenBefore, faultsBefore] = [stolenMs(), pageFaults()];
  let coldFaults = 0;
  for (let turn = 0; turn < starts.length; turn++) {
    if (turn === 2 * COLD_QUANTA) coldFaults = pageFaults() - faultsBefore;
    const waitedBefore = waitedMs();
    starts[turn] = performance.now();
    if (turn % (2 * QUANTA_BETWEEN_SWAPS) === QUANTA_BETWEEN_SWAPS) convolver.setSpectra(spectra);
    if (turn % 2 === 0) quantum();
    else emptyLoop(EMPTY_TURNS);
    // A wait may fall between two clocks. It must never count as time on a core.
    walls[turn] = performance.now() - starts[turn];
    waits[turn] = Math.min(walls[turn], waitedMs() - waitedBefore);
  }
  const stolen = stolenMs() - stolenBefore;
  await setTimeout(50);
  const turns = Array.from(starts, (startMs, turn) => ({
    startMs,
    wallMs: walls[turn],
    waitingMs: waits[turn],
  }));
  printTurns("Node", turns, collections);
  return `In Node, the first second had ${coldFaults} page faults, and the hypervisor reported ${stolen} ms stolen in all.`;
}

async function watchWorklet(): Promise<void> {
  const browser = await BrowserBench.open();
  try {
    const events = await browser.traceFromCold(SHAPE, WORKLET_QUANTA);
    const calls = events.filter(isProcessCall).sort((a, b) => a.ts - b.ts);
    if (calls.length !== 2 * WORKLET_QUANTA) {
      console.log(`Skipped the worklet: Chromium traced ${calls.length} of ${2 * WORKLET_QUANTA} calls.`);
      return;
    }
    const turnOf = ({ ts, dur = 0, tdur = dur }: TraceEvent): Turn => ({
      startMs: ts / 1000,
      wallMs: dur / 1000,
      waitingMs: Math.max(0, dur - tdur) / 1000,
    });
    const [{ pid, tid }] = calls;
    const collections = events.filter(
      (event) => event.pid === pid && event.tid === tid && /GC/.test(event.name),
    );
    printTurns("Worklet", calls.map(turnOf), collections.map(turnOf));
    const leaps = [0, 1].map((parity) =>
      calls
        .filter(({ dur = 0, tdur = 0 }, index) => index % 2 === parity && tdur - dur > 1000 * STALL_MS)
        .map(({ dur, tdur }) => `${tdur} µs in ${dur}`)
        .join(", "),
    );
    console.log(
      `The thread's CPU clock outran the wall clock in the convolver: ${leaps[0] || "never"}; in the loop: ${leaps[1] || "never"}.`,
    );
  } finally {
    await browser.close();
  }
}

console.log(`Turns of over ${STALL_MS} ms after the first second, by cause, and the worst turns in ms`);
console.log(
  "| Where | Seconds on a core | Waiting for a core | Collecting garbage | Held up on the core | Worst | Worst on the core | The same in the first second |",
);
const note = existsSync(SCHEDULER_FILE)
  ? await watchNode()
  : "Skipped Node: only Linux tells how long a thread waited.";
if (existsSync(chromiumPath())) await watchWorklet();
else console.log("Skipped the worklet. Install Chromium, or set EARFIELD_CHROMIUM to its path.");
console.log(note);
