// Real-time play in Chromium at 100 poses a second, beside an empty worklet in a second browser at the same time.
import { chromium, type Page } from "@playwright/test";
import { openLibraryPage } from "../e2e/support/browser.ts";
import { startPulse } from "../e2e/support/pulse.ts";
import { FOLLOW_SWAY, readEachMinute, rendererMegabytes, SOAK_MINUTES, wholeNumbers } from "./soak.ts";

const START = `
  globalThis.context = new AudioContext({ sampleRate: 48000 });
  const source = new OscillatorNode(context, { type: "sawtooth" });
  source.start();
  await context.resume();`;

const ENGINE = `${START}
  const engine = await earfield.createEngine(context, "stereo", { volume: 0.1 });
  source.connect(engine.input);
  engine.connect(context.destination);
  ${FOLLOW_SWAY}`;

const EMPTY = `${START}
  const code = 'registerProcessor("empty", class extends AudioWorkletProcessor { process(i, [[o]]) { o[0] = 0.01; return true; } })';
  await context.audioWorklet.addModule(URL.createObjectURL(new Blob([code], { type: "text/javascript" })));
  source.connect(new AudioWorkletNode(context, "empty")).connect(context.destination);`;

const underruns = (page: Page): Promise<number> => page.evaluate("context.playbackStats.underrunEvents");

const pulse = await startPulse();
const browsers = await Promise.all([0, 1].map(() => chromium.launch(pulse.launchOptions())));
try {
  const pages = await Promise.all(browsers.map((browser) => browser.newPage()));
  for (const page of pages) await openLibraryPage(page);
  for (const [index, script] of [ENGINE, EMPTY].entries())
    await pages[index].evaluate(`(async () => { ${script} })()`);
  const memory = await readEachMinute(() => Promise.all(browsers.map(rendererMegabytes)));
  const poses = await pages[0].evaluate<number>("poses");
  console.log(`${SOAK_MINUTES} minutes, ${(poses / SOAK_MINUTES / 60).toFixed(0)} poses a second`);
  for (const [index, name] of ["Tracked engine", "Empty worklet"].entries()) {
    console.log(
      `${name}: ${await underruns(pages[index])} underruns; MB in each minute: ${wholeNumbers(memory[index])}`,
    );
  }
} finally {
  await Promise.all(browsers.map((browser) => browser.close()));
  await pulse.stop();
}
