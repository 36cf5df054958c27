import { existsSync } from "node:fs";
import { chromiumPath } from "../e2e/support/browser-launch.ts";
import type { ConvolverShape } from "../src/dsp/convolver/convolver.ts";
import { Limiter } from "../src/dsp/limiter.ts";
import { mean } from "../src/math/scalar.ts";
import { errorDb, noiseChannels, processInBlocks } from "../test-support/convolution.ts";
import { BrowserBench } from "./convolver-browser.ts";
import * as loads from "./convolver-loads.ts";
import { race } from "./convolver-race.ts";
import { Scorecard } from "./convolver-targets.ts";
import { type Quantum, quantumOf, type Spread, timeQuanta, timeSingleQuanta } from "./convolver-timing.ts";
import { afir } from "./peers/afir.ts";
import { bruteFir } from "./peers/brutefir.ts";
import { fftJs } from "./peers/fftjs.ts";
import { type Cost, type Peer, QUANTUM_FRAMES, SAMPLE_RATE, type Trial, trialOf } from "./peers/peer.ts";
import { zita } from "./peers/zita.ts";
import { scratchFolder } from "./scratch.ts";

const shapeOf = (inputs: number, outputs: number, tapCount: number): ConvolverShape => ({
  inputs,
  outputs,
  tapCount,
});
const describe = ({ inputs, outputs, tapCount }: ConvolverShape): string =>
  `${inputs}×${outputs}×${tapCount}`;

const SHAPES = [
  shapeOf(2, 2, 4096),
  shapeOf(2, 15, 4096),
  shapeOf(4, 4, 8192),
  shapeOf(8, 32, 512),
  shapeOf(2, 2, 65_536),
];
const TENFOLD_TAPS_FROM = [
  shapeOf(2, 2, 1024),
  shapeOf(2, 2, 4096),
  shapeOf(2, 15, 4096),
  shapeOf(2, 2, 65_536),
];
const TENFOLD_OUTPUTS_FROM = [shapeOf(2, 2, 4096), shapeOf(4, 4, 8192), shapeOf(8, 3, 512)];
/** The target for the mean speed is on these first shapes. */
const MEAN_SHAPES = 4;
const REQUIRED_AGREEMENT_DB = -100;

const scorecard = new Scorecard();
const speedsOverZita: number[] = [];

function report(label: string, { microseconds, bytes }: Cost, ...notes: string[]): void {
  const percent = (microseconds * 1e-4 * SAMPLE_RATE) / QUANTUM_FRAMES;
  const memory = bytes === undefined ? "" : `${(bytes / 1e6).toFixed(1)} MB`;
  const figures = `${microseconds.toFixed(1).padStart(7)} µs ${percent.toFixed(2).padStart(6)} % ${memory.padStart(9)}`;
  console.log(`    ${label.padEnd(24)}${figures}  ${notes.join("; ")}`.trimEnd());
}

function checkAgreement(name: string, differenceDb: number): string {
  if (differenceDb < REQUIRED_AGREEMENT_DB) return `agrees to ${Math.max(differenceDb, -200).toFixed(0)} dB`;
  throw new Error(`The output of ${name} differs from earfield's by ${differenceDb} dB.`);
}

function scoreSpread(target: "nodeSpread" | "workletSpread", shape: ConvolverShape, spread: Spread): string {
  const { mean, percentile999, worst, wallPercentile999 } = spread;
  scorecard.add(target, describe(shape), percentile999 / mean, percentile999 < 100);
  return `quanta: mean ${mean.toFixed(1)}, 99.9th ${percentile999.toFixed(0)}, worst ${worst.toFixed(0)} µs (99.9th by the wall clock ${wallPercentile999.toFixed(0)})`;
}

/** Tries every setting briefly, then checks the best and times it at length. */
function timePeer(peer: Peer, trial: Trial, ours: Float32Array[], folder: string): void {
  const settings = peer.settings(trial, folder);
  const tried = settings.map((setting) => (settings.length > 1 ? setting.time(1).microseconds : 0));
  const best = settings[tried.indexOf(Math.min(...tried))];
  const agreement = checkAgreement(peer.name, errorDb(best.render(), ours));
  report(peer.name, best.time(2), best.label, agreement);
}

/** Returns our own time in the race. */
function raceZita(quantum: Quantum, trial: Trial, output: Float32Array[], folder: string): number {
  const { ours, theirs, setting } = race(quantum, zita.settings(trial, folder));
  const agreement = checkAgreement(zita.name, errorDb(setting.render(), output));
  report(zita.name, theirs, setting.label, agreement);
  const speed = theirs.microseconds / ours;
  scorecard.add("zita", describe(trial.shape), speed);
  if (speedsOverZita.push(speed) === MEAN_SHAPES)
    scorecard.add("zitaMean", "mean", Math.exp(mean(speedsOverZita.map(Math.log))));
  return ours;
}

function compareInNode(shape: ConvolverShape, peers: Peer[], folder: string): void {
  const trial = trialOf(shape);
  const convolver = loads.convolverOf(shape, trial.filters);
  const ours = processInBlocks(convolver, trial.signals, shape.outputs, [QUANTUM_FRAMES]);
  scorecard.add("accuracy", describe(shape), loads.accuracyDb(trial, ours));

  for (const peer of peers) if (peer !== zita) timePeer(peer, trial, ours, folder);
  const quantum = loads.steadyQuantum(shape);
  const microseconds = peers.includes(zita)
    ? raceZita(quantum, trial, ours, folder)
    : timeQuanta([quantum], 400)[0];
  const spread = scoreSpread("nodeSpread", shape, timeSingleQuanta(quantum));
  report("earfield, Node", { microseconds, bytes: loads.reservedBytes(shape) }, spread);
}

async function compareInBrowser(shape: ConvolverShape, browser: BrowserBench): Promise<void> {
  const agreement = checkAgreement("ConvolverNodes", await browser.differenceDb("nodes", shape));
  checkAgreement("the worklet", await browser.differenceDb("convolver", shape));
  const { microseconds, spread } = await browser.measure(shape);
  report(
    "earfield, worklet",
    { microseconds: microseconds.convolver, bytes: loads.reservedBytes(shape) },
    spread ? scoreSpread("workletSpread", shape, spread) : "this Chromium does not trace single quanta",
  );
  report("an empty worklet", { microseconds: microseconds.empty }, "part of the line above");
  report("ConvolverNodes", { microseconds: microseconds.nodes }, agreement);
  scorecard.add("nodes", describe(shape), microseconds.nodes / microseconds.convolver);
}

function scoreLoads(): void {
  for (const shape of SHAPES) {
    scorecard.add("swaps", describe(shape), loads.swapRatio(shape));
    scorecard.add("trackedSwaps", describe(shape), loads.swapRatio({ ...shape, swapsOften: true }));
    scorecard.add("decay", describe(shape), loads.decayRatio(shape));
  }
  for (const from of TENFOLD_TAPS_FROM) {
    const ratio = loads.growthRatio(from, { ...from, tapCount: 10 * from.tapCount });
    scorecard.add("taps", `from ${describe(from)}`, ratio);
  }
  for (const from of TENFOLD_OUTPUTS_FROM) {
    const ratio = loads.growthRatio(from, { ...from, outputs: 10 * from.outputs });
    scorecard.add("outputs", `from ${describe(from)}`, ratio);
  }
}

function timeLimiter(channels: number): void {
  const [idle, limiting] = timeQuanta(
    [0.5, 4].map((amplitude) =>
      quantumOf(
        new Limiter(channels, SAMPLE_RATE),
        { inputs: channels, outputs: channels },
        noiseChannels(channels, QUANTUM_FRAMES, 1, amplitude),
      ),
    ),
  );
  report(`${channels} channels, idle`, { microseconds: idle });
  report(`${channels} channels, limiting`, { microseconds: limiting });
}

const folder = scratchFolder();
let browser: BrowserBench | undefined;
try {
  const peers = [fftJs, bruteFir, afir, zita].filter((peer) => {
    const cure = peer.whatIsMissing(folder);
    if (cure) console.log(`  Skipped: ${peer.name}. On Debian or Ubuntu: ${cure}`);
    return !cure;
  });
  if (existsSync(chromiumPath())) browser = await BrowserBench.open();
  else
    console.log(
      "  Skipped: the worklet and ConvolverNodes. Install Chromium, or set EARFIELD_CHROMIUM to its path.",
    );
  if (browser) console.log(`  Chromium ${browser.version}`);
  console.log("  CPU time per 128-frame quantum, share of one core at 48 kHz, and memory");
  console.log("  (what earfield's convolver reserves; the peak of a native peer's whole process).");
  for (const shape of SHAPES) {
    console.log(`  ${describe(shape)} (inputs×outputs×taps)`);
    compareInNode(shape, peers, folder);
    if (browser) await compareInBrowser(shape, browser);
  }
} finally {
  await browser?.close();
}
console.log("  The limiter");
timeLimiter(2);
timeLimiter(90);
scoreLoads();
console.log();
scorecard.print();
console.log("  For the memory of an hour's render against a minute's: npm run bench -- convolver-memory");
