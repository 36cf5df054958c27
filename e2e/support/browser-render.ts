import type { Page } from "@playwright/test";
import { settleWorkers } from "./settle.ts";

/**
 * Runs `signal` through an engine in the page's OfflineAudioContext, and returns each output channel.
 * `midway` runs in the page with the rendering paused at `pauseFrame`, and is given `{ engine, source }`
 * and `settle`, which waits for the design worker to serve what it has been asked.
 */
export async function renderInPage(page: Page, { signal, midway, ...settings }): Promise<Float32Array[]> {
  if (midway) await page.exposeFunction("settle", () => settleWorkers(page));
  const channels = await page.evaluate(
    async ({ signal, midway, kind = "native", rig = "desktop", sampleRate = 48_000, ...rest }) => {
      const { frames, outputs = 2, pauseFrame, options } = rest;
      const Tone = kind.startsWith("Tone") ? await import("/tone.js") : undefined;
      const classes = kind === "wrapped" ? await import("/wrapped.js") : globalThis;
      const tone = Tone && new Tone.OfflineContext(outputs, frames / sampleRate, sampleRate);
      const context = tone?.rawContext ?? new classes.OfflineAudioContext(outputs, frames, sampleRate);
      const engine = await earfield.createEngine(kind === "Tone" ? tone : context, rig, options);

      const buffer = context.createBuffer(signal.length, signal[0].length, sampleRate);
      for (const [index, channel] of signal.entries()) buffer.copyToChannel(channel, index);
      const source = context.createBufferSource();
      source.buffer = buffer;
      source.connect(engine.input);
      engine.connect(context.destination);
      source.start();

      if (midway) {
        context.suspend(pauseFrame / sampleRate).then(async () => {
          await new Function(`return ${midway}`)()({ engine, source, settle: globalThis.settle });
          await context.resume();
        });
        // A wish that came while the worklet held the buffer is served only once playing has given it back.
        context.suspend((pauseFrame + 1024) / sampleRate).then(async () => {
          await globalThis.settle();
          await context.resume();
        });
      }
      const rendered = await context.startRendering();
      return Array.from({ length: outputs }, (_, index) => rendered.getChannelData(index));
    },
    { ...settings, signal, midway: midway?.toString() },
  );
  return channels.map((channel) => Float32Array.from(channel));
}
