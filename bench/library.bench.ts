// What a web developer's two-speaker page downloads, and how soon it sounds: the packed package, built by Vite.
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "@playwright/test";
import {
  buildApp,
  countDownloads,
  createProject,
  pack,
  serveApp,
  writeApp,
} from "../e2e/support/consumer.ts";
import { type PulseServer, startPulse } from "../e2e/support/pulse.ts";

const RUNS = 9;
const TARGET = { kilobytes: 150, firstSoundMs: 300 };
/** A browser that has just started is still busy with itself. */
const SETTLE_MS = 1500;

// The sound is seen from the page, so the time to it is overstated by a timer's tick.
const APP = `
import { createEngine } from "earfield/web";

globalThis.timeFirstSound = async () => {
  const context = new AudioContext();
  const start = performance.now();
  const engine = await createEngine(context, "desktop");
  const readyMs = performance.now() - start;
  const source = new OscillatorNode(context);
  const meter = new AnalyserNode(context);
  source.connect(engine.input);
  engine.connect(context.destination);
  engine.output.connect(meter);
  source.start();
  const samples = new Float32Array(meter.fftSize);
  while (samples.every((sample) => sample === 0)) {
    await new Promise((resolve) => setTimeout(resolve));
    meter.getFloatTimeDomainData(samples);
  }
  return { readyMs, firstSoundMs: performance.now() - start };
};`;

type Visit = Record<"readyMs" | "firstSoundMs" | "codeBytes" | "headBytes", number>;

/** In a new browser, so that nothing is cached or compiled. */
async function visit(url: string, pulse: PulseServer): Promise<Visit> {
  // The tests' long audio buffer would add up to 85 ms that no user's browser does.
  const { args, ...options } = pulse.launchOptions();
  const browser = await chromium.launch({
    ...options,
    args: args?.filter((arg) => !arg.startsWith("--audio-buffer-size")),
  });
  try {
    const page = await browser.newPage();
    const downloads = countDownloads(page);
    await page.goto(url);
    await sleep(SETTLE_MS);
    const times = await page.evaluate<Pick<Visit, "readyMs" | "firstSoundMs">>("timeFirstSound()");
    return { ...times, ...(await downloads()) };
  } finally {
    await browser.close();
  }
}

const scratch = mkdtempSync(join(tmpdir(), "earfield-library-"));
const pulse = await startPulse();
const visits: Visit[] = [];
try {
  const folder = join(scratch, "app");
  await createProject(folder, await pack(scratch));
  writeApp(folder, APP);
  await buildApp(folder);
  const server = await serveApp(folder, "preview");
  try {
    while (visits.length < RUNS) visits.push(await visit(server.url, pulse));
  } finally {
    await server.stop();
  }
} finally {
  await pulse.stop();
  rmSync(scratch, { recursive: true, force: true });
}

function printRow(name: string, values: number[], target?: number): void {
  const sorted = values.toSorted((a, b) => a - b);
  const median = sorted[(RUNS - 1) / 2];
  const verdict = target === undefined ? "" : `${target}: ${median <= target ? "met" : "MISSED"}`;
  console.log(
    `| ${name} | ${[median, sorted[0], sorted[RUNS - 1]].map(Math.round).join(" | ")} | ${verdict} |`,
  );
}

console.log(`| Over ${RUNS} cold visits | Median | Least | Most | Target |`);
const each = (key: keyof Visit, scale = 1): number[] => visits.map((one) => one[key] * scale);
printRow("Code, kB gzipped", each("codeBytes", 1e-3), TARGET.kilobytes);
printRow("Head data, kB gzipped", each("headBytes", 1e-3));
printRow("createEngine resolves, ms", each("readyMs"));
printRow("First sound, ms", each("firstSoundMs"), TARGET.firstSoundMs);
