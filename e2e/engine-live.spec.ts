import { expect, test } from "@playwright/test";
import { launchOptions, openLibraryPage } from "./support/browser.ts";

test.use({ launchOptions: launchOptions({ args: ["--autoplay-policy=no-user-gesture-required"] }) });

test.beforeEach(async ({ page }) => {
  await openLibraryPage(page);
  await page.evaluate(() => {
    globalThis.until = async (condition) => {
      while (!condition()) await new Promise((resolve) => setTimeout(resolve, 5));
    };
    globalThis.elapse = (context, seconds) => {
      const end = context.currentTime + seconds;
      return until(() => context.currentTime >= end);
    };
    /** Plays a 100 Hz tone through a new engine, and collects every sample of its first output. */
    globalThis.playTone = async (context) => {
      const recorder = `registerProcessor("recorder", class extends AudioWorkletProcessor {
        process([[channel]]) { this.port.postMessage(channel ?? new Float32Array(128)); return true; } })`;
      await context.audioWorklet.addModule(
        URL.createObjectURL(new Blob([recorder], { type: "text/javascript" })),
      );
      const engine = await earfield.createEngine(context, "desktop", { volume: 0.2 });
      const tone = new OscillatorNode(context, { frequency: 100 });
      const tap = new AudioWorkletNode(context, "recorder");
      const samples = [];
      tone.connect(engine.input);
      engine.connect(tap);
      tap.connect(context.destination);
      tone.start();
      tap.port.onmessage = ({ data }) => samples.push(...data);
      // The tone's abrupt start is left out, by counting samples and not by the clock.
      const onset = () => samples.findIndex((sample) => sample !== 0);
      await until(() => onset() >= 0 && samples.length > onset() + 19_200);
      samples.splice(0, onset() + 14_400);
      return { engine, samples };
    };
  });
});

const peak = (samples) => samples.reduce((most, sample) => Math.max(most, Math.abs(sample)), 0);
const steps = (samples) => samples.slice(1).map((sample, index) => sample - samples[index]);

test("a turning head, bypass, volume and dispose make no click, and another engine plays on", async ({
  page,
}) => {
  const { samples, otherLevel } = await page.evaluate(async () => {
    const context = new AudioContext({ sampleRate: 48_000 });
    const { engine, samples } = await playTone(context);
    const other = await earfield.createEngine(context, "stereo");
    const tone = new OscillatorNode(context);
    const meter = new AnalyserNode(context);
    tone.connect(other.input);
    other.connect(meter);
    tone.start();

    const start = context.currentTime;
    await until(() => {
      engine.setPose({ yaw: 180 * (context.currentTime - start) });
      return context.currentTime > start + 0.25;
    });
    for (const change of [
      () => engine.setBypass(true),
      () => engine.setBypass(false),
      () => engine.setVolume(0.1),
    ]) {
      change();
      await elapse(context, 0.15);
    }
    engine.dispose();
    engine.dispose();
    engine.setPose({ yaw: 1 });
    await until(() => samples.slice(-4800).every((sample) => sample === 0));
    const heard = new Float32Array(2048);
    meter.getFloatTimeDomainData(heard);
    return { samples, otherLevel: Math.max(...heard) };
  });
  // A sine's largest step is its peak times 2πf/fs. A cut would be up to 76 times that.
  expect(peak(samples)).toBeGreaterThan(0.005);
  expect(peak(steps(samples))).toBeLessThan(2 * peak(samples) * ((2 * Math.PI * 100) / 48_000));
  expect(otherLevel).toBeGreaterThan(0.01);
  await expect.poll(() => page.workers().length).toBe(1);
});

test("a failure in the worker reaches onError with its message, and the sound goes on", async ({ page }) => {
  await page.evaluate(async () => {
    const context = new AudioContext();
    const { engine, samples } = await playTone(context);
    globalThis.outcome = new Promise((resolve) => {
      engine.onError = async ({ message }) => {
        await elapse(context, 0.2);
        resolve({ message, level: Math.max(...samples.slice(-2000)) });
      };
    });
  });
  await page.workers()[0].evaluate(() => reportError(new Error("out of luck")));
  const { message, level } = await page.evaluate(() => outcome);
  expect(message).toContain("out of luck");
  expect(level).toBeGreaterThan(0.005);
});

for (const given of ["context", "rawContext"]) {
  test(`a Tone synth plays through an engine made from Tone's ${given}`, async ({ page }) => {
    const { level, afterDisconnect } = await page.evaluate(async (given) => {
      const Tone = await import("/tone.js");
      await Tone.start();
      const context = Tone.getContext();
      const engine = await earfield.createEngine(
        given === "context" ? context : context.rawContext,
        "desktop",
      );
      const waveform = new Tone.Waveform(1024);
      const level = () => Math.max(...waveform.getValue());
      engine.connect(Tone.getDestination());
      Tone.getDestination().connect(waveform);
      new Tone.Synth().connect(engine.input).triggerAttack("A3");
      await elapse(context, 0.6);
      const playing = level();
      engine.disconnect();
      await elapse(context, 0.2);
      engine.dispose();
      return { level: playing, afterDisconnect: level() };
    }, given);
    expect(level).toBeGreaterThan(0.005);
    expect(afterDisconnect).toBe(0);
  });
}
