import { writeFileSync } from "node:fs";
import { expect, test } from "@playwright/test";
import { Designer } from "../dist/design/designer.js";
import { loadRig } from "../dist/load/load-rig.js";
import { Renderer } from "../dist/runtime/renderer.js";
import { bedChannels } from "../dist/scene/beds.js";
import { seededNoise } from "../test-support/random.ts";
import { cafFile, extensibleWav, fumaEncoding, layoutTag } from "../test-support/sound-files.ts";
import { unfold } from "./support/app.ts";
import { openLibraryPage, startServer } from "./support/browser.ts";
import { drop } from "./support/page-actions.ts";
import { settleWorkers } from "./support/settle.ts";

const RATE = 48_000;

/** Runs in the page. Gives it `hear`, which measures a stereo node's last third of a second. */
function addEars() {
  globalThis.listenTo = (context, connect) => {
    const splitter = context.createChannelSplitter(2);
    connect(splitter);
    const meterOf = (ear, lowestHz) => {
      const filter = Object.assign(context.createBiquadFilter(), { type: "highpass" });
      filter.frequency.value = lowestHz;
      const analyser = Object.assign(context.createAnalyser(), { fftSize: 16_384 });
      splitter.connect(filter, ear).connect(analyser);
      return analyser;
    };
    const meters = [meterOf(0, 0), meterOf(1, 0), meterOf(0, 2000), meterOf(1, 2000)];
    globalThis.heardContext = context;
    globalThis.hear = () => {
      const [left, right, leftTreble, rightTreble] = meters.map((analyser) => {
        const samples = new Float32Array(analyser.fftSize);
        analyser.getFloatTimeDomainData(samples);
        return 10 * Math.log10(samples.reduce((sum, sample) => sum + sample ** 2, 1e-12) / samples.length);
      });
      return {
        levelDb: Math.max(left, right),
        leftOverRightDb: left - right,
        trebleLeftOverRightDb: leftTreble - rightTreble,
      };
    };
  };
}

/** Waits for the meter to show a change. The sound that follows, once it has settled, is then judged once. */
async function expectToHear(page, isRight) {
  const read = () => page.evaluate(() => globalThis.hear?.() ?? {});
  await expect.poll(async () => isRight(await read()), { intervals: [100], timeout: 40_000 }).toBe(true);
  await settleWorkers(page);
  const end = await page.evaluate(() => heardContext.currentTime + 0.4);
  await page.waitForFunction((end) => heardContext.currentTime > end, end);
  const reading = await read();
  expect(isRight(reading), JSON.stringify(reading)).toBe(true);
}

test("a Tone instrument plays through a source in Tone's own context, and moves", async ({ page }) => {
  await page.addInitScript(addEars);
  await openLibraryPage(page);
  await page.evaluate(async () => {
    const Tone = await import("/tone.js");
    await Tone.start();
    const context = Tone.getContext();
    globalThis.engine = await earfield.createEngine(context, "headphones", { sources: [{ azimuth: 80 }] });
    engine.connect(Tone.getDestination());
    listenTo(context, (splitter) => engine.output.connect(splitter));
    new Tone.Synth({ oscillator: { type: "sawtooth" } }).connect(engine.sources[0]).triggerAttack("A5");
  });
  await expectToHear(page, ({ leftOverRightDb }) => leftOverRightDb > 4);
  await page.evaluate(() => engine.sources[0].moveTo({ azimuth: -80 }));
  await expectToHear(page, ({ leftOverRightDb }) => leftOverRightDb < -4);
});

test("a 5.1 bed plays as in Node", async ({ page }) => {
  const FRAMES = 8192;
  const signal = Array.from({ length: 6 }, (_, seed) => seededNoise(FRAMES, seed, 0.02));
  await openLibraryPage(page);
  const played = await page.evaluate(async (signal) => {
    const context = new OfflineAudioContext(2, signal[0].length, 48_000);
    const engine = await earfield.createEngine(context, "desktop", { beds: [{ layout: "5.1" }] });
    const buffer = context.createBuffer(6, signal[0].length, 48_000);
    for (const [index, channel] of signal.entries()) buffer.copyToChannel(channel, index);
    const film = new AudioBufferSourceNode(context, { buffer });
    film.connect(engine.beds[0]);
    engine.connect(context.destination);
    film.start();
    const rendered = await context.startRendering();
    return [0, 1].map((channel) => [...rendered.getChannelData(channel)]);
  }, signal);

  const designer = new Designer(await loadRig("desktop", { sampleRate: RATE }));
  const renderer = new Renderer(designer, [], { channels: bedChannels({ layout: "5.1" }) });
  const silence = () => [0, 1].map(() => new Float32Array(FRAMES));
  const expected = silence();
  renderer.process(signal, expected);
  const wanted = expected.flatMap((channel) => [...channel]);
  const energy = (samples) => samples.reduce((sum, sample) => sum + sample ** 2, 0);
  expect(energy(played.flat().map((sample, at) => sample - wanted[at])) / energy(wanted)).toBeLessThan(1e-8);
});

/** A file with a second of 16-bit noise on one channel of many. */
function wavOf(channels, sounding) {
  const buffer = Buffer.alloc(44 + 2 * channels * RATE);
  buffer.write("RIFF....WAVEfmt ");
  buffer.write("data", 36);
  const words = { 4: buffer.length - 8, 16: 16, 20: 1 + (channels << 16), 24: RATE, 28: 2 * channels * RATE };
  for (const [at, word] of Object.entries({
    ...words,
    32: 2 * channels + (16 << 16),
    40: buffer.length - 44,
  }))
    buffer.writeUInt32LE(word, Number(at));
  for (const [frame, sample] of seededNoise(RATE, 1, 0.2).entries())
    buffer.writeInt16LE(Math.round(32_767 * sample), 44 + 2 * (frame * channels + sounding));
  const path = test.info().outputPath(`${channels}.wav`);
  writeFileSync(path, buffer);
  return path;
}

async function listenToApp(page) {
  await page.addInitScript(addEars);
  await page.addInitScript(() => {
    const { connect } = AudioNode.prototype;
    AudioNode.prototype.connect = function (to, ...rest) {
      if (to instanceof AudioDestinationNode && this.numberOfInputs > 0 && to.context instanceof AudioContext)
        listenTo(to.context, (splitter) => connect.call(this, splitter));
      return connect.call(this, to, ...rest);
    };
  });
}

test("the app plays its piece, dragged sources, a surround file and an audition", async ({ page }) => {
  const server = await startServer();
  const noise = [];
  page.on("console", (message) => noise.push(message.text()));
  page.on("pageerror", (error) => noise.push(error.message));
  await listenToApp(page);
  const setUp = page.getByRole("combobox", { name: "Set-up" });
  try {
    await page.goto(server.url);
    await setUp.selectOption("headphones");
    await page.getByRole("checkbox", { name: "Circle" }).uncheck();
    await page.getByRole("button", { name: "Play", exact: true }).click();
    await expectToHear(page, ({ levelDb }) => levelDb > -50);

    for (const side of [1, -1]) {
      for (const [at, name] of ["Harp", "Bell", "Bass", "Shaker"].entries()) {
        await page
          .getByRole("slider", { name: `${name} on the plan` })
          .locator(".plan-source-disc")
          .hover();
        const head = await page.locator(".plan-skull").boundingBox();
        await page.mouse.down();
        await page.mouse.move(head.x + head.width / 2 - side * 110, head.y + 45 * (at - 1));
        await page.mouse.up();
      }
      // A head hardly shadows a bass note, so the whole band's balance depends on the bar that is playing.
      await expectToHear(page, ({ trebleLeftOverRightDb }) => side * trebleLeftOverRightDb > 6);
    }

    await page.getByRole("radio", { name: "File" }).check();
    const choose = (file) => page.locator('input[accept^="audio"]').setInputFiles(file);
    // The left side speaker, which a mix to stereo would drop.
    await choose(wavOf(12, 6));
    await expect(page.getByText("This file plays as 7.1.4")).toBeVisible();
    await page.getByRole("button", { name: "Play", exact: true }).click();
    await expectToHear(page, ({ leftOverRightDb }) => leftOverRightDb > 6);

    // Fed to its ear, this channel would leave the other ear silent.
    await choose(wavOf(2, 1));
    await page.getByRole("radio", { name: "Two speakers" }).check();
    await page.getByRole("combobox", { name: "Width" }).selectOption("120");
    await expectToHear(page, ({ leftOverRightDb }) => Math.abs(leftOverRightDb + 14) < 8);
    await page.getByRole("radio", { name: "Binaural" }).check();
    await expectToHear(page, ({ leftOverRightDb }) => leftOverRightDb < -30);
    await page.getByRole("radio", { name: "Wider" }).check();
    await expectToHear(page, ({ leftOverRightDb }) => Math.abs(leftOverRightDb + 14) < 8);

    await setUp.selectOption("soundbar");
    await expect(page.getByRole("alert")).toContainText("Listen on headphones");
    await unfold(page, "Output");
    await page.getByRole("checkbox", { name: "Listen on headphones" }).check();
    await choose(wavOf(8, 7));
    await expect(page.getByText("This file plays as 7.1,")).toBeVisible();
    await page.getByRole("button", { name: "Play", exact: true }).click();
    await expectToHear(page, ({ leftOverRightDb }) => leftOverRightDb < -4);

    await choose(wavOf(9, 0));
    await page.getByRole("radio", { name: "AmbiX" }).check();
    await expectToHear(
      page,
      ({ levelDb, leftOverRightDb }) => levelDb > -60 && Math.abs(leftOverRightDb) < 2,
    );
    expect(noise).toEqual([]);
  } finally {
    await server.stop();
  }
});

test("the app plays dropped files from where their labels say", async ({ page }) => {
  const server = await startServer();
  await listenToApp(page);
  const noise = seededNoise(RATE / 4, 1, 0.2);
  const scaled = (gains) => gains.map((gain) => noise.map((sample) => gain * sample));
  const { W, X, Y, U, V } = fumaEncoding(-90, 0);
  const isLeft = ({ leftOverRightDb }) => leftOverRightDb > 4 && leftOverRightDb < 30;
  const isRight = ({ leftOverRightDb }) => leftOverRightDb < -4 && leftOverRightDb > -30;
  const isAhead = ({ levelDb, leftOverRightDb }) => levelDb > -60 && Math.abs(leftOverRightDb) < 2;
  // No two in a row sound alike, so that none can pass on the sound of the one before.
  const files = [
    ["film.caf", cafFile(scaled([0, 1, 0, 0, 0, 0]), layoutTag(123, 6)), "FL, FC, FR, SL, SR, LFE", isAhead],
    ["mixed.amb", extensibleWav(scaled([W, X, Y, U, V]), "B-format"), "Furse-Malham WXYUV", isRight],
    ["six.wav", extensibleWav(scaled([0, 0, 0, 0, 0, 1, 0]), 0x70f), "FL, FR, FC, LFE, BC, SL, SR", isLeft],
    ["quad.wav", extensibleWav(scaled([0, 0, 0, 1]), 0x33), "FL, FR, BL, BR", isRight],
    ["sides.wav", extensibleWav(scaled([1, 0]), 0x600), "SL, SR", isLeft],
    ["plain.caf", cafFile(scaled([0, 0, 1, 0, 0, 0])), "5.1", isAhead],
  ];
  try {
    await page.goto(server.url);
    await page.getByRole("combobox", { name: "Set-up" }).selectOption("headphones");
    for (const [at, [name, bytes, layout, isPlaced]] of files.entries()) {
      await drop(page, name, bytes);
      await expect(page.getByText(`This file plays as ${layout}, from`)).toBeVisible();
      if (at === 0) await page.getByRole("button", { name: "Play", exact: true }).click();
      await expectToHear(page, isPlaced);
    }
    await expect(page.getByText("does not label its 6 channels")).toBeVisible();
  } finally {
    await server.stop();
  }
});
